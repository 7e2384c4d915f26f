"""Formulas are shown in the shortest of their equal forms, and no name of a release is lost."""

import json
import re

import pytest
import sympy
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st
from support import FULL, ROOT

import symbolic_bm as bm
from symbolic_bm.algebra.factors import Plain
from symbolic_bm.algebra.polynomials import LAM, PLANE, L
from symbolic_bm.algebra.products import ONE, as_product, factored, unfactored
from symbolic_bm.algebra.radicals import Radical, as_one_fraction
from symbolic_bm.api.selection import checked_couplings, checked_keys
from symbolic_bm.bases import PUBLISHED, VERGADOS
from symbolic_bm.derivation.one_mu import fixed_mu
from symbolic_bm.notation.collecting import collected
from symbolic_bm.notation.infix import PYTHON
from symbolic_bm.notation.shortest_form import shortest_form

COUPLING = {"tensor": (2, 0), "step": (-2, 2)}


@pytest.mark.parametrize(
    ("form", "start"),
    [
        (
            lambda: bm.coupling(0, 0, 1, 2, "even", **COUPLING),
            r"-\sqrt{\frac{(L+1)(L+2)(\lambda-L)(\lambda-L-2)}{(2L+3)(2L+5)Y_2(\lambda-2,L+2)}}",
        ),
        (lambda: bm.reduced(2, 2, 2, 1, "even", basis="vergados"), r"2(2\lambda-L+4)\sqrt{"),
        (
            lambda: bm.reduced(2, 0, 0, 2, "even", basis="vergados"),
            r"[2(\lambda+1)(\lambda+2)-L(L+3)]\sqrt{",
        ),
        (
            lambda: bm.reduced(2, 1, 1, 0, "even"),
            r"-\biggl[2\lambda+5+\frac{6(L-1)(L+2)}{Y_2(\lambda,L)}\biggr]\sqrt{",
        ),
    ],
)
def test_what_one_would_simplify_by_hand(form, start):
    assert form().latex().split("=")[1].startswith(start)


def test_expr_and_json_are_short_too(cli):
    options = "--mu 0 --tensor 2,0 --step -2,2 --rank 2 -k 2 -j 1 --format json"
    (record,) = json.loads(cli(f"formulas {options}"))["formulas"]
    assert record["expression"].startswith("-sqrt(")
    sign, root = bm.coupling(0, 0, 1, 2, "even", **COUPLING).expr.args
    assert (sign, root.exp) == (-1, sympy.S.Half)
    bracket = 2 * ((bm.lam + 1) * (bm.lam + 2)) - bm.L * (bm.L + 3)
    assert bracket in bm.reduced(2, 0, 0, 2, "even", basis="vergados").expr.args


def test_large_mu_keeps_its_terms_and_tries_nothing_else():
    formula = bm.q(10, 2, 2, 1, "even")._formula
    assert formula.equal_forms == formula.forms
    assert len(shortest_form(formula).terms) == 3


def test_a_fixed_L_takes_either_form():
    low, high = (
        fixed_mu.formula("q", *checked_keys(6, PUBLISHED, "q", None, "even", 2, 2, 2, L=momentum))
        for momentum in (2, 1000)
    )
    assert not shortest_form(low).terms
    assert shortest_form(high).terms


def test_a_name_cancels_against_its_polynomial():
    (call,) = bm.q(2, 0, 1, 0, "even")._formula.forms[0].calls()
    name, other = as_product(call), factored(LAM**2 + L + 1)
    body = Radical(unfactored(call.poly * other.expanded()), (), name**-1)
    assert as_one_fraction(body, lambda factor: True) == Radical(other, (), name)
    assert as_one_fraction(Radical(factored(call.poly) / name), lambda _: True) == Radical(ONE)


@pytest.mark.parametrize("basis", [PUBLISHED, VERGADOS], ids=["bm", "vergados"])
@pytest.mark.parametrize(
    "kind", ["reduced", "be2", "x4", *["q", "x3", (2, 0), (0, 2)] * FULL], ids=str
)
def test_all_forms_are_equal_at_the_edges_of_the_domain(kind, basis):
    """A 0/0 raises an error here, and a factor on the wrong side of the root changes a sign."""
    is_tensor, compared = isinstance(kind, tuple), 0
    quantity = "coupling" if is_tensor else kind
    for mu in range(8) if FULL else (2, 4):
        couplings = list(checked_couplings(None, mu, kind)) if is_tensor else None
        for fixed in (None, 0, 2, 5) if FULL else (None, 4):
            if fixed == 0 and (mu % 2 or quantity != "coupling"):
                continue
            keys = checked_keys(mu, basis, quantity, couplings, L=fixed)
            for formula in fixed_mu.table(quantity, keys):
                domain, (first, *others) = formula.key.domain, formula.equal_forms
                for lam in range(domain.lowest_lam, domain.lowest_lam + 4):
                    for momentum in range(domain.lowest_L, lam + domain.reach + 1):
                        for form in others if domain.contains(lam, momentum) else ():
                            assert form.value(lam, momentum) == first.value(lam, momentum)
                            compared += 1
    assert compared > 50


@pytest.mark.parametrize(
    ("poly", "text"),
    [
        (3 * (LAM - 1) * (LAM - 3) - L * (L + 4), "3*(lam-3)*(lam-1) - L*(L+4)"),
        (LAM * (L * (L + 1)) ** 2 + LAM**2 - 1, "(lam-1)*(lam+1) + lam*L**2*(L+1)**2"),
        (5 * L**2 + 5 * L - 6, "5*L*(L+1) - 6"),
        ((LAM + 7) ** 4 + 1, "(lam+7)**4 + 1"),
        ((LAM + 4) * (L + 3) - 4, "(lam+4)*(L+3) - 4"),
    ],
)
def test_a_polynomial_as_a_person_writes_it(poly, text):
    assert PYTHON.write(collected(Plain(poly))) == text


@given(
    st.dictionaries(st.tuples(st.integers(0, 3), st.integers(0, 3)), st.integers(-9, 9)),
    st.integers(-5, 5),
    st.sampled_from([L, L * L, L * (L + 1), L * (L - 3)]),
)
def test_a_spelling_keeps_the_value(terms, shift, second):
    poly = PLANE.from_dict(terms).compose(LAM + shift, second) + LAM**4 * second
    written = PYTHON.write(collected(Plain(poly)))
    assert fmpq(eval(written, {"lam": 10007, "L": 101})) == poly(10007, 101)


def released_names():
    """Commands, each with the labels, polynomials or functions that some release wrote for it."""
    lines = (ROOT / "tests/released/names.txt").read_text().splitlines()
    return [line.split(": ") for line in lines if not line.startswith("#")]


@pytest.mark.parametrize(
    ("options", "names"),
    released_names() if FULL else [row for row in released_names() if "-k" in row[0]][::6],
    ids=lambda text: text[:60],
)
def test_every_name_of_a_release_is_still_written(cli, options, names):
    text = cli(f"formulas {options}")
    written = re.findall(r'\\label\{([^}]*)\}|"name": "(\w+)"|\ndef (\w+)', text)
    assert set(names.split()) <= {"".join(groups) for groups in written}


def test_a_number_is_not_multiplied_into_the_bracket_of_an_expression():
    f = bm.coupling(0, 0, 0, 0, "even", tensor=(2, 2), step=(0, 0), rank=0)
    number, rest = f.expr.as_coeff_Mul()
    assert abs(number) == sympy.Rational(1, 3)
    assert rest.atoms(sympy.Rational) - rest.atoms(sympy.Integer) == {sympy.S.Half}
