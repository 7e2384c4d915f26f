"""The terms of the paper's Hamiltonian, eq. (H_SU3), and all eigenvalues of those that mix states.

Both H_3LQ and H_4Q keep the rotations of a tetrahedron. The half turns about z and about an axis
in the plane split the space in four: even or odd M, and even or odd under M → −M. The threefold
axis makes three of the four blocks alike, so two with even M give the whole spectrum. They are
diagonalised densely, which cannot miss a copy of a degenerate level.
"""

from collections.abc import Iterator
from math import sqrt

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse

from symbolic_bm.model.clebsch_gordan import Reals
from symbolic_bm.model.operators import Operators, Sparse, component
from symbolic_bm.progress import track


def tetrahedral(generators: Operators) -> Sparse:
    """i H_3LQ with h_3LQ = 1. As printed, without the i, it is anti-Hermitian."""
    L, Q = generators.L, generators.Q
    return 1j * (component(L, Q, 3, 2) - component(L, Q, 3, -2))


def octahedral(generators: Operators) -> Sparse:
    """H_4Q with h_4Q = 1."""
    zero, up, down = (component(generators.Q, generators.Q, 4, M) for M in (0, 4, -4))
    return sqrt(14 / 5) * zero + up + down


def _blocks(generators: Operators, by_fourfold_axis: bool) -> Iterator[tuple[Sparse, int]]:
    """The states of each block as columns, and how many blocks are like it."""
    _, L, M = np.array(generators.states).T
    # H_4Q alone also keeps M modulo 4.
    families = [M % 4 == 0, M % 4 == 2] if by_fourfold_axis else [M % 2 == 0]
    for family in families:
        for sign, copies in ((1, 1), (-1, 3)):
            mirror = sign * (-1) ** (L % 2)  # the half turn about y takes |L M⟩ to (−1)^L |L −M⟩
            at = np.flatnonzero(family & ((M > 0) | ((M == 0) & (mirror == 1))))
            # The factor i^(M/2) makes i H_3LQ real.
            weight = np.where(M[at] == 0, 0.5, sqrt(0.5)) * np.where(M[at] % 4 == 0, 1, 1j)
            rows, columns = np.concatenate([at, at - 2 * M[at]]), np.tile(np.arange(len(at)), 2)
            values = np.concatenate([weight, weight * mirror[at]])
            if len(at):
                yield sparse.csr_array((values, (rows, columns)), shape=(len(M), len(at))), copies


def eigenvalues(
    generators: Operators, rotor: float, h3lq: float, h4q: float
) -> tuple[Reals, NDArray[np.int_]]:
    """The eigenvalues of rotor · L² + h3lq · i H_3LQ + h4q · H_4Q, and the copies of each."""
    squares = np.array([L * (L + 1.0) for _, L, _ in generators.states])
    hamiltonian: Sparse = sparse.csr_array(sparse.diags_array(rotor * squares))
    for strength, term in ((h3lq, tetrahedral), (h4q, octahedral)):
        if strength:
            hamiltonian = hamiltonian + strength * term(generators)
    energies, counts = [], []
    for states, copies in track(list(_blocks(generators, not h3lq)), "Diagonalising"):
        block = (states.conj().T @ hamiltonian @ states).real.toarray(order="F")
        energies.append(linalg.eigvalsh(block, overwrite_a=True, check_finite=False))
        counts.append(np.full(states.shape[1], copies))
        del block
    return np.concatenate(energies), np.concatenate(counts)
