"""The factors of a product: polynomials that are written out, and uses of named ones."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, TypeAlias

from flint import fmpq, fmpz, fmpz_poly

from symbolic_bm.algebra.polynomials import LAM, L, Poly, by_powers, integer_terms, ring

SQUARED_PLANE = ring("s", "L")


class Plain:
    """A polynomial with coprime integer coefficients. Unlike python-flint's, it can be hashed."""

    def __init__(self, poly: Poly) -> None:
        self.poly = poly
        self.terms = integer_terms(poly)
        self.degree = int(poly.total_degree())
        self._hash = hash(self.terms)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Plain)
            and self.terms == other.terms
            and self.poly.context() is other.poly.context()
        )

    def __repr__(self) -> str:
        return f"Plain({self.poly})"

    @cached_property
    def linear(self) -> tuple[int, int, int]:
        """(a, b, c) of aλ + bL + c."""
        coefficients = dict(self.terms)
        a, b, c = (coefficients.get(monomial, 0) for monomial in ((1, 0), (0, 1), (0, 0)))
        return a, b, c

    @cached_property
    def order(self) -> tuple[int, ...]:
        """The steady order of printing: λ + c, then L + c, 2L + c, λ − L + c, λ + L + c."""
        varying = [(exponents, c) for exponents, c in self.terms if any(exponents)]
        return (
            self.degree,
            len(varying),
            *(n for exponents, c in varying for n in (*(-e for e in exponents), c)),
            len(varying) < len(self.terms),
            self.terms[-1][1],
        )

    def value(self, lam: int, L: int) -> fmpq:
        return self.poly(lam, L)


class Name(NamedTuple):
    letter: str
    tilde: bool
    subscript: tuple[int, ...]

    @property
    def identifier(self) -> str:
        """The name in a program: Yt_4_1 for Ỹ_{4,1}."""
        return "_".join([self.letter + "t" * self.tilde, *map(str, self.subscript)])


def _shifted(rows: Iterable[list[Any]], by: int) -> list[fmpz_poly]:
    """p(x + by) for each p(x), which is given as a row of coefficients."""
    return [fmpz_poly(row)(fmpz_poly([by, 1])) for row in rows]


@dataclass(frozen=True)
class Named:
    """A polynomial in s = (λ + offset)² and L that is positive wherever a formula uses it.

    Its coefficients are integers. Its name and offset identify it: two threads may each derive a
    copy.
    """

    name: Name
    offset: int
    body: Poly = field(compare=False)

    @property
    def degree(self) -> int:
        """The higher of its degrees in λ and in L."""
        in_s, in_L = self.body.degrees()
        return int(max(2 * in_s, in_L))

    def is_plainly_positive(self, lam: int, L: int) -> bool:
        """Whether its coefficients prove it positive at (lam + a + b, L + b) for all a, b ≥ 0.

        They do if, in powers of a and b, the constant is positive and no other is negative. Three
        shifts in one variable give them, three times faster than the substitution in `at`.
        """
        terms = list(self.body.terms())
        powers = range(max(2 * of_s + of_L for (of_s, of_L), _ in terms) + 1)
        # The coefficients, by the powers of λ + offset and of L.
        table = [[fmpz(0)] * len(powers) for _ in powers]
        for (of_s, of_L), coefficient in terms:
            table[2 * of_s][of_L] = coefficient.p
        # First the shift in L, and then that in λ: in_t[m][n] is the coefficient of b^m t^n.
        in_b = _shifted(table, L)
        in_t = _shifted(([row[m] for row in in_b] for m in powers), lam + self.offset)
        # The terms of one degree are a polynomial in t/b. With t = a + b, that is a/b + 1.
        by_degree = ([in_t[degree - n][n] for n in range(degree + 1)] for degree in powers)
        in_a = _shifted(by_degree, 1)
        return in_a[0][0] > 0 and all(min(part.coeffs(), default=0) >= 0 for part in in_a)

    def at(self, lam: Poly, L: Poly) -> Poly:
        # Horner's rule in s is many times faster than python-flint's compose.
        square, result = (lam + self.offset) ** 2, lam * 0
        for coefficient in reversed(by_powers(self.body, 0)):
            result = result * square + coefficient.compose(square, L)
        return result

    @lru_cache(maxsize=512)  # noqa: B019 (the named polynomials live as long as the process)
    def value(self, lam: int, L: int) -> fmpq:
        return self.body((lam + self.offset) ** 2, L)


@dataclass(frozen=True)
class Call:
    """Y(λ + lam_shift, L + shift), with λ for L in a band-end row."""

    named: Named
    shift: int = 0
    band_end: bool = False
    lam_shift: int = 0

    def arguments(self, lam: Any, L: Any) -> tuple[Any, Any]:
        return lam + self.lam_shift, (lam if self.band_end else L) + self.shift

    @property
    def degree(self) -> int:
        return self.named.degree

    @property
    def poly(self) -> Poly:
        return _written_out(self)

    @property
    def order(self) -> tuple[int, ...]:
        letter, tilde, subscript = self.named.name
        return (10**9, ord(letter), self.shift, tilde, *subscript, self.lam_shift)

    def value(self, lam: int, L: int) -> fmpq:
        return self.named.value(*self.arguments(lam, L))


@lru_cache(maxsize=256)
def _written_out(call: Call) -> Poly:
    return call.named.at(*call.arguments(LAM, L))


class Opaque:
    """A factor that is only ever multiplied and cancelled."""

    @property
    def order(self) -> tuple[int, ...]:
        raise NotImplementedError

    @property
    def poly(self) -> Poly:
        raise TypeError(f"{self} is not a polynomial")

    def value(self, lam: int, L: int) -> fmpq:
        return self.poly(lam, L)


Factor: TypeAlias = Plain | Call | Opaque
