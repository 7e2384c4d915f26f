"""Where the coupling coefficients are checked, and against what."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any

from symbolic_bm.bases import POSITIVE, Basis
from symbolic_bm.derivation import keys, numbers
from symbolic_bm.derivation.couplings import exact
from symbolic_bm.derivation.numbers import Element
from symbolic_bm.derivation.one_mu import fixed_mu
from symbolic_bm.tensors import ROUTES, VECTOR_STEPS, Coupling, Pair, couplings_of, final_irrep
from symbolic_bm.verification.algebra_of_couplings import Multiplication, unitary_recoupling
from symbolic_bm.verification.bosons import BasisStates, BosonIrrep
from symbolic_bm.verification.coupled_bosons import BosonProduct
from symbolic_bm.verification.identities import Comparisons
from symbolic_bm.verification.projection import ElliottIrrep
from symbolic_bm.verification.summary import GeneralFormulas

_HIGHEST_L_OF_FULL_MULTIPLETS = 24


def _held_by(lam: int, mu: int) -> list[Coupling]:
    """The simple couplings of this irrep."""
    return [c for tensor in ROUTES for c in couplings_of(tensor, (lam, mu))]


def boson_couplings(lam: int, mu: int, bases: Sequence[Basis]) -> Comparisons:
    """Hold every simple coefficient of this irrep against its definition in the six bosons."""
    expanded = cache(BosonIrrep)
    projected = cache(lambda *irrep: ElliottIrrep(expanded(*irrep), *irrep))

    @cache
    def states(irrep: Pair, basis: Basis) -> dict[int, BasisStates]:
        source = projected(*irrep) if basis.reflected else expanded(*irrep)
        return {L: source.orthogonal(basis.phase or basis.name, L) for L in expanded(*irrep).states}

    for coupling in (c for c in _held_by(lam, mu) if c.rank):  # rank 0 comes with rank 2
        final = final_irrep(lam, mu, coupling)
        for total in expanded(*final).states:
            bosons = BosonProduct(expanded(lam, mu), expanded(*final), coupling.route, total)
            for basis in bases:
                expected = bosons.signed_squares(
                    states((lam, mu), basis), states(final, basis)[total]
                )
                for (rank, L, i, j), value in expected.items():
                    element, own = Element(L, i, j, total - L), replace(coupling, rank=rank)
                    found = exact.coefficient((lam, mu), element, basis, own).signed_square
                    yield found == value, (lam, mu, element, own, basis.phase or basis.name)


def multiplications(mu: int, basis: Basis) -> Iterator[Multiplication]:
    """Seeded products with each tensor: far from the edges, at a band end, and across λ = μ."""
    generator = random.Random(f"multiplications {mu} {basis.name}")

    def tried(states: list[Any]) -> list[Any]:
        return generator.sample(states, min(len(states), 2))

    lam, L = 2 * mu + generator.randrange(6, 50), min(mu + 3, _HIGHEST_L_OF_FULL_MULTIPLETS)
    end = lam + mu - generator.randrange(min(mu, 6) + 1)
    for irrep, total in (((lam, mu), L), ((lam, mu), end), ((mu, mu), min(mu + 1, 6))):
        for tensor in ROUTES:
            yield Multiplication(irrep, tensor, total, basis, tried)
    # (1,1) is the least tensor with two copies, and (2,2) the least with two states of one rank.
    yield Multiplication((lam, mu), (1, 1), min(end, lam + mu - 1), basis, tried)
    yield Multiplication((mu, mu), (2, 2), generator.randrange(2), basis, tried)


def recouplings(mu: int) -> Comparisons:
    """Check that one matrix U is unitary. Its couplings have two copies, if μ allows that."""
    lam = random.Random(f"recouplings {mu}").randrange(1, 50)
    return unitary_recoupling((lam, mu), (1, 1), (2, 0), (lam, mu + 1))


def _with_formulas(mu: int, basis: Basis) -> Iterator[tuple[int, Element, Coupling]]:
    """Seeded elements of each coupling: at low L, far from the edges, and at a band end."""
    generator = random.Random(f"couplings {mu} {basis.name}")
    lam = mu + generator.randrange(6, 1000)
    momenta = generator.randrange(min(mu, 6) + 2), mu + 3, lam + generator.randrange(mu + 1)
    # The recursion on symbols is met by the two copies that (1,1) has without a step.
    by_recursion = [c for c in couplings_of((1, 1), (lam, mu)) if c.step == (0, 0)]
    for L, coupling in product(momenta, _held_by(lam, mu) + by_recursion):
        every = list(numbers.elements(lam, mu, L, coupling.ks, basis, coupling))
        generator.shuffle(every)
        for element in every:
            if exact.coefficient((lam, mu), element, basis, coupling).signed_square:
                yield lam, element, coupling
                break


def closed_couplings(mu: int, basis: Basis) -> Comparisons:
    """Hold the formulas of one μ, and a vector's formulas for every μ, against exact numbers."""
    for lam, element, coupling in _with_formulas(mu, basis):
        formula = fixed_mu.formula("coupling", keys.covering(lam, mu, *element, basis, coupling))
        expected = exact.coefficient((lam, mu), element, basis, coupling)
        agrees = all(form.value(lam, element.L) == expected for form in formula.equal_forms)
        if coupling.tensor in VECTOR_STEPS:
            unsigned = basis if basis.reflected else POSITIVE
            K, final = basis.band(mu, element.i), basis.band(mu + coupling.step[1], element.j)
            general = GeneralFormulas(lam, mu, unsigned)
            found = general.reduced(element.L, K, final - K, element.k, coupling)
            agrees &= found == exact.coefficient((lam, mu), element, unsigned, coupling)
        yield agrees, (lam, mu, element, coupling, basis.name)
