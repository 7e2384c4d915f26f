"""Exact numbers a√n as SymPy expressions, however many digits they have."""

from contextlib import suppress
from typing import Any

import sympy
from flint import fmpq
from sympy.core.assumptions import StdFactKB
from sympy.printing.pycode import SymPyPrinter

from symbolic_bm import locks
from symbolic_bm.algebra.surds import Surd
from symbolic_bm.api.ordinary import OrdinaryProduct

_BITS_OF_A_MACHINE_INTEGER = 63
_BITS_THAT_SYMPY_FACTORS_QUICKLY = 1500


def rational(number: fmpq) -> sympy.Expr:
    return sympy.Rational(int(number.p), int(number.q))


def of_surd(number: Surd) -> sympy.Expr:
    front, radicand = number.parts()
    if radicand.bit_length() <= _BITS_THAT_SYMPY_FACTORS_QUICKLY:
        # SymPy 1.14 raises on a product of two close composite numbers, which large λ can give.
        with locks.FACTORING, suppress(ValueError):
            plain = rational(front) * sympy.sqrt(int(radicand))
            is_short = radicand.bit_length() <= _BITS_OF_A_MACHINE_INTEGER
            return plain if is_short or not plain.is_Mul else LongSurd.of(*plain.args)
    return _restored(rational(front), sympy.Integer(int(radicand)))


def _as_surd(number: Any) -> Surd | None:
    if not isinstance(number, sympy.Expr):
        return Surd(fmpq(number * abs(number))) if type(number) is int else None
    front, root = number.as_coeff_Mul()
    radicand = root.base if root.is_Pow and root.exp is sympy.S.Half else root
    if front.is_Rational and radicand.is_Rational and radicand.p > 0:
        return Surd.of(fmpq(front.p, front.q), fmpq(radicand.p, radicand.q))
    return None


class LongSurd(OrdinaryProduct):
    """a*sqrt(n), where n is too long for a machine.

    It only takes short cuts. SymPy tries to factor n whenever the root is multiplied, which takes
    minutes at 10,000 digits, and would print n into numerical code, where it overflows.
    """

    __slots__ = ()
    # Ahead of numbers, for the short cuts, but behind matrices and polynomials, which have 10.001.
    _op_priority = sympy.Expr._op_priority + 1e-6

    def _surd(self) -> Surd:
        front, root = self.args
        return Surd.of(fmpq(front.p, front.q), fmpq(root.base.p))

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        front, root = self.args
        return _restored, (front, root.base)

    def __mul__(self, other: Any) -> Any:
        factor = _as_surd(other)
        return self.ordinary() * other if factor is None else of_surd(self._surd() * factor)

    def __rmul__(self, other: Any) -> Any:
        return other * self.ordinary() if _as_surd(other) is None else self * other

    def __truediv__(self, other: Any) -> Any:
        factor = _as_surd(other)
        if factor is None or not factor.signed_square:
            return self.ordinary() / other
        return of_surd(self._surd() * Surd(1 / factor.signed_square))

    def __rtruediv__(self, other: Any) -> Any:
        if _as_surd(other) is None:
            return other / self.ordinary()
        return of_surd(Surd(1 / self._surd().signed_square)) * other

    def __neg__(self) -> Any:
        return self * -1

    def __abs__(self) -> Any:
        return -self if self.args[0] < 0 else self

    def as_real_imag(self, deep: bool = True, **hints: Any) -> Any:
        return self, sympy.S.Zero

    def _eval_evalf(self, bits: int) -> Any:
        return self.ordinary().evalf(bits // 3 + 5)

    def _rounded(self, printer: Any) -> Any:
        return printer._print(sympy.Float(float(self._surd()), 17))

    _ccode = _cxxcode = _fcode = _numpycode = _rounded

    def _pythoncode(self, printer: Any) -> Any:
        if not isinstance(printer, SymPyPrinter):
            return self._rounded(printer)
        sympify = printer._module_format("sympy.sympify")
        return f"{sympify}({self._sympyrepr(printer)!r})"

    # These go through FLINT or hexadecimals, since Python prints no integer of over 4,300 digits.
    def _sympystr(self, printer: Any) -> str:
        return str(self._surd())

    def _mcode(self, printer: Any) -> str:
        return str(self._surd()).replace("sqrt(", "Sqrt[").replace(")", "]")

    def _latex(self, printer: Any) -> str:
        front, radicand = self._surd().parts()
        above = "" if abs(front.p) == 1 else f"{abs(front.p)} "
        size = rf"{above}\sqrt{{{radicand}}}"
        return "- " * (front < 0) + (size if front.q == 1 else rf"\frac{{{size}}}{{{front.q}}}")

    def _sympyrepr(self, printer: Any) -> str:
        front, root = self.args
        power = f"Pow(Integer({root.base.p:#x}), Rational(1, 2), evaluate=False)"
        return f"Mul(Rational({front.p:#x}, {front.q:#x}), {power}, evaluate=False)"


def _restored(front: sympy.Expr, radicand: sympy.Expr) -> sympy.Expr:
    root = sympy.Pow(radicand, sympy.S.Half, evaluate=False)
    # Else SymPy, which tries its rules in a random order, may factor the radicand to find a sign.
    root._assumptions = StdFactKB({"positive": True, "irrational": True, "algebraic": True})
    return root if front == 1 else LongSurd.of(front, root)


class LongRoot:
    """What pickles of version 0.1 hold for √(p/q)."""

    def __new__(cls, p: int, q: int) -> Any:
        return of_surd(Surd(fmpq(p, q)))
