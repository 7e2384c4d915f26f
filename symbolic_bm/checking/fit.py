"""A table under one convention: what it should then hold, and which of its rows do not."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from symbolic_bm.bases import Basis
from symbolic_bm.checking import expectation
from symbolic_bm.checking.expectation import FLOOR, Array, Counting, Expectation, Indices, Measured
from symbolic_bm.checking.factors_between import ONE, Multiplier, Scaling
from symbolic_bm.checking.state_signs import Flips
from symbolic_bm.labels import Quantity

ROUGHLY = 1e-4
"""A row within this share of its right value has the right convention, if not every digit."""
SINGLE = 2.0**-22
"""Four roundings in single precision, as a share of the size of Q."""


@dataclass(frozen=True)
class Fit:
    """A table with the convention that it is supposed to have. Its arrays have an entry per row."""

    measured: Measured
    basis: Basis
    quantity: Quantity
    tolerance: float | None = None
    """The share of the size of Q that the user allows, beyond the rounding of the last digit."""
    counting: Counting = "ours"
    in_L: tuple[Scaling, ...] = ()
    constant: Multiplier = ONE
    sign: int = 1
    is_absolute: bool = False
    flips: Flips = field(default_factory=Flips)
    rounding: str = ""
    """How the last digits came about: "stored" or "computed" in single precision, or "cut"."""

    @cached_property
    def factors(self) -> Array | float:
        """What the convention multiplies our values by."""
        found: Array | float = self.sign * self.constant.value * self.flips.rows
        for scaling in self.in_L:
            found = found * scaling.of(self.measured.indices)
        return found

    @cached_property
    def right(self) -> Expectation:
        """What the rows should hold in this convention."""
        ours, scales = self.measured.expected(self.basis, self.counting, self.quantity)
        values = self.factors * ours + 0.0
        return Expectation(abs(values) if self.is_absolute else values, abs(self.factors * scales))

    @cached_property
    def indices(self) -> Indices:
        """The indices of the rows, with our labels for the states."""
        return expectation.relabelled(self.measured.indices, self.basis, self.counting)

    @cached_property
    def their_indices(self) -> Indices:
        """The indices as the table has them, and with our label for a state that has none."""
        return expectation.relabelled(self.measured.indices, self.basis, "ours")

    @cached_property
    def exists(self) -> Array:
        """Whether both states of a row exist."""
        return expectation.states_exist(self.indices, self.basis)

    @cached_property
    def errors(self) -> Array:
        """How far each value is from the right one, once that is rounded in the table's way."""
        theirs, ours = self.measured.values, self.right.values
        if self.rounding == "cut":
            ours = ours - np.sign(ours) * self.measured.half_units
        elif self.rounding == "stored":
            ours = ours.astype(np.float32)
            # Its shortest form may have fewer digits than the column.
            is_short = abs(theirs - ours) <= self.measured.own_half_units
            theirs = np.where(is_short & (theirs.astype(np.float32) == ours), ours, theirs)
        return np.asarray(abs(theirs - ours))

    def allowance(self, share: float) -> Array:
        """How far each value moves if its element is off by this share of the size of Q."""
        values, scales = self.right
        if self.quantity == "be2":  # (x + δ)² − x² = δ (2x + δ)
            step = share * np.sqrt(scales)
            return np.asarray(step * (2 * np.sqrt(abs(values)) + step))
        return share * scales

    @cached_property
    def deviations(self) -> Array:
        """The share of the size of Q that each value is off by: the inverse of `allowance`."""
        values, scales = self.right
        gaps = abs(self.measured.values - values)
        if self.quantity == "be2":
            scales = np.sqrt(scales) * (np.sqrt(abs(values) + gaps) + np.sqrt(abs(values)))
        return np.where(gaps == 0, 0, gaps / scales)

    @cached_property
    def floors(self) -> Array:
        """The error that each value is allowed, beyond the rounding of its last digit."""
        share = SINGLE if self.rounding == "computed" else FLOOR
        return self.allowance(max(share, self.tolerance or 0))

    @cached_property
    def may_be_single(self) -> bool:
        """Whether single precision may account for errors. A tolerance takes its place."""
        return self.tolerance is None and self.measured.may_be_single

    @cached_property
    def is_wrong(self) -> Array:
        """Whether a finite value is wrong, at the precision of its column."""
        tolerances = self.measured.half_units + self.floors
        return np.asarray(np.isfinite(self.measured.values) & (self.errors > tolerances))

    @cached_property
    def margins(self) -> Array:
        """The error within which each value is roughly right."""
        rounding = self.measured.own_half_units + self.floors
        return np.asarray(2 * rounding + ROUGHLY * abs(self.right.values))

    @cached_property
    def is_far(self) -> Array:
        """Whether a value is not even roughly of the right size."""
        return np.asarray(abs(abs(self.measured.values) - abs(self.right.values)) > self.margins)

    @cached_property
    def signs(self) -> Array:
        """The sign of theirs over ours; 0 where the size is wrong, or too small to have a sign."""
        theirs, ours = self.measured.values, self.right.values
        tells = ~self.is_far & (abs(ours) > self.margins) & np.isfinite(theirs)
        return np.where(tells, np.sign(theirs * ours), 0)
