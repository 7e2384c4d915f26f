"""The square root of a fraction too long for SymPy to handle as a power."""

from typing import Any

import sympy
from flint import fmpq, fmpz

from symbolic_bm.algebra.surds import Surd


class LongRoot(sympy.AtomicExpr):  # type: ignore[misc]
    """√(p/q), irrational, as one exact positive number whose square is p/q.

    SymPy tries to factor the n of its own sqrt(n) whenever that is multiplied, compared or
    printed. With thousands of digits, one such step takes minutes.
    """

    __slots__ = ("_square",)
    is_number = is_positive = is_algebraic = is_irrational = is_commutative = True
    _square: tuple[int, int]

    def __new__(cls, p: int, q: int) -> "LongRoot":
        root: LongRoot = super().__new__(cls)
        root._square = p, q
        return root

    def __getnewargs__(self) -> tuple[int, int]:
        return self._square

    def _hashable_content(self) -> tuple[int, int]:
        return self._square

    def _eval_power(self, exponent: Any) -> Any:
        if exponent.is_Integer:
            return sympy.Rational(*self._square) ** (exponent // 2) * (self if exponent % 2 else 1)
        return None

    def _eval_evalf(self, bits: int) -> Any:
        return sympy.sqrt(sympy.Rational(*self._square).evalf(bits // 3 + 5))

    def _sympystr(self, printer: Any) -> str:
        return f"({Surd(fmpq(*self._square))})"

    def _latex(self, printer: Any) -> str:
        return r"\sqrt{{\frac{{{}}}{{{}}}}}".format(*map(fmpz, self._square))

    def sort_key(self, order: Any = None) -> Any:
        return self.class_key(), (2, self._square), sympy.S.One.sort_key(), sympy.S.One
