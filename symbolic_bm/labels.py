"""Which states exist (Steps 1-3), and the checks on labels that users pass in.

One rule replaces the paper's three steps, and holds for λ < μ too: the state
c1^β c2^n0 c3^n1 c4^n2 c5^α |0⟩ exists exactly when α, n0, n1 and n2 are non-negative.
"""

import operator
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Literal, SupportsFloat, TypeVar

Parity = Literal["even", "odd"]
Phase = Literal["published", "positive"]
Quantity = Literal["q", "reduced"]
Frame = Literal["intrinsic", "lab"]
PARITIES: tuple[Parity, ...] = ("even", "odd")
PHASES: tuple[Phase, ...] = ("published", "positive")
QUANTITIES: tuple[Quantity, ...] = ("q", "reduced")
FRAMES: tuple[Frame, ...] = ("intrinsic", "lab")

MAX_LAMBDA = 10**6
MAX_MU_NUMBERS = 200
MAX_MU_FORMULAS = 40
MAX_MU_EVALUATORS = 24
MAX_DIMENSION_OPERATORS = 250_000
MAX_DIMENSION_SPECTRUM = 60_000
MAX_LEVELS = 10**9
MAX_LEVELS_DRAWN = 100
MAX_COUPLING = 1e100

Choice = TypeVar("Choice", bound=str)


def parity_of(difference: int) -> Parity:
    """The name for the parity of λ − L."""
    return PARITIES[difference % 2]


def beta_of(mu: int, parity: Parity) -> int:
    """β = (λ + μ − L) mod 2."""
    return (mu + PARITIES.index(parity)) % 2


def shifted_parity(parity: Parity, k: int) -> Parity:
    """The parity of λ − (L + k)."""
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


def casimir(lam: int, mu: int) -> int:
    """C = Q·Q + 3 L·L."""
    return 4 * (lam**2 + mu**2 + lam * mu + 3 * lam + 3 * mu)


def phase_sign(alpha: int, largest_alpha: int, phase: Phase) -> int:
    """The sign of A_αα."""
    return 1 if phase == "positive" or alpha == largest_alpha else -1


def integer(name: str, value: object) -> int:
    """A Python, NumPy or SymPy integer as an `int`."""
    if not isinstance(value, bool):
        try:
            return operator.index(value)  # type: ignore[arg-type]
        except TypeError:
            pass
    raise TypeError(f"{name} must be an integer, not {value!r}")


def bounded(name: str, value: object, lowest: int, highest: int, purpose: str = "") -> int:
    number = integer(name, value)
    if not lowest <= number <= highest:
        scope = f" for {purpose}" if purpose else ""
        raise ValueError(
            f"{name} must be between {lowest} and {highest}{scope}, not {abridged(number)}"
        )
    return number


def coupling(name: str, value: object) -> float:
    if isinstance(value, bool | complex) or not isinstance(value, SupportsFloat):
        raise TypeError(f"{name} must be a real number, not {value!r}")
    try:
        number = float(value)
    except OverflowError:
        number = float("inf")
    if not abs(number) <= MAX_COUPLING:
        raise ValueError(f"{name} must be finite, and at most {MAX_COUPLING} in size, not {number}")
    return number


def abridged(number: int) -> str:
    """An integer for a message: Python refuses to print the very long ones."""
    return str(number) if abs(number) < 10**30 else "a number of over 30 digits"


def one_of(name: str, value: object, choices: tuple[Choice, ...]) -> Choice:
    for choice in choices:
        if isinstance(value, str) and value == choice:
            return choice
    raise ValueError(f"{name} must be {' or '.join(map(repr, choices))}, not {value!r}")


def checked_irrep(lam: object, mu: object) -> tuple[int, int]:
    return (
        bounded("lambda", lam, 0, MAX_LAMBDA),
        bounded("mu", mu, 0, MAX_MU_NUMBERS, "exact numbers"),
    )


def checked_formula_mu(mu: object) -> int:
    return bounded("mu", mu, 0, MAX_MU_FORMULAS, "closed forms")


def require_dimension(lam: int, mu: int, limit: int, purpose: str) -> None:
    if dimension(lam, mu) > limit:
        raise ValueError(
            f"({lam},{mu}) has dimension {dimension(lam, mu)}; the limit for {purpose} is {limit}"
        )


def require_parity(mu: int, parity: Parity) -> None:
    if not general_alphas(mu, parity):
        raise ValueError(f"mu = {mu} has no state with lambda - L {parity}; there it is even")


def require_angular_momentum(lam: int, mu: int, L: int) -> None:
    if not alphas(lam, mu, L):
        raise ValueError(
            f"({lam},{mu}) has no state with L = {abridged(L)}; "
            f"it has L = {listing(angular_momenta(lam, mu))}"
        )


def require_state(lam: int, mu: int, L: int, alpha: int, name: str) -> None:
    require_angular_momentum(lam, mu, L)
    if alpha not in alphas(lam, mu, L):
        raise ValueError(
            f"({lam},{mu}) has no state with {name} = {abridged(alpha)} at L = {L}; "
            f"there it has {name} = {listing(alphas(lam, mu, L))}"
        )


def span(mus: Sequence[int]) -> str:
    """Ascending values, the way --mu takes them."""
    consecutive = len(mus) > 2 and mus[-1] - mus[0] == len(mus) - 1
    return f"{mus[0]}..{mus[-1]}" if consecutive else ",".join(map(str, mus))


def listing(numbers: Iterable[int]) -> str:
    """Ascending integers, with the middle of a long arithmetic progression left out."""
    items = list(numbers)
    if len(items) <= 8:
        return ", ".join(map(str, items))
    steps = {b - a for a, b in pairwise(items[1:])}
    shown = [*items[:3], "...", items[-1]] if len(steps) == 1 else items
    return ", ".join(map(str, shown))
