"""Numbers that were computed elsewhere."""

from fractions import Fraction

import numpy as np
import pytest
from support import signed_square

import symbolic_bm as bm
from symbolic_bm import labels

# λ, μ, L, k, i, j and q·|q|, from a six-boson expansion written apart from this package.
EXACT = """
4,0,2,2,0,0,216/49 4,2,6,0,0,0,-4 8,3,5,1,0,0,-109192536/2603419 8,3,8,1,1,0,-168/115
9,3,4,0,1,0,-4935168/2917475 9,3,7,1,0,0,-2129465/84592 9,3,11,0,0,0,-225/4 6,6,0,2,3,3,416/5
6,6,4,2,2,0,0 6,6,7,1,0,1,-50440/2333777 6,6,9,0,1,1,-1656369/265225
10,7,5,2,1,1,170058968512645014000/72898694258247357773 10,7,8,1,1,2,-278373747712/1006803631485
10,7,10,2,2,2,-350265692670660/189224234419781 10,7,13,0,2,2,-547419609/14341369
"""

# (54,12) by ndsu3lib (Herko, Caprio, McCoy, Fasano; arXiv:2505.08993) at 90 digits: L, k, n, and
# the n-th eigenvalue (k = 0, ascending) or singular value (descending) of the reduced block.
INVARIANTS = [
    (2, 0, 0, -149.44181858789441),
    (2, 1, 0, 197.63602910400725),
    (2, 2, 1, 128.98504896747862),
    (30, 0, 1, -515.32305050386923),
    (30, 0, 5, -296.73974219268897),
    (30, 1, 4, 171.56860726305322),
    (30, 2, 6, 419.98434535156482),
    (60, 0, 3, -470.91429415639370),
    (60, 1, 1, 224.71766524266053),
    (60, 2, 2, 210.70734302916160),
]


@pytest.mark.parametrize("row", EXACT.split())
def test_exact_q(row):
    *indices, square = row.split(",")
    lam, mu, L, k, i, j = map(int, indices)
    assert signed_square(bm.Irrep(lam, mu).q(L, i, j, k)) == Fraction(square)
    where = {"at": L - lam} if L + k > lam + 1 else {"parity": labels.parity_of(lam - L)}
    assert signed_square(bm.q(mu, i, j, k, **where)(lam, L)) == Fraction(square)


@pytest.mark.parametrize(("L", "k", "n", "expected"), INVARIANTS)
def test_invariants_of_54_12(L, k, n, expected):
    irrep = bm.Irrep(54, 12)
    block = [
        [float(irrep.reduced(L, i, j, k)) for i in irrep.indices(L)] for j in irrep.indices(L + k)
    ]
    found = np.linalg.svd(block, compute_uv=False) if k else np.linalg.eigvalsh(block)
    assert abs(found[n] - expected) < 1e-14 * (labels.casimir(54, 12) * (2 * (L + k) + 1)) ** 0.5
