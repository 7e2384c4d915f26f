"""Generated Python, run as it will be written, against the exact numbers."""

import random
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from types import ModuleType
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from symbolic_bm import inputs, labels
from symbolic_bm.bases import Basis
from symbolic_bm.codegen.functions import function_name
from symbolic_bm.derivation import numbers
from symbolic_bm.derivation.numbers import Element
from symbolic_bm.derivation.one_mu.fixed_mu import Formula
from symbolic_bm.labels import Quantity
from symbolic_bm.verification.identities import Comparisons
from symbolic_bm.verification.points import sample_points
from symbolic_bm.verification.suite import Check

_TOLERANCE = 1e-11
"""The error that is allowed, as a share of the largest size that an element can have."""
_STEPS = range(-2, 3)
_LONG_LAMBDA = 20_000
_MOST_POINTS, _MOST_OBLATE = 9, 4
EVALUATORS = Check("Python evaluators = integer route", f"to {_TOLERANCE}", "Step 6")
FUNCTIONS = Check("formulas as code = integer route", f"to {_TOLERANCE}", "Steps 4 to 6")

Found: TypeAlias = Iterator[tuple[Element, float]]


def _executed(source: str) -> ModuleType:
    module = ModuleType("generated")
    exec(source, vars(module))
    return module


def _size(quantity: Quantity, lam: int, mu: int, L: int) -> float:
    """The most that the Casimir sum rule allows an element that starts from L."""
    casimir = labels.casimir(lam, mu)
    sizes = {"q": casimir**0.5, "reduced": (casimir * (2 * L + 5)) ** 0.5, "be2": casimir}
    return float(sizes[quantity])


class _Trial:
    """The ways to ask an evaluator for the elements that start from one L of one irrep.

    Each way has code of its own in the evaluator. It yields elements with the values that it got.
    """

    def __init__(self, module: ModuleType, basis: Basis, lam: int, mu: int, L: int) -> None:
        self.module, self.basis, self.lam, self.mu, self.L = module, basis, lam, mu, L
        every = list(numbers.elements(lam, mu, L, _STEPS, basis))
        self.elements = {"reduced": every, "q": [e for e in every if e.k >= 0]}

    def single_calls(self, quantity: Quantity) -> Found:
        function = getattr(self.module, quantity)
        return ((e, function(self.lam, self.mu, *e)) for e in self.elements[quantity])

    def arrays(self, quantity: Quantity) -> Found:
        elements = self.elements[quantity]
        values = getattr(self.module, quantity)(self.lam, self.mu, *np.transpose(elements))
        return zip(elements, values, strict=True)

    def masked_arrays(self, quantity: Quantity) -> Found:
        elements = self.elements[quantity]
        lam = np.ma.array([[self.lam], [-1]], mask=[False, True])
        values = getattr(self.module, quantity)(lam, self.mu, *np.transpose(elements))
        return zip(elements, values.filled(np.nan)[0], strict=True)

    def blocks(self) -> Found:
        blocks = (self.module.reduced_block(self.lam, self.mu, self.L, k) for k in _STEPS)
        values = np.concatenate([block.T.ravel() for block in blocks])
        return zip(self.elements["reduced"], values, strict=True)

    def whole_irrep(self, whole: NDArray[np.float64]) -> Found:
        """`whole` is what `reduced_irrep` gave."""
        stride = self.basis.stride
        for element in self.elements["q"]:
            L, i, j, k = element
            if abs(j - i) <= stride:
                yield element, whole[k, i // stride, (j - i) // stride + 1, L]

    def scans(self, quantity: Quantity) -> Found:
        """Scans over λ that start here: of one seeded element within a band, and one across."""
        lam = self.lam + 2 * np.arange(self.module._FEWEST_FOR_A_CONE)
        # The evaluator takes labels together only if they are equally near the ends of the bands.
        is_near_the_start = 2 * self.mu + 4 >= self.L
        L = self.L if is_near_the_start else self.L + lam - self.lam
        # Where Draayer's blocks are full, a scan is done as any other array is.
        banded = [
            e for e in self.elements[quantity] if self.basis.is_banded(self.lam, self.mu, e.L, e.k)
        ]
        generator = random.Random(f"scans {self.lam} {self.mu} {self.L}")
        for distance in (0, self.basis.stride):
            if among := [e for e in banded if abs(e.i - e.j) == distance]:
                element = generator.choice(among)
                yield element, getattr(self.module, quantity)(lam, self.mu, L, *element[1:])[0]

    def multiplicities(self) -> Comparisons:
        lam, mu, L = self.lam, self.mu, self.L
        found = [self.module.multiplicity(lam, mu, L), *self.module.multiplicity([lam], mu, L)]
        count = len(self.basis.labels(lam, mu, L))
        yield found == [count, count], ("multiplicity", lam, mu, L, self.basis.name)

    def compared(self, ways: Mapping[tuple[Quantity, str], Found]) -> Comparisons:
        """One verdict for each value that each way gives. The ways are by quantity and name."""
        lam, mu, basis = self.lam, self.mu, self.basis
        exact = cache(lambda quantity, e: float(numbers.BY_QUANTITY[quantity](lam, mu, e, basis)))
        for (quantity, way), found in ways.items():
            tolerance = _TOLERANCE * _size(quantity, lam, mu, self.L)
            for element, value in found:
                agrees = abs(value - exact(quantity, element)) <= tolerance
                yield agrees, (quantity, way, lam, mu, element, basis.name)


def of_evaluator(source: str, basis: Basis, mu: int) -> Comparisons:
    """Every public function of an evaluator, by each of its paths, against the exact numbers.

    The points are those of `verify`, which have every band end, and an irrep with λ < μ. One code
    serves every μ, so a larger μ, which has more points, gets a seeded sample of them.
    """
    module = _executed(source)
    generator = random.Random(f"trial run {mu} {basis.name}")
    points = sample_points(mu)
    points = generator.sample(points, min(len(points), _MOST_POINTS))
    momenta = list(labels.angular_momenta(mu // 2, mu))
    oblate = [(mu // 2, L) for L in generator.sample(momenta, min(len(momenta), _MOST_OBLATE))]
    # `reduced_irrep` does a long irrep in several stretches of L.
    long = [(_LONG_LAMBDA, _LONG_LAMBDA - 2)]
    whole_lambdas = () if basis.rotated else (mu // 2, _LONG_LAMBDA)
    wholes = {lam: module.reduced_irrep(lam, mu) for lam in whole_lambdas}
    for lam, L in points + oblate + long:
        trial = _Trial(module, basis, lam, mu, L)
        ways: dict[tuple[Quantity, str], Found] = {("reduced", "block"): trial.blocks()}
        for quantity in labels.QUANTITIES[:2]:
            ways[quantity, "single call"] = trial.single_calls(quantity)
            ways[quantity, "array"] = trial.arrays(quantity)
            if (lam, L) in long:
                ways[quantity, "masked array"] = trial.masked_arrays(quantity)
        if mu <= lam <= inputs.MAX_LAMBDA - 2 * module._FEWEST_FOR_A_CONE:
            scanned = labels.QUANTITIES[L % 2]
            ways[scanned, "scan over lambda"] = trial.scans(scanned)
        if lam in wholes:
            ways["reduced", "whole irrep"] = trial.whole_irrep(wholes[lam])
        yield from trial.compared(ways)
        yield from trial.multiplicities()


def _edges(formula: Formula) -> Iterator[tuple[int, int]]:
    """The (λ, L) at both ends of the range of L, for the lowest λ of the domain and a large one."""
    domain = formula.key.domain
    for lam in (domain.lowest_lam, domain.lowest_lam + 101):
        ends = {domain.lowest_L, domain.lowest_L + 1, lam + domain.reach}
        yield from ((lam, L) for L in sorted(ends) if domain.contains(lam, L))


def of_functions(source: str, formulas: Sequence[Formula]) -> Comparisons:
    """Each formula as code against the exact numbers, at the corners of its domain."""
    module = _executed(source)
    for formula in formulas:
        key, quantity = formula.key, formula.quantity
        function = getattr(module, function_name(formula))
        for lam, L in _edges(formula):
            found = function(lam) if key.domain.band_end else function(lam, L)
            element = Element(L, key.i, key.j, key.k)
            exact = float(numbers.BY_QUANTITY[quantity](lam, key.mu, element, key.basis))
            agrees = abs(found - exact) <= _TOLERANCE * _size(quantity, lam, key.mu, L)
            yield agrees, (quantity, lam, key.mu, element, key.basis.name)
