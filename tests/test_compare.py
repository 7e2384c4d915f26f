"""A user's own formula against ours."""

from itertools import product

import pytest
import sympy
from support import FULL
from sympy import sqrt
from sympy.parsing.mathematica import parse_mathematica

import symbolic_bm as bm
from symbolic_bm.api import comparison

lam, L = sympy.Symbol("lambda", positive=True), sympy.Symbol("L", integer=True)
Y = 4 * (lam + L + 6) * (lam - L + 2) + 3 * (L + 2) * (L + 3)
Y_TILDE = 4 * (lam + L + 5) * (lam - L + 3) + (L + 2) * (L + 3)


def diagonal(factor):
    first = 12 * (L - 2) * (L - 1) * factor * (6 + L + lam) / Y
    return (first + 6 * (2 + lam) - L * (3 + 2 * lam + L * (15 + 2 * lam))) / (
        (1 + L) * (3 + 2 * L)
    )


def beside(inside=4 + L + lam, below=3 + 2 * L, y=Y_TILDE):
    root = sqrt(
        3 * (2 + lam) * (3 + lam) * inside * (3 - L + lam) * (L - 2) * (L - 1) * (3 + L) * (2 + L)
    )
    return -12 * root / (y * (1 + L) * below)


def ours(expression):
    return expression.xreplace({lam: bm.lam, L: bm.L})


def test_the_papers_misprint():
    form = bm.q(3, 1, 1, 0, "even")
    found = form.compare(diagonal(2 - L - lam))
    assert (found.verdict, found.correction) == ("misprint", (ours(2 - L - lam), ours(2 - L + lam)))
    assert (found.witness[:2], found.witness.ours) == ((8, 4), sympy.Rational(-3088, 341))
    assert not found
    assert str(form.compare(diagonal(2 - L + lam))) == "Equal on the domain."


@pytest.mark.parametrize(
    ("change", "wrong", "right"),
    [
        ({"inside": 5 + L + lam}, 5 + L + lam, 4 + L + lam),
        ({"below": 2 * L - 3}, 2 * L - 3, 2 * L + 3),
        ({"y": Y_TILDE + 1}, Y_TILDE + 1, Y_TILDE),
    ],
)
def test_one_factor_anywhere(change, wrong, right):
    found = bm.q(3, 1, 0, 0, "odd").compare(beside(**change))
    assert found.correction == (ours(wrong).expand(), ours(right).expand())


@pytest.mark.parametrize("factor", [1, -1, 1 / sqrt(8), -sqrt(5 / (16 * sympy.pi)), 0.5])
def test_a_constant(factor):
    found = bm.q(3, 1, 0, 0, "odd").compare(factor * beside())
    assert found.verdict == {1: "equal", -1: "sign"}.get(factor, "constant")
    assert (found.factor, found.is_proved) == (
        sympy.nsimplify(factor) if factor == 0.5 else factor,
        True,
    )


@pytest.mark.parametrize(
    "expression",
    [
        beside(5 + L + lam, 2 * L - 3),
        sympy.sin(L),
        0,
        1 / (L - 3),
        beside() * sqrt((L - 9) ** 2) / (L - 9),
    ],
)
def test_different_with_a_witness(expression):
    form = bm.q(3, 1, 0, 0, "odd")
    found = form.compare(expression)
    assert found.verdict == "different"
    assert found.witness.ours == form(*found.witness[:2]) != found.witness.yours


@pytest.mark.parametrize(
    ("quantity", "basis"),
    list(product(["reduced", "be2"], ["bm", "vergados"]))[:: 1 if FULL else 3],
)
def test_every_formula_is_provably_itself(quantity, basis):
    for form in bm.closed_forms(4, quantity=quantity, basis=basis)[:: 5 if FULL else 83]:
        assert str(form.compare(form.expr)) == "Equal on the domain.", repr(form)


def test_from_mathematica_and_on_a_row():
    form = bm.q(3, 0, 0, 1, at=2)
    assert form.compare(parse_mathematica("-6 Sqrt[mu lam]/(L + 1)"))
    assert form.compare(parse_mathematica("6 Sqrt[3 lam]/(lam + 3)")).verdict == "sign"


def test_what_is_seen_at_points_only_says_so():
    found = bm.q(3, 1, 0, 0, "odd").compare(beside() * (sympy.sin(L) ** 2 + sympy.cos(L) ** 2))
    assert (found.verdict, found.is_proved) == ("equal", False)


TINY = sympy.Rational(1, 10**70)


@pytest.mark.parametrize(
    ("factor", "found"),
    [
        (1 + sympy.Rational(1, 10**55), None),
        (-1 - TINY, None),
        (1 + sympy.pi * TINY, None),
        (sqrt(1 + TINY), None),
        (sympy.Float("1." + "0" * 29 + "1", 40), 1 + sympy.Rational(1, 10**30)),
    ],
)
def test_a_constant_too_near_1_to_be_seen(factor, found):
    form = bm.q(3, 1, 0, 0, "odd")
    result = form.compare(form.expr * factor)
    assert (result.verdict, result.factor, result.is_proved) == ("constant", found or factor, True)


@pytest.mark.parametrize("factor", [1 + L * TINY, 2 + L * TINY, 1 + sqrt(2) ** (2 * L) * TINY**99])
def test_a_difference_too_small_to_be_seen(factor):
    assert bm.q(3, 1, 0, 0, "odd").compare(beside() * factor).verdict == "different"


def test_a_difference_that_vanishes_at_every_point_tried(monkeypatch):
    monkeypatch.setattr(comparison, "_points", lambda domain: [(8, 5)])
    found = bm.q(3, 1, 0, 0, "odd").compare(beside() * (L**3 - 124))
    assert (found.verdict, found.witness) == ("different", None)


@pytest.mark.parametrize(
    "one", [(L**2 - 9) / ((L - 3) * (L + 3)), sympy.sin(1) ** 2 + sympy.cos(1) ** 2]
)
def test_one_in_disguise(one):
    """The first is 0/0 at L = 3."""
    assert str(bm.q(3, 1, 0, 0, "odd").compare(beside() * one)) == "Equal on the domain."


def test_two_roots_that_turn_imaginary_together_prove_nothing():
    """Their product is 1 at every point that is tried, and −1 above L = 5000."""
    found = bm.q(3, 1, 0, 0, "odd").compare(beside() * sqrt(5000 - L) * sqrt(1 / (5000 - L)))
    assert not found.is_proved


def test_bad_input():
    form = bm.q(3, 1, 0, 0, "odd")
    for given in ("L + 1", None, sympy.Eq(L, 1), sympy.eye(2)):
        with pytest.raises(TypeError, match="SymPy expression"):
            form.compare(given)
    with pytest.raises(ValueError, match="write out N, Y"):
        form.compare(sympy.Symbol("N") * sympy.Function("Y")(L))
