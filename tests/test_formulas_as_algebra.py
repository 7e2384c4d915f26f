"""B(E2), labels that are fixed or expressions, matrices, and numbers from formulas."""

import json
import pickle
from itertools import product

import numpy as np
import pytest
import sympy
from support import FULL, exact, signed_square

import symbolic_bm as bm
from symbolic_bm.bases import BY_NAME

lam, L = bm.lam, bm.L
N = sympy.Symbol("N", integer=True, positive=True)


def test_be2_of_the_symmetric_irrep():
    expected = 6 * (L + 1) * (L + 2) * (lam - L) * (lam + L + 3) / ((2 * L + 3) * (2 * L + 5))
    form = bm.be2(0, 0, 0, -2, "even")
    assert sympy.cancel(form(L=L + 2) - expected) == 0
    assert form(L=2) == 4 * lam * (lam + 3) / 5


@pytest.mark.parametrize("basis", ["bm", "vergados"])
@pytest.mark.parametrize("quantity", ["q", "reduced", "be2"])
def test_a_fixed_label_gives_the_exact_values(quantity, basis):
    for form in bm.closed_forms(4, quantity=quantity, basis=basis)[:: 1 if FULL else 41]:
        domain = form._formula.key.domain
        first = domain.lowest_lam + domain.reach if domain.band_end else domain.lowest_L
        for momentum in (first, max(first + 1, 7)):
            line = domain.at_L(momentum)
            values = [n for n in range(line.lowest_lam, 20) if domain.contains(n, momentum)][:2]
            assert values
            for value in values:
                element = value, 4, momentum, form.i, form.j, form.k, BY_NAME[basis]
                found = [form(L=momentum).subs(lam, value), form(lam=value).subs(L, momentum)]
                if value == values[0] and form.k == 1:
                    found.append(
                        form(lam=N - 3, L=momentum).subs(N, value + 3)
                        if form.at is None
                        else form(N).subs(N, value)
                    )
                    found.append(form(N + value - momentum, N).subs(N, momentum))
                assert {signed_square(x) for x in found} == {exact(quantity, *element)}, (
                    form,
                    element,
                )


@pytest.mark.parametrize(
    ("form", "labels"),
    [
        (bm.reduced(2, K, final, k, "even", basis="vergados"), {"lam": 2 * N - 4, "L": 2})
        for K, final, k in product((0, 2), (0, 2), (0, 2))
        if FULL or (K, final, k) == (0, 2, 2)
    ]
    + [(bm.reduced(0, 0, 0, 0, "even"), {"lam": 3 * N - 3, "L": N - 1})]
    + [(bm.q(2, 0, 0, 2, at=0), {"lam": N - 3})] * FULL,
    ids=repr,
)
def test_a_series_for_large_N_has_the_right_sign(form, labels):
    far = {name: sympy.sympify(label).subs(N, 10**5) for name, label in labels.items()}
    leading = sympy.series(form(**labels), N, sympy.oo, 2 if FULL else 1).removeO()
    assert float(leading.subs(N, 10**5)) == pytest.approx(float(form(**far)), rel=1e-3)


def test_a_factor_that_may_be_negative_has_no_root_of_its_own():
    found = bm.reduced(0, 0, 0, 0, "even")(lam=3 * N - 3, L=N - 1)  # 2L − 1 is −1 at N = 1
    assert sympy.lambdify(N, found)(np.array([1, 2])).tolist() == pytest.approx(
        [0, float(bm.Irrep(3, 0).reduced(1, 0, 0, 0))]
    )


def test_the_result_is_factored():
    found = bm.be2(2, 1, 1, -2, "even")(lam=2 * N - 4, L=2)
    assert found == sympy.factor(found)
    assert found.subs(N, 11) == bm.Irrep(18, 2).be2(2, 1, 1, -2)
    assert bm.reduced(4, 2, 2, 0, "even")(L=0) == 0


@pytest.mark.parametrize(
    "given",
    [
        {"L": 1},
        {"lam": 2 * N + 1, "L": 2},
        {"lam": N, "L": N + 4},
        {"lam": -N},
        {"lam": 1},
        {"lam": L + 1},
    ],
)
def test_what_can_be_decided_about_the_domain_is(given):
    with pytest.raises(ValueError, match="this formula holds for"):
        bm.q(4, 1, 1, 0, "even")(**given)


@pytest.mark.parametrize("label", [2.0, "2", sympy.Rational(1, 2), N + 0.5, N + sympy.S.Half])
def test_a_label_that_is_no_integer(label):
    with pytest.raises(TypeError, match="L must be an integer"):
        bm.q(4, 1, 1, 0, "even")(L=label)


def test_formulas_at_one_L(cli):
    document = json.loads(cli("formulas --mu 4 -L 2 --quantity be2 --format json"))
    assert document["polynomials"] == []
    for item in document["formulas"]:
        lowest = item["domain"]["lowest_lambda"]
        found = sympy.sympify(item["expression"]).subs("lam", lowest)
        assert signed_square(found) == exact(
            "be2", lowest, 4, item["L"], item["i"], item["j"], item["k"]
        )
    assert r"\label{bm:q:mu2:even:k2:i1:j1:L0}" in cli("formulas --mu 2 -L 0 --format latex")


@pytest.mark.parametrize(
    ("basis", "k"), list(product(["bm", "vergados"], range(3)))[:: 1 if FULL else 2]
)
def test_matrices(basis, k):
    irrep = bm.Irrep(10, 4, basis=basis)
    assert bm.matrix(4, k, "even", basis=basis).subs({lam: 10, L: 6}) == irrep.block(6, k)
    assert bm.matrix(4, k, at=1, basis=basis).subs(lam, 10) == irrep.block(11, k)
    assert irrep.block(6 + k, -k) == (-1) ** k * irrep.block(6, k).T
    assert irrep.block(6, 1).shape == (2, 3)


@pytest.mark.parametrize("kind", [int, np.int64, np.uint8, lambda n: np.array([n], np.int32)])
def test_numbers_from_expr(kind):
    for form, point in (
        (bm.q(6, 1, 0, 2, "even"), (6, 4)),
        (bm.q(6, 0, 1, 0, "even"), (18, 6)),
        (bm.be2(1, 0, 0, 2, "even"), (250, 200)),
    ):
        wanted = pytest.approx(float(form(*point)), rel=1e-13)
        assert sympy.lambdify((lam, L), form.expr)(*map(kind, point)) == wanted
        assert form.lambdify()(*map(kind, point)) == wanted


def test_expr_is_ordinary_and_keeps_its_digits():
    form = bm.q(6, 1, 1, 0, "even")
    assert (
        sympy.sympify(sympy.srepr(form.expr)) == form.expr == pickle.loads(pickle.dumps(form.expr))
    )
    far = np.array([10**6])
    assert sympy.lambdify((lam, L), form.expr)(far, far) == pytest.approx(
        float(form(10**6, 10**6)), rel=1e-13
    )


@pytest.mark.parametrize("quantity", [bm.q, bm.be2][: 1 + FULL])
def test_lambdify_at_a_large_mu(quantity):
    form = quantity(24 if FULL else 12, 5, 5, 1, "even")
    assert sympy.lambdify((lam, L), form.expr)(40, 20) == pytest.approx(
        float(form(40, 20)), rel=1e-9
    )
    found = form.lambdify()(10**6, np.array([20, 10**6]))
    assert list(found) == pytest.approx(
        [float(form(10**6, n)) for n in (20, 10**6)], rel=1e-13, abs=2e-7
    )
    with pytest.raises(ValueError, match="not for lambda = 40, L = 21"):
        form.lambdify()(40, [20, 21])
    assert bm.q(3, 0, 0, 1, at=2).lambdify()(3) == pytest.approx(-3)
