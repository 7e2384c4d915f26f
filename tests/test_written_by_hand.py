"""The habits of a person that the printed formulas keep, and that they change no value."""

import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symbolic_bm.algebra.factors import Plain
from symbolic_bm.algebra.polynomials import LAM, L
from symbolic_bm.algebra.products import ratio
from symbolic_bm.algebra.radicals import Radical
from symbolic_bm.notation.collecting import collected
from symbolic_bm.notation.expressions import FOR_ELEMENTS
from symbolic_bm.notation.infix import PYTHON
from symbolic_bm.notation.spelling import LAMBDA, plus

THREE = L * 0 + 3


@pytest.mark.parametrize(
    ("poly", "text"),
    [
        (2 * (LAM + 3) * (2 * LAM + 7) - L * (2 * LAM + L + 9), "2(lam+3)(2lam+7)-L(2lam+L+9)"),
        (2 * LAM * (2 * LAM - L + 5) - 3 * (L - 1) * (L + 4), "2lam(2lam-L+5)-3(L-1)(L+4)"),
        ((LAM + 1) * (LAM + 2) * (LAM + 5) + LAM * L**3 + L, "(lam+1)(lam+2)(lam+5)+L+lamL3"),
    ],
)
def test_a_quadratic_is_nested_and_lambda_precedes_L(poly, text):
    assert re.sub("[* ]", "", PYTHON.write(collected(Plain(poly)))) == text


@settings(max_examples=60)
@given(st.lists(st.integers(-9, 9), min_size=5, max_size=5), st.integers(-3, 3))
def test_a_quadratic_keeps_its_value(coefficients, shift):
    monomials = LAM**2, L**2, LAM, L, 1
    poly = sum((c * m for c, m in zip(coefficients, monomials, strict=True)), start=3 * LAM * L)
    written = PYTHON.write(collected(Plain(poly), plus(LAMBDA, shift)))
    assert eval(written, {"lam": 10007, "L": 101}) == poly(10007 + shift, 101)


@pytest.mark.parametrize(
    ("body", "text"),
    [
        (Radical(-ratio([L, L + 1, 2 * LAM + 3], [THREE])), "-(2*lam+3)*L*(L+1)/3"),
        (Radical(ratio([L, 2 * LAM + 3], [L + 1])), "L*(2*lam+3)/(L+1)"),
        (Radical(ratio([THREE, LAM, LAM + 1, L, L + 1])), "3*lam*(lam+1)*L*(L+1)"),
        (Radical(-ratio([L], [L + 1]), (), ratio([LAM], [THREE])), "-L*sqrt(3*lam)/(3*(L+1))"),
        (Radical(ratio([L]), (), ratio([LAM], [THREE])), "L*sqrt(lam/3)"),
    ],
)
def test_L_stays_with_its_brackets_and_a_number_opens_no_second_fraction(body, text):
    assert PYTHON.write(FOR_ELEMENTS.radical(body)) == text
    value = eval(text, {"lam": 11, "L": 5, "sqrt": math.sqrt})
    assert value == pytest.approx(float(body.value(11, 5)), rel=1e-14)
