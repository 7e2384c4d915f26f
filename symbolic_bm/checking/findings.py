"""What `check` finds, and the words for it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import ROUND_UP, Context
from typing import NamedTuple

import numpy as np

from symbolic_bm.bases import Basis, BasisName
from symbolic_bm.checking.expectation import FLOOR, Array
from symbolic_bm.checking.fit import Fit
from symbolic_bm.checking.lost_digits import Loss
from symbolic_bm.checking.precision import EXACTLY, IN_FULL
from symbolic_bm.checking.user_table import UserTable
from symbolic_bm.labels import Phase, Quantity

LISTED = 50
_SMALL_DEVIATION = 1e-6
"""Below this, the report offers a tolerance. A larger deviation is more likely a mistake."""
_NAMES = {"q": "q", "reduced": "the reduced elements", "be2": "B(E2)"}
_COUNTINGS = {
    "alpha plus 1": "Their alpha counts from 1, and ours from 0.",
    "kappa from 0": "Their kappa counts from 0, and ours from 1.",
    "plus 1": "Their {} is ours plus 1.",
    "from 0": "Their {} counts from 0 at each L, where ours is the label of the state.",
    "from 1": "Their {} counts from 1 at each L, where ours is the label of the state.",
    "exchanged": "The labels of the initial and the final state are exchanged.",
}
_IN_SINGLE = {
    "stored": "to single precision (7 digits)",
    "computed": "to single precision (6 digits of the size of Q)",
}


class WrongRow(NamedTuple):
    """A row of the table that no cause accounts for."""

    line: int
    labels: tuple[int, ...]
    """The row's λ, μ, L, i, j and k."""
    found: float
    expected: float | None
    """The right value in the table's own convention, or None if the states do not exist."""
    exact: str = ""
    """The right value as an exact number, where the table has an exact one."""


@dataclass(frozen=True)
class Diagnosis:
    """What `check` finds. It is true if all agree, and prints as the explanation."""

    agrees: bool
    count: int
    quantity: Quantity
    basis: BasisName | None
    """The basis of the table, as far as its rows show; None for one that is not ours."""
    phase: Phase | None
    factor: float = 1.0
    flipped: tuple[tuple[int, int, int, int], ...] = field(default=(), repr=False)
    """The states (λ, μ, L, label) that have the other sign."""
    losses: tuple[Loss, ...] = ()
    not_finite: tuple[int, ...] = field(default=(), repr=False)
    """The lines whose value is not finite, or that have a spreadsheet's error cell."""
    wrong: tuple[WrongRow, ...] = field(default=(), repr=False)
    text: str = field(default="", repr=False)

    def __bool__(self) -> bool:
        return self.agrees

    def __str__(self) -> str:
        return self.text


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def first_few(items: Sequence[object]) -> list[str]:
    """The items that a report lists, as text, and then the number of the rest."""
    more = [f"and {len(items) - LISTED} more"] * (len(items) > LISTED)
    return [*map(str, items[:LISTED]), *more]


def indented(lines: Sequence[object]) -> list[str]:
    return [f"  {line}" for line in first_few(lines)]


def _convention(basis: Basis) -> str:
    if basis.phase:
        return f"the basis bm, in the {basis.phase} phase"
    return f"{basis.authors}'s basis ({basis.name})"


def _with_tolerance(precision: str, tolerance: float) -> str:
    """The precision of a column in words, once the user's tolerance is allowed too."""
    allowed = f"the tolerance of {tolerance:.12g} of the size of Q"
    if tolerance < FLOOR:
        allowed = f"{FLOOR:g} of the size of Q (our own doubles cannot test {tolerance:.12g})"
    return f"within {allowed}" if precision in (IN_FULL, EXACTLY) else f"{precision} plus {allowed}"


def verdict(agrees: bool, count: int, asked: Fit, fit: Fit, precision: str) -> str:
    """The first line of the report: whether all agree, with what, and to which precision."""
    subject = f"{_NAMES[asked.quantity]} in {_convention(asked.basis)}"
    precision = _IN_SINGLE.get(fit.rounding, precision)
    if asked.tolerance is not None:
        precision = _with_tolerance(precision, asked.tolerance)
    if agrees:
        return f"All agree: {counted(count, 'value')} of {subject}, {precision}."
    return f"Not all agree: {counted(count, 'value')}, held against {subject}, {precision}."


def of_reading(table: UserTable, absent: int) -> Iterator[str]:
    """The sentences that say what was read from the file, and what was passed over."""
    irreps = list(dict.fromkeys(row[1:3] for row in table.rows))
    named = ", ".join(f"({lam},{mu})" for lam, mu in irreps[:5]) + ", ..." * (len(irreps) > 5)
    title = f", with a title in {of_lines(table.titles)}" if table.titles else ""
    both = "; the exact entries too" * bool(table.restated)
    yield f"Read: {named} from line {table.rows[0][0]} to {table.rows[-1][0]}{title}{both}."
    if absent:
        yield f"Zeros for elements that do not exist: {absent}."
    if table.filled_lines:
        yield f"A blank label is taken from the row above: {of_lines(table.filled_lines)}."
    if table.unread_lines:
        yield f"Lines passed over: {of_lines(table.unread_lines)}."
    if table.unread_columns:
        yield f"Columns passed over: {', '.join(first_few(list(table.unread_columns)))}."


def of_factors(fit: Fit) -> Iterator[str]:
    """A sentence for the constant factor or sign of a convention, and for each factor in L."""
    name, value, reason = fit.constant
    if name:
        decimal = "" if name.isdigit() else f" = {fit.sign * value:.6g}"
        known = f"{decimal}: {reason}" if reason else ""
        yield f"They are ours times the constant factor {'-' * (fit.sign < 0)}{name}{known}."
    elif fit.sign < 0:
        yield "They have the opposite sign throughout: a constant factor -1."
    for in_L in fit.in_L:
        yield f"They are ours times the factor {in_L.name}, {in_L.reason} (L' = L + k)."


def of_departures(fit: Fit, asked: Fit) -> Iterator[str]:
    """A sentence for each way in which the convention found departs from the one asked for."""
    label = fit.basis.letters[0] if fit.basis.reflected else "alpha"
    if sentence := _COUNTINGS.get(f"{label} {fit.counting}", _COUNTINGS.get(fit.counting)):
        yield sentence.format(label)
    if fit.quantity != asked.quantity:
        yield f"They are values of {_NAMES[fit.quantity]}: use --quantity {fit.quantity}."
    if fit.basis != asked.basis:
        options = [f"--basis {fit.basis.name}"] * (fit.basis.name != asked.basis.name)
        options += [f"--phase {fit.basis.phase}"] * bool(fit.basis.phase)
        yield f"They are in {_convention(fit.basis)}: use {' '.join(options)}."
    yield from of_factors(fit)
    if fit.is_absolute:
        yield "They are absolute values, so their signs are not checked."
    if fit.flips.states:
        letter = fit.basis.letters[0]
        states = [f"({lam},{mu}) L = {L}, {letter} = {n}" for lam, mu, L, n in fit.flips.states]
        yield f"The sign of {counted(len(states), 'state')} is the opposite of ours:"
        yield from indented(states)
    if fit.rounding == "cut":
        yield "The last digit is cut off, where it should be rounded."


def of_deviation(fit: Fit, lines: Array, has_cause: bool) -> Iterator[str]:
    """The sentence on the largest deviation, with the tolerance that would accept a small one."""
    rows = np.flatnonzero(np.isfinite(fit.measured.values))
    if not len(rows):
        return
    worst = rows[np.argmax(fit.deviations[rows])]
    largest = float(fit.deviations[worst])
    start = "Apart from the cause, the" if has_cause else "The"
    where = f", in line {lines[worst]}" if largest else ""
    yield f"{start} largest deviation is {largest:.2g} times the size of Q{where}."
    if fit.is_wrong.any() and largest < _SMALL_DEVIATION:
        enough = float(Context(prec=1, rounding=ROUND_UP).create_decimal(largest))
        yield f"If that is close enough for you, give --tolerance {enough:g}."


def of_loss(loss: Loss) -> str:
    return (
        f"In ({loss.lam},{loss.mu}), digits are lost from L = {loss.L} on:"
        f" {counted(loss.rows, 'value')} are off, by up to {loss.worst:.0e} of the size of Q."
    )


def of_row(row: WrongRow, column: str, letters: Sequence[str]) -> str:
    """The line of the report for a wrong row. `letters` name the labels of its two states."""
    lam, mu, L, i, j, k = row.labels
    where = f"({lam},{mu}) L = {L}, {letters[0]} = {i}, {letters[1]} = {j}, k = {k}"
    where += f" has {row.found!r}" + f" under {column}" * (column != "value")
    if row.expected is None:
        return f"line {row.line}: {where}, but there are no such states"
    right = f"{row.expected:.14g}" + f" = {row.exact}" * (0 < len(row.exact) < 400)
    return f"line {row.line}: {where}; the right value is {right}"


def of_lines(lines: Sequence[int]) -> str:
    return f"line{'s' * (len(lines) > 1)} {', '.join(first_few(lines))}"
