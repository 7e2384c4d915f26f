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
    """The step that a whole route takes."""
    return sum(step[0] for step in route), sum(step[1] for step in route)


def _routes(tensor: Pair) -> dict[Pair, Route]:
    vector = (1, 0) if tensor[0] else (0, 1)
    routes = combinations_with_replacement(VECTOR_STEPS[vector], sum(tensor))
    return {total(route): route for route in routes}


ROUTES = {tensor: _routes(tensor) for tensor in ((1, 0), (0, 1), (2, 0), (0, 2))}
"""A route for each step of the four simple tensors. Two vector steps may come in either order."""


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
    """The final irreps of initial ⊗ tensor, each with its number of copies.

    They are ordered from the sum of the two irreps downwards. Each is that sum less some multiples
    of the two simple roots, (2, −1) and (−1, 2).
    """
    first, second = ((2, -1), (-1, 2)) if tensor[0] >= tensor[1] else ((-1, 2), (2, -1))
    lam, mu = plus(initial, tensor)
    finals = (
        (lam - m * first[0] - n * second[0], mu - m * first[1] - n * second[1])
        for m, n in product(range(sum(tensor) + 1), repeat=2)
    )
    return {final: number for final in finals if (number := copies(initial, tensor, final))}


def ranks_of(tensor: Pair) -> list[int]:
    """The angular momenta that the tensor has, in ascending order."""
    return list(labels.angular_momenta(*tensor))


def kappas_of(tensor: Pair, rank: int) -> range:
    """Draayer's labels κ of the tensor's states of this angular momentum."""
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
        """Whether the tensor is (1,0), (0,1), (2,0) or (0,2), which the kernel derives directly.

        Then κ and ρ are 1, and no output names them.
        """
        return self.tensor in ROUTES

    @property
    def route(self) -> Route:
        """The vector steps of a simple coupling."""
        return ROUTES[self.tensor][self.step]

    @property
    def ks(self) -> range:
        """The steps k from L to L + k that the rank allows."""
        return range(-self.rank, self.rank + 1)

    @property
    def reach_in_K(self) -> int:
        """The largest change in K that a coefficient can make, in a tridiagonal basis."""
        return 2 * sum(self.tensor)

    def is_held(self, lam: int, mu: int) -> bool:
        """Whether (λ, μ) ⊗ tensor holds this copy."""
        return copies((lam, mu), self.tensor, plus((lam, mu), self.step)) >= self.rho

    def least_lam(self, mu: int) -> int:
        """The least λ at which (λ, μ) ⊗ tensor holds this copy, given that a large λ does."""
        return next(lam for lam in count() if self.is_held(lam, mu) or lam == LARGE_LAMBDA)

    def lowest_L(self, k: int) -> int:
        """The least initial L for the step k, by the triangle rule L + (L + k) ≥ rank."""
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
        """The sign between this coupling's W and the conjugate one's, for Elliott's states."""
        return prod(-1 if step in ((-1, 1), (1, -1)) else 1 for step in self.route)

    @property
    def sign_of_reflection(self) -> int:
        """This coupling's factor in the sign that takes the reflected one to Vergados's basis.

        It is 1 unless the coupling is simple: the recursion gives each vector its sign on the way.
        """
        route = self.route if self.is_simple else ()
        return prod(-1 if step in ((0, 1), (-1, 0)) else 1 for step in route)


@dataclass(frozen=True)
class Couplings:
    """Some copies of final irreps, each with some states of one tensor. There may be millions."""

    tensor: Pair
    copies: Sequence[tuple[Pair, int]]
    """The copies, as pairs (step, ρ)."""
    states: Sequence[tuple[int, int]]
    """The states of the tensor, as pairs (rank, κ)."""

    def of_copy(self, step: Pair, rho: int) -> list[Coupling]:
        """The couplings of one copy of a final irrep, with each chosen state of the tensor."""
        return [Coupling(self.tensor, step, rank, kappa, rho) for rank, kappa in self.states]

    def __iter__(self) -> Iterator[Coupling]:
        for copy in self.copies:
            yield from self.of_copy(*copy)


def couplings_of(tensor: Pair, initial: Pair = (LARGE_LAMBDA, LARGE_LAMBDA)) -> Couplings:
    """Every coupling of this irrep with the tensor. The large default irrep has them all."""
    held = [
        (minus(final, initial), rho)
        for final, number in product_of(initial, tensor).items()
        for rho in range(1, number + 1)
    ]
    states = [(rank, kappa) for rank in ranks_of(tensor) for kappa in kappas_of(tensor, rank)]
    return Couplings(tensor, held, states)


def step_of(coupling: Coupling | None) -> Pair:
    """The change in (λ, μ). Throughout the package `None` stands for Q, which keeps the irrep."""
    return coupling.step if coupling else (0, 0)


def final_irrep(lam: int, mu: int, coupling: Coupling | None) -> Pair:
    return plus((lam, mu), step_of(coupling))


def written(pair: Pair) -> str:
    return f"({pair[0]},{pair[1]})"
