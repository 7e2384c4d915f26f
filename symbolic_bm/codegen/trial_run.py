"""Generated Python, run as it will be written, against the exact numbers."""

from collections.abc import Iterator, Sequence
from itertools import product
from types import ModuleType

import numpy as np

from symbolic_bm import labels
from symbolic_bm.bases import Basis
from symbolic_bm.codegen.functions import function_name
from symbolic_bm.derivation import numbers
from symbolic_bm.derivation.numbers import Element
from symbolic_bm.derivation.one_mu.fixed_mu import Formula
from symbolic_bm.labels import Quantity
from symbolic_bm.progress import track
from symbolic_bm.verification.identities import Comparisons
from symbolic_bm.verification.points import sample_points
from symbolic_bm.verification.suite import Check

_TOLERANCE = 1e-11
"""Of the size that the Casimir sum rule allows an element."""
EVALUATORS = Check("Python evaluators = integer route", f"to {_TOLERANCE}", "Step 6")
FUNCTIONS = Check("formulas as code = integer route", f"to {_TOLERANCE}", "Steps 4 to 6")


def _executed(source: str) -> ModuleType:
    module = ModuleType("generated")
    exec(source, vars(module))
    return module


def _agree(
    found: Sequence[float], quantity: Quantity, lam: int, mu: int, element: Element, basis: Basis
) -> tuple[bool, object]:
    exact = float(numbers.BY_QUANTITY[quantity](lam, mu, element, basis))
    casimir = labels.casimir(lam, mu)
    size = {"q": casimir**0.5, "reduced": (casimir * (2 * element.L + 5)) ** 0.5, "be2": casimir}
    agrees = all(abs(value - exact) <= _TOLERANCE * size[quantity] for value in found)
    return agrees, (quantity, lam, mu, element, basis.name)


def _at_point(module: ModuleType, basis: Basis, lam: int, mu: int, L: int) -> Comparisons:
    """Single calls, arrays and blocks each have code of their own."""
    for quantity, k in product(labels.QUANTITIES[:2], range(-2, 3)):
        elements = list(numbers.elements(lam, mu, L, [k], basis))
        if not elements or (quantity == "q" and k < 0):
            continue
        function = getattr(module, quantity)
        ways = [[function(lam, mu, *element) for element in elements]]
        ways.append(function(lam, mu, *np.transpose(elements)))
        if quantity == "reduced":
            ways.append(module.reduced_block(lam, mu, L, k).T.ravel())
        for element, *found in zip(elements, *ways, strict=True):
            yield _agree(found, quantity, lam, mu, element, basis)


def of_evaluator(source: str, basis: Basis, mus: Sequence[int]) -> Comparisons:
    """At the points of `verify`, which have every band end, and in a whole irrep with λ < μ."""
    module = _executed(source)
    for mu in track(mus, f"Evaluator, {basis.name}"):
        oblate = [(mu // 2, L) for L in labels.angular_momenta(mu // 2, mu)]
        for lam, L in sample_points(mu) + oblate:
            yield from _at_point(module, basis, lam, mu, L)


def _edges(formula: Formula) -> Iterator[tuple[int, int]]:
    """(λ, L) at both ends of L: at the lowest λ of the domain, and at a large one."""
    domain = formula.key.domain
    for lam in (domain.lowest_lam, domain.lowest_lam + 101):
        ends = {domain.lowest_L, domain.lowest_L + 1, lam + domain.reach}
        yield from ((lam, L) for L in sorted(ends) if domain.contains(lam, L))


def of_functions(source: str, formulas: Sequence[Formula]) -> Comparisons:
    module = _executed(source)
    for formula in formulas:
        key, function = formula.key, getattr(module, function_name(formula))
        for lam, L in _edges(formula):
            found = function(lam) if key.domain.band_end else function(lam, L)
            element = Element(L, key.i, key.j, key.k)
            yield _agree([found], formula.quantity, lam, key.mu, element, key.basis)
