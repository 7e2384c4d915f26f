"""Which couplings there are: (λ, μ) ⊗ tensor → (λ, μ) + step.

The product may hold a final irrep several times, and ρ counts these copies from 1. A state of the
tensor is named by its angular momentum, the rank, and by Draayer's κ.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement, count, product
from math import prod
from typing import TypeAlias

from symbolic_bm import labels

Pair: TypeAlias = tuple[int, int]
"""(λ, μ), or a change in them."""
Route: TypeAlias = tuple[Pair, ...]
"""The steps of a vector that make up the step of a tensor."""

LARGE_LAMBDA = 1000
"""An even λ that stands for the symbol: no state or copy of a closed form is missing there."""
VECTOR_STEPS = {(1, 0): ((1, 0), (-1, 1), (0, -1)), (0, 1): ((0, 1), (1, -1), (-1, 0))}


def plus(pair: Pair, step: Pair) -> Pair:
    return pair[0] + step[0], pair[1] + step[1]


def minus(pair: Pair, step: Pair) -> Pair:
    return pair[0] - step[0], pair[1] - step[1]


def total(route: Route) -> Pair:
    return sum(step[0] for step in route), sum(step[1] for step in route)


def _routes(tensor: Pair) -> dict[Pair, Route]:
    vector = (1, 0) if tensor[0] else (0, 1)
    routes = combinations_with_replacement(VECTOR_STEPS[vector], sum(tensor))
    return {total(route): route for route in routes}


ROUTES = {tensor: _routes(tensor) for tensor in ((1, 0), (0, 1), (2, 0), (0, 2))}
"""The four tensors that the kernel derives, by step. Two vector steps may come in either order."""


def copies(initial: Pair, tensor: Pair, final: Pair) -> int:
    """The Littlewood–Richardson coefficient: how often initial ⊗ tensor holds the final irrep."""
    irreps = initial, tensor, final[::-1]
    lams, mus = zip(*irreps, strict=True)
    if min(*lams, *mus) < 0 or (sum(lams) - sum(mus)) % 3:
        return 0
    a, b = (2 * sum(lams) + sum(mus)) // 3, (sum(lams) + 2 * sum(mus)) // 3
    lowest = max(*map(sum, irreps), a - min(lams), b - min(mus))
    return max(min(a, b) - lowest + 1, 0)


def product_of(initial: Pair, tensor: Pair) -> dict[Pair, int]:
    """The number of copies of each final irrep, from the sum of the two irreps downwards.

    A step is the tensor less some multiples of the two simple roots.
    """
    first, second = ((2, -1), (-1, 2)) if tensor[0] >= tensor[1] else ((-1, 2), (2, -1))
    lam, mu = plus(initial, tensor)
    finals = (
        (lam - m * first[0] - n * second[0], mu - m * first[1] - n * second[1])
        for m, n in product(range(sum(tensor) + 1), repeat=2)
    )
    return {final: number for final in finals if (number := copies(initial, tensor, final))}


def ranks_of(tensor: Pair) -> list[int]:
    return list(labels.angular_momenta(*tensor))


def kappas_of(tensor: Pair, rank: int) -> range:
    return range(1, len(labels.alphas(*tensor, rank)) + 1)


@dataclass(frozen=True)
class Coupling:
    """One copy of a final irrep, and one state of the tensor."""

    tensor: Pair
    step: Pair
    rank: int
    kappa: int = 1
    rho: int = 1

    @property
    def is_simple(self) -> bool:
        """Whether the kernel derives the tensor. Then κ and ρ are 1, and no output names them."""
        return self.tensor in ROUTES

    @property
    def route(self) -> Route:
        """The vector steps of a simple coupling."""
        return ROUTES[self.tensor][self.step]

    @property
    def ks(self) -> range:
        """The steps in L."""
        return range(-self.rank, self.rank + 1)

    @property
    def reach_in_K(self) -> int:
        """The largest change in K, between two bases whose blocks are banded."""
        return 2 * sum(self.tensor)

    def is_held(self, lam: int, mu: int) -> bool:
        """Whether (λ, μ) ⊗ tensor holds this copy."""
        return copies((lam, mu), self.tensor, plus((lam, mu), self.step)) >= self.rho

    def least_lam(self, mu: int) -> int:
        """The λ from which on the product holds this copy, given that it does for large λ."""
        return next(lam for lam in count() if self.is_held(lam, mu) or lam == LARGE_LAMBDA)

    def lowest_L(self, k: int) -> int:
        """The least initial L, by the triangle rule L + (L + k) ≥ rank."""
        return (self.rank - k + 1) // 2

    @property
    def opposite(self) -> "Coupling":
        """The simple coupling from the final irrep back to the initial one."""
        return Coupling(self.tensor[::-1], (-self.step[0], -self.step[1]), self.rank)

    @property
    def conjugate(self) -> "Coupling":
        """The simple coupling with λ and μ exchanged in all three irreps."""
        return Coupling(self.tensor[::-1], self.step[::-1], self.rank)

    @property
    def reflected(self) -> "Coupling":
        """The simple coupling with −λ − μ − 3 for λ in the initial and the final irrep."""
        return Coupling(self.tensor[::-1], (-sum(self.step), self.step[1]), self.rank)

    @property
    def sign_of_conjugation(self) -> int:
        """Between Elliott's states, W is this times that of the conjugate coupling."""
        return prod(-1 if step in ((-1, 1), (1, -1)) else 1 for step in self.route)

    @property
    def sign_of_reflection(self) -> int:
        """Its part in the sign that takes the reflected coupling to Vergados's basis.

        The recursion has already given each of its vectors this sign, so other tensors have none.
        """
        route = self.route if self.is_simple else ()
        return prod(-1 if step in ((0, 1), (-1, 0)) else 1 for step in route)


@dataclass(frozen=True)
class Couplings:
    """Some copies of final irreps, each with some states of one tensor. There may be millions."""

    tensor: Pair
    copies: Sequence[tuple[Pair, int]]
    """Each step with a ρ."""
    states: Sequence[tuple[int, int]]
    """Each rank with a κ."""

    def of_copy(self, step: Pair, rho: int) -> list[Coupling]:
        return [Coupling(self.tensor, step, rank, kappa, rho) for rank, kappa in self.states]

    def __iter__(self) -> Iterator[Coupling]:
        for copy in self.copies:
            yield from self.of_copy(*copy)


def couplings_of(tensor: Pair, initial: Pair = (LARGE_LAMBDA, LARGE_LAMBDA)) -> Couplings:
    """Every coupling of the tensor that this irrep has."""
    held = [
        (minus(final, initial), rho)
        for final, number in product_of(initial, tensor).items()
        for rho in range(1, number + 1)
    ]
    states = [(rank, kappa) for rank in ranks_of(tensor) for kappa in kappas_of(tensor, rank)]
    return Couplings(tensor, held, states)


def step_of(coupling: Coupling | None) -> Pair:
    """Throughout the package, no coupling stands for Q, which keeps the irrep."""
    return coupling.step if coupling else (0, 0)


def final_irrep(lam: int, mu: int, coupling: Coupling | None) -> Pair:
    return plus((lam, mu), step_of(coupling))


def written(pair: Pair) -> str:
    return f"({pair[0]},{pair[1]})"
