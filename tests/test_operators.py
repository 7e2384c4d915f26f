"""Operator matrices and transition strengths."""

from functools import cache
from itertools import product

import numpy as np
import pytest
import sympy
from scipy import sparse
from support import FULL
from sympy.physics import wigner

import symbolic_bm as bm
from symbolic_bm import bases, labels
from symbolic_bm.model.clebsch_gordan import clebsch_gordan

IRREPS = [(0, 0), (2, 5), (4, 2)]
IRREPS += [(1, 0), (0, 1), (1, 1), (0, 6), (3, 8), (6, 6), (9, 3), (150, 1)] * FULL
exact_cg = cache(wigner.clebsch_gordan)


def size(matrix):
    return abs(matrix).max()


@pytest.mark.parametrize("basis", bases.EVERY, ids=lambda basis: basis.phase or basis.name)
@pytest.mark.parametrize(("lam", "mu"), IRREPS)
def test_the_algebra(lam, mu, basis):
    found = bm.operators(lam, mu, phase=basis.phase, basis=basis.name)
    Q, L, casimir = found.Q, found.L, labels.casimir(lam, mu)
    tolerance = 1e-13 * max(casimir, 1)
    assert len(found.states) == labels.dimension(lam, mu)
    # The paper prints −3√10 for the last of these.
    for X, Y, Z, constant in ((L, L, L, -(2**0.5)), (L, Q, Q, -(6**0.5)), (Q, Q, L, 3 * 10**0.5)):
        for m, n in product(X, Y):
            difference = X[m] @ Y[n] - Y[n] @ X[m]
            if m + n in Z:
                ranks = [len(tensor) // 2 for tensor in (X, Y, Z)]
                difference = difference - constant * float(exact_cg(*ranks, m, n, m + n)) * Z[m + n]
            assert size(difference) <= tolerance
    scalar = [sum((-1) ** (m % 2) * X[m] @ X[-m] for m in X) for X in (Q, L)]
    assert (
        size(scalar[0] + 3 * scalar[1] - casimir * sparse.eye_array(len(found.states))) <= tolerance
    )
    assert all(size(X[m].T - (-1) ** (m % 2) * X[-m]) <= tolerance for X in (Q, L) for m in X)


def test_matrix_elements_are_q():
    found, irrep = bm.operators(5, 4), bm.Irrep(5, 4)
    at = found.states.index
    assert found.Q[0][at((0, 6, 4)), at((1, 4, 4))] == pytest.approx(
        float(irrep.q(4, 1, 0, 2)), rel=1e-14
    )
    assert list(found.L[0].diagonal()) == pytest.approx([state.M for state in found.states])


@pytest.mark.parametrize(
    ("j1", "j2"), [(0, 2), (2, 2), (150, 1), *[(1, 2), (4, 4), (150, 2)] * FULL]
)
def test_clebsch_gordan_coefficients(j1, j2):
    for J, m2 in product(range(max(j1 - j2 - 1, 0), j1 + j2 + 2), range(-j2, j2 + 1)):
        found = clebsch_gordan(j1, j2, m2, J)
        for m1 in range(-j1, j1 + 1) if j1 < 9 else (-150, -149, -87, 0, 1, 148, 150):
            assert found[m1 + j1] == pytest.approx(
                float(exact_cg(j1, j2, J, m1, m2, m1 + m2)), abs=1e-15
            )


def test_tensor_products():
    found = bm.operators(3, 2)
    squares = np.diag([L * (L + 1.0) for _, L, _ in found.states])
    assert -(3**0.5) * bm.tensor_product(found.L, found.L, 0)[0].toarray() == pytest.approx(squares)
    third = bm.tensor_product(found.L, found.Q, 3)
    for M in range(-3, 3):  # it transforms as a tensor of rank 3
        raised = found.L[1] @ third[M] - third[M] @ found.L[1]
        assert size(raised + ((12 - M * (M + 1)) / 2) ** 0.5 * third[M + 1]) < 1e-12
    with pytest.raises(ValueError, match="J must be between 1 and 3"):
        bm.tensor_product(found.L, found.Q, 4)
    with pytest.raises(ValueError, match="different spaces"):
        bm.tensor_product(found.L, bm.operators(1, 0).L, 0)
    with pytest.raises(ValueError, match="the limit for operator matrices"):
        bm.operators(10**6, 0)


def test_the_symmetric_irrep():
    lam, L = bm.lam, bm.L
    expected = -(2 * lam + 3) * sympy.sqrt(L * (L + 1) * (2 * L + 1) / ((2 * L - 1) * (2 * L + 3)))
    found = bm.reduced(0, 0, 0, 0, "even").expr
    assert sympy.cancel(found**2 - expected**2) == 0
    assert (
        bm.Irrep(20, 0).reduced(6, 0, 0, 0)
        == expected.subs({lam: 20, L: 6})
        == found.subs({lam: 20, L: 6})
    )


def strength(mu, i, L, j, final):
    """B(E2; i L → j final) for even λ and L."""
    pair = (i, j, final - L) if final >= L else (j, i, L - final)
    square = bm.reduced(mu, *pair, "even").expr.subs(bm.L, min(L, final)) ** 2
    return square / (2 * L + 1)


def limit(ratio):
    return sympy.limit(sympy.cancel(ratio), bm.lam, sympy.oo)


@pytest.mark.parametrize("mu", [0, 2, 4] if FULL else [2])
def test_the_rotor_limit(mu):
    ground = mu // 2
    ratio = strength(mu, ground, 4, ground, 2) / strength(mu, ground, 2, ground, 0)
    assert limit(ratio) == sympy.Rational(10, 7)


@pytest.mark.parametrize("mu", [2, 4][: 1 + FULL])
def test_the_alaga_ratios(mu):
    to = [strength(mu, mu // 2 - 1, 2, mu // 2, final) for final in (0, 2, 4)]
    assert [limit(7 * value / to[0]) for value in to] == [7, 10, sympy.Rational(1, 2)]


def test_be2_has_a_direction():
    irrep = bm.Irrep(18, 4)
    assert irrep.be2(0, 2, 2, 2) == 5 * irrep.be2(2, 2, 2, -2) == irrep.reduced(0, 2, 2, 2) ** 2
