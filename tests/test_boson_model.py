"""examples/boson_model.py, against the Hamiltonian −Q·Q of four s and d bosons."""

from collections import Counter
from functools import cache
from itertools import combinations_with_replacement, product

import numpy as np
import pytest
from support import FULL, ROOT, imported
from sympy import Rational
from sympy.physics.wigner import clebsch_gordan

import symbolic_bm as bm

N, S, MS = 4, "s", range(-2, 3)
STATES = list(combinations_with_replacement((S, *MS), N))


def moved(to, origin):
    """b†_to b_origin."""
    matrix, order = np.zeros((len(STATES),) * 2), (S, *MS).index
    for column, state in enumerate(STATES):
        if origin in state:
            rest = list(state)
            rest.remove(origin)
            final = tuple(sorted([*rest, to], key=order))
            matrix[STATES.index(final), column] = (state.count(origin) * final.count(to)) ** 0.5
    return matrix


def coupled(rank, m):
    """[d† d~] of this rank."""
    pairs = ((a, b) for a, b in product(MS, MS) if a + b == m)
    return sum(
        float(clebsch_gordan(2, 2, rank, a, b, m)) * (-1) ** b * moved(a, -b) for a, b in pairs
    )


@cache
def eigenstates():
    """The eigenvalues 100 C + L(L + 1), and their states."""
    qq = sum(q.T @ q for q in (e2(m, -(7**0.5) / 2) for m in MS))
    ll = sum(10 * coupled(1, m).T @ coupled(1, m) for m in (-1, 0, 1))
    return np.linalg.eigh(100 * (2 * qq + 3 / 4 * ll) + ll)


def e2(m, chi):
    return moved(m, S) + (-1) ** m * moved(S, -m) + chi * coupled(2, m)


def states(lam, mu, L):
    levels, vectors = eigenstates()
    casimir = lam**2 + mu**2 + lam * mu + 3 * lam + 3 * mu
    return vectors[:, np.isclose(levels, 100 * casimir + L * (L + 1))]


def test_the_d_bosons_of_the_ground_band():
    which = {"tensor": (2, 0), "step": (2, 0), "rank": 2}
    for L in (2, 4):
        state = states(2 * N, 0, L)[:, 0]
        parents = (bm.coupling(0, 0, 0, k, "even", **which)(2 * N - 2, L - k) for k in (-2, 0, 2))
        assert N - state @ moved(S, S) @ state == pytest.approx(
            N * sum(float(w) ** 2 for w in parents)
        )


def test_the_example():
    example, chi, sums, limits = imported(ROOT / "examples/boson_model.py"), 0.3, Counter(), set()
    for K, L, final_L in example.transitions():
        if FULL or (L, final_L) == (2, 0):
            value = example.strength(K, L, final_L)
            sums[L, final_L] += float(value.subs({example.N: N, example.chi: chi}))
            limits.add((K, example.for_large_N(value)[0] / example.alaga(K, L, final_L)))
    # The Alaga ratios hold for large N, so one factor is left for each band.
    assert limits == {(0, Rational(1, 63)), (2, Rational(2, 21))}
    # The β and γ bands are degenerate, so the Hamiltonian fixes only the sum of their strengths.
    operator = [e2(m, chi) for m in MS]
    for (L, final_L), both in sums.items():
        initial, final = states(2 * N - 4, 2, L), states(2 * N, 0, final_L)
        found = sum(np.sum((final.T @ component @ initial) ** 2) for component in operator)
        assert found / (2 * L + 1) == pytest.approx(both), (L, final_L)
