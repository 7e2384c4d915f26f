import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import symbolic_bm as bm
from symbolic_bm import labels

irreps = st.tuples(st.integers(0, 60), st.integers(0, 60))


@given(irreps)
def test_states_add_up_to_the_dimension(irrep):
    found = sum((2 * L + 1) * len(labels.alphas(*irrep, L)) for L in range(-3, sum(irrep) + 4))
    assert found == labels.dimension(*irrep)


@given(irreps)
def test_multiplicities_follow_elliotts_rule(irrep):
    small, large = sorted(irrep)
    elliott = [
        L
        for K in range(small, -1, -2)
        for L in (range(K, K + large + 1) if K else range(large, -1, -2))
    ]
    ours = [L for L in labels.angular_momenta(*irrep) for _ in labels.alphas(*irrep, L)]
    assert ours == sorted(elliott)


def test_indices_are_never_renumbered():
    irrep = bm.Irrep(4, 2)
    assert {L: irrep.indices(L) for L in irrep.angular_momenta} == {
        0: (1,),
        2: (0, 1),
        3: (0,),
        4: (0, 1),
        5: (0,),
        6: (0,),
    }


@pytest.mark.parametrize("kind", [np.int8, np.uint8, np.int64, np.uint64, sympy.Integer])
def test_numpy_and_sympy_integers_are_labels(kind):
    assert bm.Irrep(kind(120), kind(9)).q(*map(kind, (100, 1, 2, 2))) == bm.Irrep(120, 9).q(
        100, 1, 2, 2
    )
    assert bm.q(*map(kind, (3, 1, 0, 0)), "odd")(kind(120), kind(101)) == bm.q(3, 1, 0, 0, "odd")(
        120, 101
    )
    assert bm.evaluator(kind(2)).MU_VALUES == (2,)


@pytest.mark.parametrize("label", [2.5, 2.0, "2", None, True, sympy.Rational(1, 2), bm.lam])
def test_anything_else_is_a_type_error(label):
    with pytest.raises(TypeError, match="lambda must be an integer"):
        bm.Irrep(label, 2)
