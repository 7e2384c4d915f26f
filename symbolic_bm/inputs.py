"""The limits on what users ask for, and refusals that name their cause."""

import operator
from collections.abc import Iterable, Sequence
from itertools import pairwise
from numbers import Rational, Real
from typing import SupportsFloat, TypeVar

from symbolic_bm import labels
from symbolic_bm.bases import BY_NAME, BY_PHASE, Basis
from symbolic_bm.errors import InputError

MAX_LAMBDA = 10**6
MAX_MU_NUMBERS = 200
MAX_MU_FORMULAS = 40
MAX_MU_BASIS = 36
"""The largest μ for the matrices of Step 5 in closed form, whose memory grows as μ⁷."""
MAX_TENSOR = 60
"""The largest λ2 + μ2 for exact coupling coefficients."""
MAX_SIZE_CLOSED_COUPLINGS = 12
"""The largest μ + λ2 + μ2 for the closed forms that the recursion gives."""
MAX_MU_GENERATED = 24
MAX_MU_VERIFIED_FORMULAS = 32
MAX_MU_CODE = 11
MAX_MU_ROTATED = 24
"""The largest min(λ, μ) for Draayer's basis in floating point."""
MAX_DIMENSION_OPERATORS = 250_000
MAX_DIMENSION_SPECTRUM = 60_000
MAX_ENTRIES_OF_BANDS = 4_200_000
MAX_LEVELS = 10**9
MAX_LEVELS_DRAWN = 100
MAX_TABLE_LINES = 2_000_000
MAX_TABLE_BYTES = 300 * 10**6
MAX_COUPLING = 1e100

Choice = TypeVar("Choice", bound=str)


def integer(name: str, value: object) -> int:
    """A Python, NumPy or SymPy integer as an `int`."""
    if not isinstance(value, bool):
        try:
            return operator.index(value)  # type: ignore[arg-type]
        except TypeError:
            pass
    raise TypeError(f"{name} must be an integer, not {value!r}")


def whole(name: str, value: object) -> int:
    """An `int` from an integer, or from a float such as the 3.0 that a data file gives."""
    if isinstance(value, Real) and not isinstance(value, Rational):
        if not float(value).is_integer():
            raise InputError(f"{name} must be a whole number, not {value}")
        return int(float(value))
    return integer(name, value)


def bounded(name: str, value: object, lowest: int, highest: int, purpose: str = "") -> int:
    number = integer(name, value)
    if not lowest <= number <= highest:
        scope = f" for {purpose}" if purpose else ""
        allowed = f"between {lowest} and {highest}" if lowest != highest else lowest
        raise InputError(f"{name} must be {allowed}{scope}, not {abridged(number)}")
    return number


def coupling(name: str, value: object) -> float:
    """The strength of a term of a Hamiltonian as a `float`. It must be real and finite."""
    # NumPy turns its complex numbers, truth values and strings into floats.
    kind = getattr(getattr(value, "dtype", None), "kind", "f")
    refusal = TypeError(f"{name} must be a real number, not {type(value).__name__}")
    is_one_real = kind in "iuf" and not getattr(value, "shape", None)
    if not is_one_real or isinstance(value, bool) or not isinstance(value, SupportsFloat):
        raise refusal
    try:
        number = float(value)
    except TypeError:
        raise refusal from None
    except OverflowError:
        number = float("inf")
    if not abs(number) <= MAX_COUPLING:
        raise InputError(f"{name} must be finite, and at most {MAX_COUPLING} in size, not {number}")
    return number


def abridged(number: int) -> str:
    """An integer as text for a message, or words if it is very long: Python may refuse those."""
    return str(number) if abs(number) < 10**30 else "a number of over 30 digits"


def one_of(name: str, value: object, choices: tuple[Choice, ...]) -> Choice:
    for choice in choices:
        if isinstance(value, str) and value == choice:
            return choice
    raise InputError(f"{name} must be {' or '.join(map(repr, choices))}, not {value!r}")


def checked_irrep(lam: object, mu: object) -> tuple[int, int]:
    return (
        bounded("lambda", lam, 0, MAX_LAMBDA),
        bounded("mu", mu, 0, MAX_MU_NUMBERS, "exact numbers"),
    )


def checked_formula_mu(mu: object) -> int:
    return bounded("mu", mu, 0, MAX_MU_FORMULAS, "closed forms")


def require_basis_matrices(mu: int) -> None:
    bounded("mu", mu, 0, MAX_MU_BASIS, "the matrices of the basis")


def require_code(mu: int, quantity: str) -> None:
    if quantity not in (*labels.QUANTITIES_OF_Q, "coupling"):
        raise InputError(f"there is code for q, reduced and be2, and none for {quantity}")
    if mu > MAX_MU_CODE and quantity == "coupling":
        raise InputError(
            f"above mu = {MAX_MU_CODE} in either irrep the formulas may lose digits or overflow in"
            " floating point: use the exact numbers, from values --tensor or Irrep.coupling"
        )
    if mu > MAX_MU_CODE:
        raise InputError(
            f"above mu = {MAX_MU_CODE} the formulas may lose digits or overflow in floating point:"
            " use an evaluator, from codegen or bm.evaluator, which serves every mu"
        )


def checked_highest_L(lam: int, mu: int, max_L: object) -> int:
    """The L up to which bands are solved. It is limited, since all blocks are held at once."""
    highest = min(whole("max_L", max_L), lam + mu)
    if highest < 0:
        raise InputError(f"max_L must not be negative, unlike {abridged(highest)}")
    if highest < next(labels.angular_momenta(lam, mu)):
        raise InputError(f"({lam},{mu}) has no state with L <= {highest}")
    most = MAX_ENTRIES_OF_BANDS // max(min(lam, mu) // 2 + 1, 10) ** 2 - 1
    return highest if highest <= most else bounded("max_L", highest, 0, most, f"({lam},{mu})")


def require_dimension(lam: int, mu: int, limit: int, purpose: str) -> None:
    size = labels.dimension(lam, mu)
    if size > limit:
        raise InputError(f"({lam},{mu}) has dimension {size}; the limit for {purpose} is {limit}")


def require_parity(mu: int, parity: labels.Parity) -> None:
    if not labels.general_alphas(mu, parity):
        raise InputError(f"mu = {mu} has no state with lambda - L {parity}; there it is even")


def require_angular_momentum(lam: int, mu: int, L: int) -> None:
    if not labels.alphas(lam, mu, L):
        raise InputError(
            f"({lam},{mu}) has no state with L = {abridged(L)}; "
            f"it has L = {listing(labels.angular_momenta(lam, mu))}"
        )


def require_state(lam: int, mu: int, L: int, label: int, name: str, basis: Basis) -> None:
    require_angular_momentum(lam, mu, L)
    if label not in basis.labels(lam, mu, L):
        raise InputError(
            f"({lam},{mu}) has no state with {name} = {abridged(label)} at L = {L}; "
            f"there it has {name} = {listing(basis.labels(lam, mu, L))}"
        )


def checked_basis(name: object, phase: object = None) -> Basis:
    basis = BY_NAME[one_of("basis", name, tuple(BY_NAME))]
    if phase is None:
        return basis
    if basis.phase is None:
        raise InputError(f"phase belongs to the basis 'bm' alone: {name!r} fixes its own signs")
    return BY_PHASE[one_of("phase", phase, labels.PHASES)]


def checked_formula_basis(name: object, phase: object = None) -> Basis:
    basis = checked_basis(name, phase)
    if basis.rotated:
        raise InputError(
            f"the basis {name!r} has no closed forms: use {basis.tridiagonal.name!r}, which has"
            " the same states up to L = lambda + 1"
        )
    return basis


def span(mus: Sequence[int]) -> str:
    """Ascending values as text, the way --mu takes them: 0..8 or 0,2,4."""
    consecutive = len(mus) > 2 and mus[-1] - mus[0] == len(mus) - 1
    return f"{mus[0]}..{mus[-1]}" if consecutive else ",".join(map(str, mus))


def listing(numbers: Iterable[int]) -> str:
    """Ascending integers as text, with the middle of a long arithmetic progression left out."""
    items = list(numbers)
    if len(items) <= 8:
        return ", ".join(map(str, items))
    steps = {b - a for a, b in pairwise(items[1:])}
    shown = [*items[:3], "...", items[-1]] if len(steps) == 1 else items
    return ", ".join(map(str, shown))
