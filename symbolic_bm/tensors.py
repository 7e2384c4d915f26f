"""Which couplings there are: (λ, μ) ⊗ tensor → (λ, μ) + step, by the tensor's L, its rank."""

from dataclasses import dataclass
from itertools import combinations_with_replacement
from math import prod
from typing import TypeAlias

Pair: TypeAlias = tuple[int, int]
"""(λ, μ), or a change in them."""
Route: TypeAlias = tuple[Pair, ...]
"""The steps of a vector that make up the step of a tensor."""

_VECTOR_STEPS = {(1, 0): ((1, 0), (-1, 1), (0, -1)), (0, 1): ((0, 1), (1, -1), (-1, 0))}
RANKS: dict[Pair, tuple[int, ...]] = {(1, 0): (1,), (0, 1): (1,), (2, 0): (0, 2), (0, 2): (0, 2)}


def total(route: Route) -> Pair:
    return sum(step[0] for step in route), sum(step[1] for step in route)


def _routes(tensor: Pair) -> dict[Pair, Route]:
    vector = (1, 0) if tensor[0] else (0, 1)
    routes = combinations_with_replacement(_VECTOR_STEPS[vector], sum(tensor))
    return {total(route): route for route in routes}


ROUTES = {tensor: _routes(tensor) for tensor in RANKS}
"""By tensor and step. Two vector steps may be taken in either order."""


@dataclass(frozen=True)
class Coupling:
    tensor: Pair
    step: Pair
    rank: int

    @property
    def route(self) -> Route:
        return ROUTES[self.tensor][self.step]

    @property
    def least(self) -> Pair:
        """The product holds the step from this λ and μ on, where both orders of the route exist."""
        reached = (0, 0), *self.route, self.step
        return -min(lam for lam, _ in reached), -min(mu for _, mu in reached)

    @property
    def ks(self) -> range:
        """The steps in L."""
        return range(-self.rank, self.rank + 1)

    def is_held(self, lam: int, mu: int) -> bool:
        return lam >= self.least[0] and mu >= self.least[1]

    def lowest_L(self, k: int) -> int:
        """By the triangle rule, L + (L + k) ≥ rank."""
        return (self.rank - k + 1) // 2

    @property
    def opposite(self) -> "Coupling":
        """From the final irrep back to the initial one."""
        return Coupling(self.tensor[::-1], (-self.step[0], -self.step[1]), self.rank)

    @property
    def conjugate(self) -> "Coupling":
        """With λ and μ exchanged in all three irreps."""
        return Coupling(self.tensor[::-1], self.step[::-1], self.rank)

    @property
    def reflected(self) -> "Coupling":
        """With −λ − μ − 3 for λ in the initial and the final irrep."""
        return Coupling(self.tensor[::-1], (-sum(self.step), self.step[1]), self.rank)

    @property
    def sign_of_conjugation(self) -> int:
        """Between Elliott's states, W is this times that of the conjugate coupling."""
        return prod(-1 if step in ((-1, 1), (1, -1)) else 1 for step in self.route)

    @property
    def sign_of_reflection(self) -> int:
        """Its part in the sign that takes the reflected coupling to Vergados's basis."""
        return prod(-1 if step in ((0, 1), (-1, 0)) else 1 for step in self.route)


def couplings_of(tensor: Pair) -> list[Coupling]:
    return [Coupling(tensor, step, rank) for step in ROUTES[tensor] for rank in RANKS[tensor]]


def step_of(coupling: Coupling | None) -> Pair:
    """Throughout the package, no coupling stands for Q, which keeps the irrep."""
    return coupling.step if coupling else (0, 0)


def final_irrep(lam: int, mu: int, coupling: Coupling | None) -> Pair:
    lam_step, mu_step = step_of(coupling)
    return lam + lam_step, mu + mu_step


def written(pair: Pair) -> str:
    return f"({pair[0]},{pair[1]})"
