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
"""A row this near has the right convention, though it may have lost digits."""
SINGLE = 2.0**-22
"""Of an element's scale: four roundings in single precision."""


@dataclass(frozen=True)
class Fit:
    measured: Measured
    basis: Basis
    quantity: Quantity
    counting: Counting = "ours"
    in_L: tuple[Scaling, ...] = ()
    constant: Multiplier = ONE
    sign: int = 1
    is_absolute: bool = False
    flips: Flips = field(default_factory=Flips)
    rounding: str = ""
    """Or "stored" or "computed" in single precision, or "cut"."""

    @cached_property
    def factors(self) -> Array | float:
        found: Array | float = self.sign * self.constant.value * self.flips.rows
        for scaling in self.in_L:
            found = found * scaling.of(self.measured.indices)
        return found

    @cached_property
    def right(self) -> Expectation:
        ours, scales = self.measured.expected(self.basis, self.counting, self.quantity)
        values = self.factors * ours + 0.0
        return Expectation(abs(values) if self.is_absolute else values, abs(self.factors * scales))

    @cached_property
    def indices(self) -> Indices:
        """With our labels."""
        return expectation.relabelled(self.measured.indices, self.basis, self.counting)

    @cached_property
    def exists(self) -> Array:
        return expectation.states_exist(self.indices, self.basis)

    @cached_property
    def errors(self) -> Array:
        theirs, ours = self.measured.values, self.right.values
        if self.rounding == "cut":
            ours = ours - np.sign(ours) * self.measured.half_units
        elif self.rounding == "stored":
            ours = ours.astype(np.float32)
            # Its shortest form may have fewer digits than the column.
            is_short = abs(theirs - ours) <= self.measured.own_half_units
            theirs = np.where(is_short & (theirs.astype(np.float32) == ours), ours, theirs)
        return np.asarray(abs(theirs - ours))

    @cached_property
    def floors(self) -> Array:
        return (SINGLE if self.rounding == "computed" else FLOOR) * self.right.scales

    @cached_property
    def is_wrong(self) -> Array:
        """At the precision of its column."""
        tolerances = self.measured.half_units + self.floors
        return np.asarray(np.isfinite(self.measured.values) & (self.errors > tolerances))

    @cached_property
    def margins(self) -> Array:
        rounding = self.measured.own_half_units + self.floors
        return np.asarray(2 * rounding + ROUGHLY * abs(self.right.values))

    @cached_property
    def is_far(self) -> Array:
        """Not even roughly of the right size."""
        return np.asarray(abs(abs(self.measured.values) - abs(self.right.values)) > self.margins)

    @cached_property
    def signs(self) -> Array:
        """Theirs over ours, or 0 where the size is wrong or too small to have a sign."""
        theirs, ours = self.measured.values, self.right.values
        tells = ~self.is_far & (abs(ours) > self.margins) & np.isfinite(theirs)
        return np.where(tells, np.sign(theirs * ours), 0)
