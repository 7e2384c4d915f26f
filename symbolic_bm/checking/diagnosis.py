"""`check`: hold a table against the exact values, and report on every row."""

import os
from collections.abc import Iterator
from dataclasses import replace
from numbers import Real

import numpy as np

from symbolic_bm import inputs
from symbolic_bm.bases import Basis, BasisName
from symbolic_bm.checking import findings, invariants, precision, table_files
from symbolic_bm.checking.conventions_tried import explained
from symbolic_bm.checking.expectation import Array, Indices, Measured
from symbolic_bm.checking.findings import LISTED, Diagnosis, WrongRow, counted, of_lines
from symbolic_bm.checking.fit import Fit
from symbolic_bm.checking.lost_digits import losses
from symbolic_bm.checking.user_table import ONLY_STATE, UserTable
from symbolic_bm.derivation import numbers
from symbolic_bm.derivation.numbers import Element
from symbolic_bm.errors import InputError
from symbolic_bm.labels import QUANTITIES_OF_Q, STEPS, Phase, Quantity

_EXAMPLES = 3


class _Examination:
    """One table, with the convention that was asked for and the one that its rows show."""

    def __init__(
        self, table: UserTable, basis: Basis, quantity: Quantity, tolerance: float | None
    ) -> None:
        self.table, self.rows = table, table.rows
        self.lines, *indices = np.array(table.rows).T
        held, own, self.digits = precision.of_column(table.values)
        values = np.array([written.value for written in table.values])
        self.measured = Measured(Indices(*indices), values, held, own)
        self.asked = Fit(self.measured, basis, quantity, tolerance)
        self.fit = explained(self.asked)
        steps = STEPS["q" if self.fit.quantity == "q" else "be2"]
        self.is_element = self.fit.exists & np.isin(self.measured.indices.k, steps)
        self.misfits = dict(self.exact_misfits())

    def exact_misfits(self) -> Iterator[tuple[int, tuple[str, float, str]]]:
        """Each row with a wrong exact or restated entry: its column, its value, the right one."""
        fit = self.fit
        entries = {(n, own): "value" for n, own in enumerate(self.table.values) if own.exact}
        factors = np.broadcast_to(fit.factors, len(self.rows))
        for (n, written), column in (self.table.restated | entries).items():
            is_comparable = fit.tolerance is None and abs(factors[n]) == 1 and self.is_element[n]
            if written.exact and is_comparable:
                lam, mu, *element = (int(own[n]) for own in fit.indices)
                ours = numbers.BY_QUANTITY[fit.quantity](lam, mu, Element(*element), fit.basis)
                is_turned = ours.signed_square < 0 if fit.is_absolute else factors[n] < 0
                if (ours := -ours if is_turned else ours) != written.exact:
                    yield n, (column, written.value, str(ours))
            elif column != "value":
                half = 0.5 * 10 ** -max(written.decimals, 0) * bool(written.mark)
                if not abs(written.value - fit.right.values[n]) <= half + fit.floors[n]:
                    yield n, (column, written.value, "")

    def row(self, n: int, fit: Fit) -> tuple[WrongRow, str]:
        """Row n as a wrong row under this fit, and the heading of the entry that is wrong."""
        plain = "value", self.table.values[n].value, ""
        column, found, exact = self.misfits.get(n, plain) if fit is self.fit else plain
        expected = float(fit.right.values[n]) if fit.exists[n] else None
        labels = self.rows[n][1:]
        if ONLY_STATE in labels:
            labels = tuple(int(own[n]) for own in fit.their_indices)
        return WrongRow(self.rows[n][0], labels, found, expected, exact), column

    def worst(self, heading: str, fit: Fit, at: Array, most: int) -> list[str]:
        """The heading and the worst of the rows `at`, in the order of the file; or nothing."""
        rows = np.flatnonzero(at)
        shown = sorted(rows[np.argsort(-fit.errors[rows])[:most]])
        lines = [findings.of_row(*self.row(n, fit), fit.basis.letters) for n in shown]
        more = [f"and {len(rows) - most} more, which differ less"] * (len(rows) > most)
        return [heading, *(f"  {line}" for line in lines + more)] if len(rows) else []

    def without_the_cause(self, is_wrong: Array) -> list[str]:
        """The lines that show a few of the rows which the cause accounts for."""
        mended = self.asked.is_wrong & ~is_wrong
        heading = "Of the rows that this explains, these differ most:"
        return self.worst(heading, self.asked, mended, _EXAMPLES)

    def in_our_states(self) -> Diagnosis:
        """The causes and the wrong rows of a table that is in one of our bases."""
        fit, lost = self.fit, []
        is_wrong, is_lost = fit.is_wrong.copy(), np.zeros_like(fit.is_wrong)
        is_wrong[list(self.misfits)] = True
        for loss, rows in losses(fit) if is_wrong.any() else ():
            is_lost[rows] = True
            lost.append(loss)
        is_short = fit.is_wrong & ~is_lost
        is_short &= fit.errors <= self.measured.own_half_units + fit.floors
        words = list(findings.of_departures(fit, self.asked))
        is_plain, is_left = not words, is_wrong & ~is_lost & ~is_short
        words += [] if is_plain else self.without_the_cause(is_wrong)
        words += findings.first_few(list(map(findings.of_loss, lost)))
        words += self.worst("The worst:", fit, is_lost, _EXAMPLES)
        kinds = {"right only to fewer digits than the rest": is_short, "wrong": is_left}
        for what, at in kinds.items():
            start = "Apart from that, " * bool(words and (lost or not is_plain))
            count = f"{counted(int(at.sum()), 'row')} {'is' if at.sum() == 1 else 'are'}"
            words += self.worst(f"{start}{count} {what}:", fit, at, LISTED)
        words += ["No simple cause was found for that."] * int(is_left.any())
        agrees = not words
        if not is_plain:
            words += findings.of_deviation(self.asked, self.lines, has_cause=False)
        words += findings.of_deviation(fit, self.lines, has_cause=not is_plain)
        wrong = [self.row(n, fit)[0] for n in np.flatnonzero(is_wrong & ~is_lost).tolist()]
        return Diagnosis(
            agrees=agrees,
            count=self.table.count,
            quantity=fit.quantity,
            basis=fit.basis.name,
            phase=fit.basis.phase,
            factor=float(fit.sign * fit.constant.value),
            flipped=fit.flips.states,
            losses=tuple(lost),
            wrong=tuple(wrong),
            text="\n".join(words),
        )

    def in_other_states(self, found: invariants.Rotated) -> Diagnosis:
        """The factors and the wrong blocks of a table that is in some other basis."""
        wrong, blocks, is_broken = [], [], np.zeros(len(self.rows), bool)
        for rows, suspects in found.broken:
            is_broken[rows] = True
            if len(suspects) == 1:
                ((n, mended),) = suspects.items()
                wrong.append(self.row(n, self.asked)[0]._replace(expected=mended))
                blocks.append(findings.of_row(wrong[-1], "value", "ij"))
            else:
                lines = of_lines(sorted(self.rows[n][0] for n in suspects or rows))
                _, lam, mu, L, _, _, k = self.rows[rows[0]]
                where = f"({lam},{mu}) L = {L}, k = {k}"
                blocks.append(f"{where}: too few rows to tell which is wrong among the {lines}")
        words = [
            f"They are in some other basis, not one of ours: the invariants of {found.agreeing}"
            " whole blocks agree. Invariants do not see every wrong sign.",
            *findings.of_factors(found.factors),
            *self.without_the_cause(is_broken | found.unseen),
        ]
        if unseen := self.lines[found.unseen].tolist():
            words.append(f"Lines passed over, in no whole block: {of_lines(unseen)}.")
        if self.table.restated:
            words.append("The exact entries are passed over.")
        if blocks:
            broken = counted(len(blocks), "block")
            words.append(f"Apart from that, there is a wrong row in {broken}:")
        words += findings.indented(blocks)
        text = "\n".join([*words, *findings.of_deviation(self.asked, self.lines, has_cause=False)])
        factor, quantity = found.factors.sign * found.factors.constant.value, self.asked.quantity
        count = self.table.count
        return Diagnosis(False, count, quantity, None, None, factor, wrong=tuple(wrong), text=text)

    def doubts(self, result: Diagnosis) -> Iterator[str]:
        """The sentences for a table that has too little in it to bear out the result."""
        if result.agrees and not self.is_element.any():
            yield "Nothing was compared: none of these elements exists in this basis."
        tells = (self.measured.values != 0) | (self.fit.right.values != 0)
        if not result.agrees and tells.sum() < 4:
            yield "The rows are too few to tell a convention from a mistake."

    def diagnosis(self) -> Diagnosis:
        """All that is found, with the whole report as its text."""
        measured, rotated = self.measured, invariants.in_another_basis(self.asked, self.fit.is_far)
        result = self.in_other_states(rotated) if rotated else self.in_our_states()
        notes, is_finite = list(self.doubts(result)), np.isfinite(measured.values)
        if not_finite := tuple(self.lines[~is_finite].tolist()):
            count, lowest = counted(len(not_finite), "value"), measured.indices.L[~is_finite].min()
            notes.append(f"Not finite: {count}, from L = {lowest} on, in {of_lines(not_finite)}.")
        if errors := self.table.error_lines:
            notes.append(f"A spreadsheet's error cell spoils the row in {of_lines(errors)}.")
            not_finite = tuple(sorted([*not_finite, *errors]))
        is_absent = (measured.values == 0) & ~self.is_element
        agrees = result.agrees and not notes
        lines = [
            findings.verdict(agrees, result.count, self.asked, self.fit, self.digits),
            *findings.of_reading(self.table, 0 if rotated else int(is_absent.sum())),
            *filter(None, [result.text, *notes]),
        ]
        return replace(result, agrees=agrees, not_finite=not_finite, text="\n".join(lines))


def _checked_tolerance(tolerance: object) -> float:
    if isinstance(tolerance, bool) or not isinstance(tolerance, Real):
        raise TypeError(f"tolerance must be a real number, not {type(tolerance).__name__}")
    if not 0 < (share := float(tolerance)) < 1:
        raise InputError(
            f"tolerance is a share of the size of Q, and must be above 0 and below 1, not {share}"
        )
    return share


def check(
    path: "str | os.PathLike[str]",
    *,
    quantity: Quantity | None = None,
    basis: BasisName | None = None,
    phase: Phase | None = None,
    tolerance: float | None = None,
) -> Diagnosis:
    """Hold a file of values against the exact ones, each at the precision of its column.

    What is not given is taken from the file, if it says; and else is q, in the basis "bm".
    A value within `tolerance` times the size of Q is right too. The result is true if all agree,
    and prints as the report.
    """
    inputs.checked_basis("bm" if basis is None else basis, phase)
    if quantity is not None:
        inputs.one_of("quantity", quantity, QUANTITIES_OF_Q)
    if tolerance is not None:
        tolerance = _checked_tolerance(tolerance)
    table = table_files.read(path)
    stated = table.declared
    name = basis or ("bm" if phase else stated.get("basis", "bm"))
    chosen = inputs.checked_basis(name, phase or (stated.get("phase") if name == "bm" else None))
    quantity = inputs.one_of("quantity", quantity or stated.get("quantity", "q"), QUANTITIES_OF_Q)
    with np.errstate(all="ignore"):  # a table may hold anything
        return _Examination(table, chosen, quantity, tolerance).diagnosis()
