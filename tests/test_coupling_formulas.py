"""The closed forms of the coupling coefficients, in every format, against the exact numbers."""

import json
import pickle
import re
from fractions import Fraction
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pytest
import sympy
from support import FULL, pdflatex, signed_square
from tex_reader import Reader, equations

import symbolic_bm as bm
from symbolic_bm.bases import POSITIVE, PUBLISHED, VERGADOS
from symbolic_bm.derivation import keys, numbers
from symbolic_bm.derivation.numbers import Element
from symbolic_bm.derivation.one_mu import fixed_mu
from symbolic_bm.tensors import ROUTES, Coupling, couplings_of, final_irrep

OPTIONS = {PUBLISHED: "", POSITIVE: "--phase positive", VERGADOS: "--basis vergados"}


@cache
def table(mu, basis, coupling):
    return fixed_mu.table("coupling", keys.selected(mu, basis, "coupling", coupling))


def formulas(mu, basis, tensor):
    held = (coupling for coupling in couplings_of(tensor) if coupling.is_held(99, mu))
    return [formula for coupling in held for formula in table(mu, basis, coupling)]


def exact(key, lam, L):
    element = Element(L, key.i, key.j, key.k)
    return numbers.coupling(lam, key.mu, element, key.basis, key.coupling)


def corners(domain, far):
    """Of the domain, up to this λ."""
    for lam in (domain.lowest_lam, domain.lowest_lam + 1, far, far - 1):
        yield from (
            (lam, L) for L in {domain.lowest_L, lam + domain.reach} if domain.contains(lam, L)
        )


@pytest.mark.parametrize(
    ("mu", "basis"),
    list(product(range(8), (PUBLISHED, VERGADOS))) if FULL else [(1, PUBLISHED), (2, VERGADOS)],
    ids=lambda value: getattr(value, "name", value),
)
def test_the_formulas_cover_every_coefficient(mu, basis):
    forms = {f.key: f.equal_forms for tensor in ROUTES for f in formulas(mu, basis, tensor)}
    for coupling in {key.coupling for key in forms}:
        for lam in range(mu + (7 if FULL else 4)):
            final = final_irrep(lam, mu, coupling)
            if not coupling.is_held(lam, mu) or (
                basis.reflected and (lam < mu or final[0] < final[1])
            ):
                continue
            for L in range(lam + mu + 1):
                for element in numbers.elements(lam, mu, L, coupling.ks, basis, coupling):
                    key = keys.covering(lam, mu, *element, basis, coupling)
                    value = exact(key, lam, L)
                    assert key.domain.contains(lam, L)
                    assert key in forms or not value.signed_square
                    assert all(form.value(lam, L) == value for form in forms.get(key, ()))


def test_one_term_or_three_and_only_the_two_irreps():
    for tensor in ROUTES:
        for formula in formulas(*(4, PUBLISHED) if FULL else (2, VERGADOS), tensor):
            key, (*_, form) = formula.key, formula.forms
            assert len(form.terms) <= (3 if sum(tensor) == 2 else 0)
            assert {named.name.subscript[0] for named in form.named()} <= {key.mu, key.final_mu}


@pytest.mark.parametrize(
    ("tensor", "basis"),
    list(product(["1,0", "0,1", "2,0", "0,2"], OPTIONS))
    if FULL
    else [("0,1", POSITIVE), ("0,1", VERGADOS), ("2,0", PUBLISHED)],
    ids=lambda item: item if isinstance(item, str) else item.phase or item.name,
)
def test_the_latex_reads_back(cli, tensor, basis):
    """Labels, irreps and domains are all taken from the page."""
    mu = 3 if FULL else 1
    source = cli(
        f"formulas --mu {mu} --tensor {tensor} {OPTIONS[basis]} --format latex --width 246pt"
    )
    reader, tensor = Reader(source), tuple(map(int, tensor.split(",")))
    printed = [equation for equation in equations(source) if equation.condition]
    assert len(printed) == len(formulas(mu, basis, tensor))
    for equation in printed:
        lead = r"\)\$(?:, rank \d)?(?:, \$\\lambda\\geq(\d+)\$)?"
        lead += r", .*\$k=(-?\d)\$ and \$L(=|\\leq)\\lambda(.*)\$:"
        least, k, relation, reach = re.search(lead, equation.lead).groups()
        head = r"\\langle\(\\lambda,(\d)\)(\d),.*;\((\d),(\d)\)(\d)\\\|\(\\lambda(.*?),(\d)\)(\d),"
        named = re.match(head, equation.heads[0].replace(" ", "")).groups()
        own_mu, i, *own_tensor, rank, lam_step, final_mu, j = (int(n or 0) for n in named)
        assert (own_mu, tuple(own_tensor)) == (mu, tensor)
        coupling = Coupling(tensor, (lam_step, final_mu - mu), rank)
        lowest, reach = int(equation.condition.split("geq")[1]), int(reach or 0)
        lam, L = (lowest, lowest + reach) if relation == "=" else (lowest - reach, lowest)
        while lam < int(least or 0):
            lam += 2
        for point in ((lam, L), (lam + 23, L + (23 if relation == "=" else 9))):
            element = Element(point[1], i, j, int(k))
            value = numbers.coupling(point[0], mu, element, basis, coupling).signed_square
            assert reader.value(equation.body, *point).signed_square() == Fraction(str(value))


def test_json_reads_back(cli):
    mu = 2 if FULL else 0
    data = json.loads(cli(f"formulas --mu {mu} --tensor 0,2 --basis vergados --format json"))
    names = {"sqrt": np.sqrt}
    for item in data["polynomials"]:
        names[item["name"]] = eval(f"lambda lam, L: {item['expression']}")
    expected = formulas(mu, VERGADOS, (0, 2))
    for record, formula in zip(data["formulas"], expected, strict=True):
        key = formula.key
        assert (
            Coupling(tuple(record["tensor"]), tuple(record["step"]), record["rank"]) == key.coupling
        )
        for lam, L in corners(key.domain, 40):
            found = eval(record["expression"], names | {"lam": lam, "L": L})
            assert found == pytest.approx(float(exact(key, lam, L)), abs=1e-14)


def test_a_function_says_which_coefficient_it_is(cli):
    names = {}
    exec(cli("formulas --mu 0 --tensor 2,0 --step -2,2 -k 2 --format python"), names)
    function = names["coupling_t20_dm2p2_r2_mu0_even_k2_i0_j1"]
    assert function.__doc__.startswith("<(lambda,0) 0,L; (2,0) 2||(lambda-2,2) 1,L+2>, for")
    assert function(8, 2) == pytest.approx(
        float(bm.Irrep(8, 0).coupling(2, 0, 1, 2, tensor=(2, 0), step=(-2, 2)))
    )


@pytest.mark.parametrize("lam", [2**29 + 2, 10**10, 10**30])
def test_lambdify_clips_no_label(lam):
    form = bm.coupling(2, 0, 1, 1, "even", tensor=(1, 0), step=(1, 0))
    end = bm.coupling(2, 0, 0, 1, at=2, tensor=(1, 0), step=(1, 0))
    for own, L in ((form, 4), (form, lam), (end, lam + 2)):
        value = float(own.expr.xreplace({bm.lam: sympy.S(lam), bm.L: sympy.S(L)}))
        expected = pytest.approx(value, rel=1e-14, abs=0)
        assert own.lambdify()(lam, L) == expected
        assert own.lambdify()([lam, lam], L)[1] == expected
    assert end.lambdify()(lam) == expected
    assert form.lambdify()(10**10, 4) == pytest.approx(2.6e-20, rel=0.02, abs=0)
    with pytest.raises(ValueError, match=f"not for lambda = {lam + 1}, L = 4"):
        form.lambdify()(lam + 1, 4)
    with pytest.raises(ValueError, match="1000000"):
        bm.q(2, 0, 1, 0, "even").lambdify()(lam, 4)


@pytest.mark.parametrize("width", ["160pt", "246pt"])
def test_a_long_left_side_fits(cli, width):
    options = "--mu 10 --tensor 0,2 --step 2,-2 --basis vergados --at 2 -i 8 -k -2"
    cli(f"formulas {options} --format latex --standalone --width {width} -o paper.tex")
    pdflatex(".", "paper.tex")
    (head,) = equations(Path("paper.tex").read_text())[0].heads
    assert head.replace(" ", "").startswith(r"\langle(\lambda,10)8,\lambda+2;(0,2)2\|(\lambda+2,8)")


def test_it_is_an_ordinary_closed_form():
    which = {"tensor": (2, 0), "step": (0, 1), "rank": 2}
    form, irrep = bm.coupling(3, 0, 1, -1, "even", **which), bm.Irrep(20, 3)
    value = irrep.coupling(6, 0, 1, -1, **which)
    assert (form.tensor, form.step, form.rank) == ((2, 0), (0, 1), 2)
    assert form == bm.coupling(3, 0, 1, -1, "even", tensor=(2, 0), step=(0, 1))
    assert form == eval("bm." + repr(form)) == pickle.loads(pickle.dumps(form))
    point = {bm.lam: 20, bm.L: 6}
    for found in (form(20, 6), form.expr.subs(point), form(L=6).subs(point), form(20).subs(point)):
        assert signed_square(found) == signed_square(value)
    assert form.lambdify()(np.int8(20), [[6], [6]]).tolist() == [[float(value)]] * 2
    assert form.compare(form.expr)
    assert "minus" in str(form.compare(-form.expr))
    assert "(λ,3) → (λ,4)" in str(form) or "(lambda,3)" in str(form)
    with pytest.raises(ValueError, match="use at=2"):
        form(20, 22)
    with pytest.raises(ValueError, match="this formula holds for"):
        form.lambdify()(20, 22)
    end = bm.coupling(3, 0, 1, -1, at=2, **which)
    assert end(20) == irrep.coupling(22, 0, 1, -1, **which)
    assert bm.q(3, 0, 0, 0, "even").tensor is None


def test_a_fixed_L(cli):
    data = json.loads(cli("formulas --mu 0 --tensor 2,0 --step 2,0 -L 0 --format json"))
    lam = sympy.Symbol("lam", positive=True)
    found = {r["k"]: sympy.sympify(r["expression"], {"lam": lam}) for r in data["formulas"]}
    for k, expression in found.items():
        value = bm.Irrep(8, 0).coupling(0, 0, 0, k, tensor=(2, 0), step=(2, 0), rank=k)
        assert expression.subs(lam, 8) == value
    assert set(found) == {0, 2}
