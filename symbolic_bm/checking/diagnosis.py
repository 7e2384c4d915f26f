"""`check`: hold a table against the exact values, and choose the simplest explanation."""

import os
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from symbolic_bm import inputs
from symbolic_bm.algebra.surds import Surd
from symbolic_bm.bases import Basis, BasisName
from symbolic_bm.checking import conventions_tried, findings, invariants, table_files
from symbolic_bm.checking.conventions_tried import Fit
from symbolic_bm.checking.expectation import Array, Measured, states_exist
from symbolic_bm.checking.findings import Diagnosis, WrongRow
from symbolic_bm.checking.lost_digits import losses
from symbolic_bm.checking.table_files import UserTable
from symbolic_bm.derivation.results import numbers
from symbolic_bm.derivation.results.numbers import Element
from symbolic_bm.errors import InputError
from symbolic_bm.labels import QUANTITIES_OF_Q, STEPS, Phase, Quantity


def _exact_misfits(table: UserTable, fit: Fit, is_right: Array) -> dict[int, Surd]:
    """The rows that are written exactly, and differ where a double cannot see it."""
    found: dict[int, Surd] = {}
    if fit.constant.name or fit.in_L.name or not any(w.exact for w in table.values):
        return found
    exists = states_exist(fit.measured.indices, fit.basis)
    signs = np.broadcast_to(fit.factors, exists.shape)
    steps = STEPS["q" if fit.quantity == "q" else "be2"]
    for n, written in enumerate(table.values):
        _, lam, mu, L, i, j, k = table.rows[n]
        if written.exact and exists[n] and k in steps:
            ours = numbers.BY_QUANTITY[fit.quantity](lam, mu, Element(L, i, j, k), fit.basis)
            ours = ours if signs[n] > 0 else -ours
            if ours != written.exact or not is_right[n]:
                found[n] = ours
    return found


def _row(table: UserTable, n: int, expected: float | None, exact: object = "") -> WrongRow:
    line, *labels = table.rows[n]
    return WrongRow(line, tuple(labels), table.values[n].value, expected, str(exact))


def _of_fit(table: UserTable, asked: Fit, fit: Fit) -> Diagnosis:
    is_wrong, lost = fit.is_wrong.copy(), []
    for loss, rows in losses(fit) if is_wrong.any() else ():
        is_wrong[rows] = False
        lost.append(loss)
    words = [*findings.of_departures(fit, asked), *findings.of_losses(lost)]
    exact = _exact_misfits(table, fit, ~is_wrong)
    is_wrong[list(exact)] = True
    exists = states_exist(fit.measured.indices, fit.basis) if is_wrong.any() else is_wrong
    wrong = tuple(
        _row(table, n, float(fit.values[n]) if exists[n] else None, exact.get(n, ""))
        for n in np.flatnonzero(is_wrong).tolist()
    )
    words += findings.of_rows(wrong, fit.basis, not words) if wrong else []
    return Diagnosis(
        agrees=not words,
        count=len(table.rows),
        quantity=fit.quantity,
        basis=fit.basis.name,
        phase=fit.basis.phase,
        factor=float(fit.sign * fit.constant.values),
        flipped=tuple(fit.flips.states if fit.flips else ()),
        losses=tuple(lost),
        wrong=wrong,
        text="\n".join(words),
    )


def _of_invariants(table: UserTable, quantity: Quantity, found: invariants.Rotated) -> Diagnosis:
    words = [
        f"They are in some other basis, not one of ours: the invariants of {found.agreeing} whole"
        " blocks agree. Invariants do not see every wrong sign.",
        *findings.of_factors(found.sign, found.constant, found.in_L),
    ]
    wrong, blocks = [], []
    for rows, suspects in found.broken:
        if len(suspects) == 1:
            wrong += [_row(table, *suspect) for suspect in suspects.items()]
            blocks.append(findings.of_row(wrong[-1]))
        else:
            lines = findings.first_few(sorted(table.rows[n][0] for n in suspects or rows))
            _, lam, mu, L, _, _, k = table.rows[rows[0]]
            blocks.append(
                f"({lam},{mu}) L = {L}, k = {k}: too few rows to tell which is wrong among the"
                f" lines {', '.join(lines)}"
            )
    if blocks:
        count = findings.counted(len(blocks), "block")
        words += [f"Apart from that, there is a wrong row in {count}:", *findings.indented(blocks)]
    return Diagnosis(
        agrees=False,
        count=len(table.rows),
        quantity=quantity,
        basis=None,
        phase=None,
        factor=float(found.sign * found.constant.values),
        wrong=tuple(wrong),
        text="\n".join(words),
    )


def _in_other_states(table: UserTable, asked: Fit, best: Fit, wrong: int) -> Diagnosis | None:
    """Where no basis of ours fits with its own labels."""
    measured, (*_, i, j, _) = asked.measured, asked.measured.indices
    if min(i.min(), j.min()) == 0:
        indices = measured.indices._replace(i=i + 1, j=j + 1)
        shifted = Measured(measured.lines, indices, measured.values, measured.half_units)
        fit, *_ = conventions_tried.fits(Fit.plain(shifted, asked.basis, asked.quantity))
        found = _of_fit(table, asked, fit)
        if fit.basis.rotated and 3 * len(found.wrong) < wrong:
            text = f"Their kappa counts from 0, and ours from 1.\n{found.text}".strip()
            return replace(found, agrees=False, text=text)
    # Other states change the sizes of elements, and by more than their last digits.
    resized = int((abs(abs(measured.values) - abs(best.values)) > best.margins).sum())
    rotated = invariants.in_another_basis(measured, asked.quantity) if resized > 3 else None
    if rotated and 3 * len(rotated.broken) < min(wrong, resized):
        return _of_invariants(table, asked.quantity, rotated)
    return None


def _doubts(result: Diagnosis, asked: Fit, fits: Sequence[Fit], telling: int) -> Iterator[str]:
    """Where the rows are too few to tell."""
    described = list(findings.of_departures(fits[0], asked))
    for fit in fits[1:] if result.wrong and result.basis else ():
        rival = list(findings.of_departures(fit, asked))
        if not fit.is_wrong.any() and fit.cost <= fits[0].cost + 1.5 and rival != described:
            yield "The rows are too few to tell that from this, which would also fit:"
            yield from findings.indented(rival)
            return
    if not result.agrees and telling < 4:
        yield "The rows are too few to tell a convention from a mistake."


def _diagnosed(table: UserTable, basis: Basis, quantity: Quantity) -> Diagnosis:
    measured = Measured.of(table)
    asked = Fit.plain(measured, basis, quantity)
    fits = conventions_tried.fits(asked) if asked.is_wrong.any() else [asked]
    result = _of_fit(table, asked, fits[0])
    telling = int(np.count_nonzero(measured.values[measured.is_finite]))
    if len(result.wrong) > max(3, telling / 20):
        other = _in_other_states(table, asked, fits[0], len(result.wrong))
        result = result if other is None else other
    if len(result.wrong) > max(5, telling / 2):
        result = _of_fit(table, asked, asked)
        result = replace(result, text=f"No convention that we know fits.\n{result.text}")
    notes = list(_doubts(result, asked, fits, telling))
    if not_finite := tuple(measured.lines[~measured.is_finite].tolist()):
        lowest = measured.indices.L[~measured.is_finite].min()
        notes.append(findings.of_not_finite(not_finite, lowest))
    agrees = result.agrees and not not_finite
    lines = [findings.verdict(agrees, len(table.rows), asked), result.text, *notes]
    return replace(
        result, agrees=agrees, not_finite=not_finite, text="\n".join(filter(None, lines))
    )


def _read(path: "str | os.PathLike[str]") -> UserTable:
    name = "".join(c if c.isprintable() else "?" for c in os.fspath(path))
    try:
        if path == "-":
            return table_files.read(sys.stdin.buffer)
        with Path(path).open("rb") as stream:
            return table_files.read(stream)
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from error
    except InputError as error:
        raise InputError(f"cannot read {name}: {error}") from None


def check(
    path: "str | os.PathLike[str]",
    *,
    quantity: Quantity | None = None,
    basis: BasisName | None = None,
    phase: Phase | None = None,
) -> Diagnosis:
    """Hold a file of values against the exact ones, each at the precision it is written with.

    What is not given is taken from the file, if it says; and else is q, in the basis "bm".
    """
    inputs.checked_basis("bm" if basis is None else basis, phase)
    if quantity is not None:
        inputs.one_of("quantity", quantity, QUANTITIES_OF_Q)
    table = _read(path)
    stated = table.declared
    name = basis or ("bm" if phase else stated.get("basis", "bm"))
    chosen = inputs.checked_basis(name, phase or (stated.get("phase") if name == "bm" else None))
    quantity = inputs.one_of("quantity", quantity or stated.get("quantity", "q"), QUANTITIES_OF_Q)
    with np.errstate(all="ignore"):  # a table may hold anything
        return _diagnosed(table, chosen, quantity)
