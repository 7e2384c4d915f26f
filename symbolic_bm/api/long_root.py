"""Exact numbers a√n as SymPy expressions, however many digits they have."""

import numbers
from contextlib import suppress
from functools import cmp_to_key
from typing import Any

import sympy
from flint import fmpq
from sympy.core.assumptions import StdFactKB
from sympy.core.evalf import prec_to_dps
from sympy.printing.pycode import SymPyPrinter

from symbolic_bm import locks
from symbolic_bm.algebra.surds import Surd
from symbolic_bm.api.ordinary import OrdinaryProduct

_BITS_OF_A_MACHINE_INTEGER = 63
_BITS_THAT_SYMPY_FACTORS_QUICKLY = 1500
_NOT_FINITE = (sympy.oo, -sympy.oo, sympy.zoo, sympy.nan, sympy.Order)


def rational(number: fmpq) -> sympy.Expr:
    return sympy.Rational(int(number.p), int(number.q))


def of_surd(number: Surd) -> sympy.Expr:
    """The number as a SymPy expression a*sqrt(n)."""
    front, radicand = number.parts()
    if radicand.bit_length() <= _BITS_THAT_SYMPY_FACTORS_QUICKLY:
        # SymPy 1.14 raises on a product of two close composite numbers, which large λ can give.
        with locks.FACTORING, suppress(ValueError):
            plain = rational(front) * sympy.sqrt(int(radicand))
            is_short = radicand.bit_length() <= _BITS_OF_A_MACHINE_INTEGER
            return plain if is_short or not plain.is_Mul else LongSurd.of(*plain.args)
    return _restored(rational(front), sympy.Integer(int(radicand)))


def _as_number(value: Any) -> sympy.Expr | None:
    """A finite number of any library as SymPy's own, and None for anything else."""
    if isinstance(value, numbers.Number) and not isinstance(value, sympy.Basic):
        with suppress(sympy.SympifyError):
            value = sympy.sympify(value, strict=True)
    is_number = isinstance(value, sympy.Expr) and value.is_number and value.is_commutative
    return value if is_number and not value.has(*_NOT_FINITE) else None


def _as_surd(number: sympy.Expr) -> Surd | None:
    """The number as a surd, or None if it is no fraction times the root of a fraction."""
    front, root = number.as_coeff_Mul()
    radicand = root.base if root.is_Pow and root.exp is sympy.S.Half else root
    if front.is_Rational and radicand.is_Rational and radicand.p > 0:
        return Surd.of(fmpq(front.p, front.q), fmpq(radicand.p, radicand.q))
    return None


def _product(surd: Surd, number: sympy.Expr) -> sympy.Expr:
    """surd · number as SymPy would form it, but without trying to factor the surd's root."""
    others = []
    for factor in sympy.Mul.make_args(number):
        if part := _as_surd(factor):
            surd *= part
        else:
            others.append(factor)
    exact, rest = of_surd(surd), sympy.Mul(*others)
    if not others:
        return exact
    if not isinstance(exact, LongSurd) or any(o.is_Pow and o.base.is_Rational for o in others):
        return sympy.Mul(exact, rest)  # another root may join this one, as SymPy sees fit
    front, root = exact.args
    digits = [prec_to_dps(value._prec) for value in rest.atoms(sympy.Float)]
    if digits and root.base.p.bit_length() > _BITS_THAT_SYMPY_FACTORS_QUICKLY:
        return exact.evalf(max(15, *digits)) * rest  # a root left in it would slow every next step
    coefficient, rest = rest.as_coeff_Mul()
    if coefficient.is_zero:
        return sympy.S.Zero
    in_sympys_order = sorted(
        [root, *sympy.Mul.make_args(rest)], key=cmp_to_key(sympy.Basic.compare)
    )
    factors = (factor for factor in (front * coefficient, *in_sympys_order) if factor != 1)
    return sympy.Mul(*factors, evaluate=False)


class LongSurd(OrdinaryProduct):
    """The product a*sqrt(n), where n is too long for a machine integer.

    It equals SymPy's own product, and only takes short cuts. SymPy tries to factor n whenever the
    root is multiplied, which takes minutes at 10,000 digits, and would print n into numerical code,
    where it overflows.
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
        number = _as_number(other)
        return self.ordinary() * other if number is None else _product(self._surd(), number)

    def __rmul__(self, other: Any) -> Any:
        return other * self.ordinary() if _as_number(other) is None else self * other

    def __truediv__(self, other: Any) -> Any:
        number = _as_number(other)
        if number is None or (number.is_Number and number.is_zero):
            return self.ordinary() / other
        if divisor := _as_surd(number):
            return of_surd(self._surd() * Surd(1 / divisor.signed_square))
        return self * (1 / number)

    def __rtruediv__(self, other: Any) -> Any:
        number = _as_number(other)
        if number is None:
            return other / self.ordinary()
        return _product(Surd(1 / self._surd().signed_square), number)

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
    """front·√radicand, left as it stands. Stored pickles name this function."""
    root = sympy.Pow(radicand, sympy.S.Half, evaluate=False)
    # Else SymPy, which tries its rules in a random order, may factor the radicand to find a sign.
    facts = {"irrational": True, "algebraic": True}
    root._assumptions = StdFactKB(facts | {"positive": True})
    if front == 1:
        return root
    whole = LongSurd.of(front, root)
    whole._assumptions = StdFactKB(facts | {"positive": bool(front > 0)})
    return whole


class LongRoot:
    """What pickles of version 0.1 hold for √(p/q)."""

    def __new__(cls, p: int, q: int) -> Any:
        return of_surd(Surd(fmpq(p, q)))
