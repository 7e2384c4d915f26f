"""What a user does with the coupling coefficients: symmetries, series, and slips in the labels."""

from itertools import product
from math import sqrt

import numpy as np
import pytest
import sympy

import symbolic_bm as bm

N = sympy.Symbol("N", integer=True, positive=True)
THIRD_COPY = {"tensor": (2, 2), "step": (0, 0), "rank": 2, "kappa": 1, "rho": 3}


def draayer(pair):
    return bm.Irrep(*pair, basis="draayer")


def W(irreps, momenta, rho):
    """The block with the axes κ1, κ2, κ3."""
    (first, second, final), (L, rank, final_L) = irreps, momenta
    which = {"tensor": second, "step": np.subtract(final, first), "rank": rank, "rho": rho}
    return draayer(first).coupling_array(L, final_L - L, **which).transpose(2, 0, 1)


@pytest.mark.parametrize(
    ("irreps", "copies"),
    [(((4, 2), (2, 1), (5, 2)), 2), (((2, 3), (3, 0), (3, 4)), 1), (((4, 3), (2, 3), (5, 2)), 3)],
)
def test_the_symmetries_that_the_manual_states(irreps, copies):
    first, second, final = irreps
    assert draayer(first).product(second)[final] == copies
    phi = sum(first) + sum(second) - sum(final)
    for L, rank, final_L in product(*(draayer(pair).angular_momenta[:3] for pair in irreps)):
        if not abs(L - rank) <= final_L <= L + rank:
            continue
        sign = (-1) ** (L + rank - final_L)
        sizes = draayer(final).dimension * (2 * L + 1), draayer(first).dimension * (2 * final_L + 1)
        for rho in range(1, copies + 1):
            found = W(irreps, (L, rank, final_L), rho)
            back = W((final, second[::-1], first), (final_L, rank, L), rho).transpose(2, 1, 0)
            factor = (-1) ** (phi - sum(second)) * sign * sqrt(sizes[0] / sizes[1])
            assert found == pytest.approx(factor * back, abs=1e-14)
            conjugate = W([pair[::-1] for pair in irreps], (L, rank, final_L), rho)
            assert np.array_equal(found, (-1) ** (phi + copies - rho) * conjugate)
            if copies == 1:
                exchanged = W((second, first, final), (rank, L, final_L), 1).transpose(1, 0, 2)
                assert np.array_equal(found, (-1) ** phi * sign * exchanged)


@pytest.mark.parametrize("symbol", [N, sympy.Symbol("N")], ids=["integer", "plain"])
@pytest.mark.parametrize("L", [2, sympy.Symbol("J")], ids=str)
def test_a_series_of_many_roots_is_right_to_its_order(symbol, L, monkeypatch):
    monkeypatch.setattr(sympy.Expr, "series", None)  # SymPy's own takes minutes
    form, far = bm.coupling(2, 1, 1, 0, "even", **THIRD_COPY), 10**5
    series = sympy.series(form(lam=2 * symbol - 4, L=L), symbol, sympy.oo, 4)
    assert series.getO() == sympy.Order(symbol**-4, (symbol, sympy.oo))
    error = series.removeO().subs({symbol: far, L: 2}) - form(lam=2 * far - 4, L=2)
    assert abs(error.evalf(30)) < 10 / far**4


@pytest.mark.parametrize("n", [0, 1, 3])
@pytest.mark.parametrize(
    "value",
    [
        lambda: bm.reduced(0, 0, 0, 2, "even")(lam=2 * N, L=2),  # grows as N
        lambda: bm.q(3, 0, 0, 1, at=2)(lam=N),  # falls as 1/√N
        lambda: bm.be2(0, 0, 0, 2, "even")(lam=2 * N, L=2),  # ends
    ],
)
def test_a_series_is_that_of_sympy(value, n):
    found, plain = value(), sympy.Mul(*value().args)
    assert sympy.series(found, N, sympy.oo, n) == sympy.series(plain, N, sympy.oo, n)


@pytest.mark.parametrize(
    ("step", "end"),
    [
        ((10, 6), "not (10,6); the final irrep (10,6) has the step (2,2)"),
        ((1, 0), "not (1,0); Irrep.product lists the final irreps"),
    ],
)
def test_a_wrong_step_is_told_the_way_on(step, end):
    with pytest.raises(ValueError, match="step must be") as refusal:
        bm.Irrep(8, 4).coupling_array(2, 0, tensor=(2, 2), step=step)
    assert str(refusal.value).endswith(end)


@pytest.mark.parametrize(
    ("rank", "k", "end"),
    [(4, 2, "; there is one for k = -4, -3, -2"), (0, 0, ", nor for any other k")],
)
def test_a_row_past_the_final_irrep_is_told_its_k(rank, k, end):
    """L = λ leads to (λ − 4, 2), which ends at L = λ − 2."""
    with pytest.raises(ValueError, match="no pair of states") as refusal:
        bm.coupling(0, 0, 0, k, at=0, tensor=(2, 2), step=(-4, 2), rank=rank)
    assert str(refusal.value).endswith(end)
