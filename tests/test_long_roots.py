"""Roots of hundreds and thousands of digits are ordinary SymPy."""

import pickle
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from support import FULL, exact, signed_square
from sympy.physics.wigner import clebsch_gordan

import symbolic_bm as bm


@pytest.mark.parametrize("k", [0, 2][: 1 + FULL])
def test_the_wigner_eckart_theorem_simplifies(k):
    irrep, L = bm.Irrep(100, 60), 60
    q, reduced = irrep.q(L, 15, 16, k), irrep.reduced(L, 15, 16, k)
    factor = clebsch_gordan(L, 2, L + k, L, 0, L) / sympy.sqrt(2 * (L + k) + 1)
    assert q == factor * reduced
    if k == 0:
        assert sympy.simplify(q - (reduced + 0 * bm.L) * factor) == 0
        assert sympy.simplify(q - sympy.Mul(reduced, factor)) == 0


@pytest.mark.parametrize("labels", [(40, 12, 13, 3, 2, 1), (1000, 24, 24, 6, 7, 2)][: 1 + FULL])
def test_printers(labels):
    value = bm.Irrep(*labels[:2]).q(*labels[2:])
    number = pytest.approx(float(value), rel=1e-15)
    for module in ("numpy", "scipy", "math", "mpmath"):
        assert float(sympy.lambdify([], value, module)()) == number
    assert float(sympy.ccode(value)) == number
    assert float(sympy.fcode(value).replace("d", "e")) == number
    assert sympy.mathematica_code(value).replace("Sqrt[", "sqrt(").replace("]", ")") == str(value)
    for text in (sympy.srepr(value), str(value)):
        copy = sympy.sympify(text)
        assert type(copy) is sympy.Mul
        assert copy == value
        assert value == copy
        assert hash(copy) == hash(value)
        assert sympy.latex(copy) == sympy.latex(value)
    assert sympy.expand((value + bm.L) * (value - bm.L)) == value**2 - bm.L**2
    assert (sympy.Matrix([[value]]) ** 2)[0] == value**2


def test_numbers_of_many_thousand_digits():
    irrep = bm.Irrep(10**6, 60)
    value = irrep.q(500_000, 15, 15, 1)
    assert signed_square(value) == exact("q", 10**6, 60, 500_000, 15, 15, 1)
    assert signed_square(value).numerator.bit_length() > 15_000
    assert float(value) ** 2 == pytest.approx(abs(float(signed_square(value))), rel=1e-14)
    assert value * value == value**2 == abs(value) ** 2 == (2 * value) ** 2 / 4
    assert (value > 0) == (float(value) > 0)
    assert value / value - 1 == value - pickle.loads(pickle.dumps(value)) == 0
    assert abs(value.evalf(60) ** 2 / value**2 - 1) < 1e-58
    assert "sqrt" in str(value)
    assert "sqrt" in sympy.latex(value)
    assert eval(sympy.srepr(value), vars(sympy).copy()) == value


def test_a_root_that_sympy_fails_to_factor():
    value = bm.Irrep(999_999, 2).coupling(3, 0, 0, 0, tensor=(0, 2), step=(0, -1), rank=0)
    form = bm.coupling(2, 0, 0, 0, "even", tensor=(0, 2), step=(0, -1), rank=0)
    assert value == form(999_999, 3) == pickle.loads(pickle.dumps(value))
    assert float(value) == pytest.approx(form.lambdify()(999_999, 3), rel=1e-15)
    assert float(value**2) == pytest.approx(float(2 * value * value) / 2, rel=1e-15)


EXACT = [3, np.int64(3), np.uint8(3), Fraction(2, 3), sympy.sqrt(6) / 5, sympy.pi, -2 * sympy.I]
ROUNDED = [2.5, np.float64(2.5), np.float32(0.5), Decimal("2.5"), mpmath.mpf(2.5), 1 + 2j]


@pytest.mark.parametrize("number", [*EXACT, *ROUNDED], ids=repr)
def test_no_product_with_a_number_factors_the_root(monkeypatch, number):
    value, honest = bm.Irrep(1000, 60).reduced(200, 20, 21, 2), sympy.Integer._eval_power

    def short_roots_only(base, exponent):
        assert base.p.bit_length() < 1500
        return honest(base, exponent)

    assert value.args[1].base.p.bit_length() > 1500
    monkeypatch.setattr(sympy.Integer, "_eval_power", short_roots_only)
    x, y = float(value), complex(number)
    found = [value * number, number * value, value / number, number / value]
    assert list(map(complex, found)) == pytest.approx([x * y, x * y, x / y, y / x], rel=1e-14)
    assert {item.has(sympy.Float) for item in found} == {any(number is n for n in ROUNDED)}


@pytest.mark.parametrize(
    "number", [*EXACT, *ROUNDED[:3], sympy.sqrt(5 / sympy.pi) / 4, 2 ** sympy.Rational(1, 3)]
)
def test_a_product_with_a_shorter_root_is_sympys_own(number):
    value = bm.Irrep(40, 12).q(13, 3, 2, 1)
    plain = sympy.Mul(*value.args)
    assert type(value) is not type(plain)
    assert (value * number, value / number) == (plain * number, plain / number)


def test_a_product_keeps_the_digits_of_a_long_float():
    value = bm.Irrep(1000, 60).reduced(200, 20, 21, 2)
    assert abs((value * sympy.Float(2, 50)) ** 2 / value**2 - 4) < 1e-48


def test_no_question_about_a_long_root_factors_it(monkeypatch):
    value = bm.Irrep(10**6, 60).q(500_000, 15, 15, 1)
    monkeypatch.setattr(sympy.Integer, "_eval_power", None)
    assert (value.is_integer, value.is_zero, value.is_rational) == (False, False, False)
    assert (value.is_even, value.is_finite) == (False, True)
    assert value.is_positive == (-value).is_negative == (float(value) > 0)
