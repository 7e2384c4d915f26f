"""examples/boson_model.py, against the Hamiltonian −Q·Q of three s and d bosons."""

from itertools import combinations_with_replacement, product

import numpy as np
import pytest
from support import ROOT, imported
from sympy.physics.wigner import clebsch_gordan

N, S, MS = 3, "s", range(-2, 3)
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


def test_the_example():
    example = imported(ROOT / "examples/boson_model.py")
    e2 = {m: moved(m, S) + (-1) ** m * moved(S, -m) for m in MS}
    qq = sum(q.T @ q for q in (e2[m] - 7**0.5 / 2 * coupled(2, m) for m in MS))
    ll = sum(10 * coupled(1, m).T @ coupled(1, m) for m in (-1, 0, 1))
    levels, vectors = np.linalg.eigh(100 * (2 * qq + 3 / 4 * ll) + ll)

    def states(lam, mu, L):
        casimir = lam**2 + mu**2 + lam * mu + 3 * lam + 3 * mu
        return vectors[:, np.isclose(levels, 100 * casimir + L * (L + 1))]

    for L in (0, 2, 4, 6):
        state = states(2 * N, 0, L)[:, 0]
        expected = float(example.d_bosons.subs({example.N: N, example.L: L}))
        assert N - state @ moved(S, S) @ state == pytest.approx(expected)
    # The β and γ bands are degenerate, so the Hamiltonian fixes only the sum of their strengths.
    to_ground = states(2 * N, 0, 0).T @ e2[0] @ states(2 * N - 4, 2, 2)
    both = sum(example.strength(K).subs(example.N, N) for K in (0, 2))
    assert np.sum(to_ground**2) == pytest.approx(float(both))
