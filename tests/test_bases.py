"""Vergados's and Draayer's bases. `verify` holds them against Elliott's projection."""

import csv
import json
import pickle
from itertools import product

import numpy as np
import pytest
import sympy
from support import FULL, exact, signed_square

import symbolic_bm as bm
from symbolic_bm import labels
from symbolic_bm.bases import DRAAYER, VERGADOS

# λ, μ, L, k, κ, κ′ and ⟨κ′, L+k‖Q‖κ, L⟩, from the coupling coefficients of ndsu3lib (Herko, Caprio,
# McCoy, Fasano; arXiv:2505.08993) at 90 digits.
NDSU3LIB = """
6,0,4,2,1,1,20.626549528569857 8,4,4,2,2,1,8.234447922484097
4,8,8,0,2,2,48.69197554760663 9,5,11,0,2,1,14.037247252542453
7,7,8,0,3,3,-8.804054652926323 7,7,8,1,1,3,-0.02594173268236462
7,7,9,0,2,2,-14.930067770137905 7,7,9,2,2,2,22.82999837059968
12,10,6,2,2,1,21.48656976809901 12,10,13,1,3,2,37.767527085739076
12,10,14,0,5,2,-0.4178913839057132 12,10,17,0,3,3,-36.76672686034302
18,4,4,0,2,1,15.804478539418431 18,4,9,1,2,2,11.048745065703352
18,4,11,0,1,2,15.619356123550219 18,4,20,0,2,1,3.5970175497161496
40,16,40,2,2,8,1.0365633238686025 40,16,40,2,5,3,68.23759555321513
40,16,40,2,6,6,39.97132140808376 40,16,41,2,3,7,10.426782762767594
40,16,42,1,1,1,-24.613042205316752 40,16,47,1,2,1,108.5461860731073
40,16,47,1,2,4,9.385899834191505 40,16,47,2,3,1,19.936324318946774
"""


@pytest.mark.parametrize("row", NDSU3LIB.split())
def test_draayers_basis_is_ndsu3libs(row):
    *indices, value = row.split(",")
    lam, mu, L, k, i, j = map(int, indices)
    wanted = pytest.approx(float(value), abs=1e-14 * (labels.casimir(lam, mu) * (2 * L + 5)) ** 0.5)
    assert float(bm.Irrep(lam, mu, basis="draayer").reduced(L, i, j, k)) == wanted
    assert bm.evaluator(basis="draayer").reduced(lam, mu, L, i, j, k) == wanted


def test_labels():
    vergados, draayer = (bm.Irrep(8, 4, basis=name) for name in ("vergados", "draayer"))
    assert [vergados.indices(L) for L in (0, 3, 4, 9, 10, 12)] == [
        (0,),
        (2,),
        (0, 2, 4),
        (2, 4),
        (0, 2),
        (0,),
    ]
    assert draayer.indices(10) == (1, 2)
    assert draayer.block(6, 2) == vergados.block(6, 2)
    assert draayer.block(10, 0) != vergados.block(10, 0)
    assert bm.Irrep(4, 8, basis="draayer").block(8, 2) == -draayer.block(8, 2)
    assert (
        eval(repr(draayer), {"Irrep": bm.Irrep}) == draayer == pickle.loads(pickle.dumps(draayer))
    )
    assert repr(bm.Irrep(8, 4)) == "Irrep(lam=8, mu=4, phase='published')"


@pytest.mark.parametrize(("mu", "quantity"), [(3, "q"), *[(4, "reduced"), (4, "be2")] * FULL])
def test_each_element_has_one_formula(mu, quantity):
    forms = bm.closed_forms(mu, quantity=quantity, basis="vergados")
    for lam in (mu, mu + 1, 7):
        found = {}
        for form, L in product(forms, range(lam + mu + 1)):
            if form._formula.key.domain.contains(lam, L):
                assert (L, form.i, form.j, form.k) not in found
                found[L, form.i, form.j, form.k] = signed_square(form(lam, L))
                assert form.expr.xreplace({bm.lam: sympy.S(lam), bm.L: sympy.S(L)}) == form(lam, L)
        for element in product(
            range(lam + mu + 1), range(mu + 1), range(mu + 1), labels.STEPS[quantity]
        ):
            assert found.get(element, 0) == exact(quantity, lam, mu, *element, VERGADOS)


def test_the_polynomial_of_mu_2(cli):
    assert "Y_2(λ,L) = 2(λ+2)² - L(L+1)" in cli("formulas --mu 2 --basis vergados")


def test_every_output_names_its_basis(cli):
    for command in ("values 4 2", "formulas --mu 2", "general", "formulas --mu 2 --format c"):
        assert "Vergados's basis" in cli(f"{command} --basis vergados")
    assert r"\label{vergados:q:mu2:even:k0:i2:j0}" in cli(
        "formulas --mu 2 --basis vergados --format latex"
    )
    for command in ("values 4 2", "formulas --mu 2"):
        document = json.loads(cli(f"{command} --basis vergados --format json"))
        assert (document["basis"], document.get("phase")) == ("vergados", None)
    table = cli("values 6 6 -L 8 --basis draayer")
    assert table.splitlines()[3].split() == ["L", "k", "kappa", "kappa'", "value"]
    rows = list(csv.DictReader(cli("values 6 6 -L 8 --basis draayer --format csv").splitlines()))
    assert len(rows) == len(table.splitlines()) - 5
    for row in rows:
        square = exact("q", 6, 6, *(int(row[name]) for name in "Lijk"), DRAAYER)
        assert float(row["value"]) * abs(float(row["value"])) == pytest.approx(square)
        assert row["basis"] == "draayer"


@pytest.mark.parametrize("basis", ["vergados", "draayer"])
def test_operator_matrices_have_the_basis_labels(basis):
    found, irrep = bm.operators(5, 4, basis=basis), bm.Irrep(5, 4, basis=basis)
    i, j, at = irrep.indices(6)[0], irrep.indices(7)[-1], found.states.index
    assert found.Q[0][at((j, 7, 6)), at((i, 6, 6))] == pytest.approx(float(irrep.q(6, i, j, 1)))
    assert found.basis == basis
    assert np.isfinite(found.Q[0].data).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bm.Irrep(4, 2, basis="elliott"), "'bm' or 'vergados' or 'draayer'"),
        (lambda: bm.Irrep(4, 2, "positive", "vergados"), "phase belongs to the basis 'bm'"),
        (lambda: bm.Irrep(4, 2, basis="draayer").q(2, 1, 1, 0, phase="published"), "phase belongs"),
        (lambda: bm.Irrep(4, 2, basis="vergados").q(2, 1, 0, 0), "there it has K = 0, 2"),
        (lambda: bm.Irrep(4, 2, basis="draayer").q(2, 1, 0, 0), "there it has kappa' = 1, 2"),
        (lambda: bm.q(2, 1, 1, 0, "even", basis="draayer"), "use 'vergados'"),
        (lambda: bm.q(4, 1, 0, 0, "even", basis="vergados"), "there is K = 0, 2, 4"),
        (lambda: bm.q(4, 0, 0, 0, "even", basis="vergados")(2, 2), "lambda >= 4"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
