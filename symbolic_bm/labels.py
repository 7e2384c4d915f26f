"""Which states exist (Steps 1-3).

One rule replaces the paper's three steps, and holds for λ < μ too: the state
c1^β c2^n0 c3^n1 c4^n2 c5^α |0⟩ exists exactly when α, n0, n1 and n2 are non-negative.
"""

from collections.abc import Iterator
from typing import Any, Literal

Parity = Literal["even", "odd"]
Phase = Literal["published", "positive"]
Quantity = Literal["q", "reduced", "be2", "x3", "x4", "coupling"]
Frame = Literal["intrinsic", "lab"]
PARITIES: tuple[Parity, ...] = ("even", "odd")
PHASES: tuple[Phase, ...] = ("published", "positive")
STEPS: dict[Quantity, range] = {
    "q": range(3),
    "reduced": range(3),
    "be2": range(-2, 3),  # a B(E2) depends on its direction
    "x3": range(1),
    "x4": range(1),
}
"""The steps k in L that a table of each quantity has."""
QUANTITIES = tuple(STEPS)
QUANTITIES_OF_Q: tuple[Quantity, ...] = ("q", "reduced", "be2")
"""The quantities that come as numbers and as code, and not only as formulas."""
FRAMES: tuple[Frame, ...] = ("intrinsic", "lab")


def parity_of(difference: int) -> Parity:
    """The word "even" or "odd" for a difference such as λ − L."""
    return PARITIES[difference % 2]


def beta_of(mu: int, parity: Parity) -> int:
    """β = (λ + μ − L) mod 2."""
    return (mu + PARITIES.index(parity)) % 2


def shifted_parity(parity: Parity, k: int) -> Parity:
    """The parity of λ − (L + k), where λ − L has the given one."""
    return parity_of(PARITIES.index(parity) + k)


def general_alphas(mu: int, parity: Parity) -> range:
    """The α with n1 ≥ 0. All of them exist where μ ≤ L ≤ λ + 1."""
    return range((mu - beta_of(mu, parity)) // 2 + 1)


def alphas(lam: int, mu: int, L: int) -> range:
    """The α that exist at this L."""
    beta = (lam + mu - L) % 2
    return range(max(0, (mu - L + 1) // 2), (min(mu, lam + mu - L) - beta) // 2 + 1)


def angular_momenta(lam: int, mu: int) -> Iterator[int]:
    return (L for L in range(lam + mu + 1) if alphas(lam, mu, L))


def dimension(lam: int, mu: int) -> int:
    return (lam + 1) * (mu + 1) * (lam + mu + 2) // 2


def casimir(lam: Any, mu: Any) -> Any:
    """The Casimir invariant C = Q·Q + 3 L·L of (λ, μ), for numbers or for arrays."""
    return 4 * (lam**2 + mu**2 + lam * mu + 3 * lam + 3 * mu)
