"""Signs of states that account for the signs of rows, with as few exceptions as can be found.

Turning a state over changes the sign of every row that joins it to another. So the states are the
nodes of a graph, and the rows are its edges. An edge between a and b has the sign e, theirs over
ours, and we look for signs s of the states with s_a s_b = e. Only a loop can refute such signs.
"""

from typing import NamedTuple

import numpy as np

from symbolic_bm.checking.expectation import Array, Indices, numbered

_MOST_TURNS = 200
"""A table of random signs would go on improving for long, and to no purpose."""


class Flips(NamedTuple):
    """The states whose sign is the opposite of ours."""

    states: tuple[tuple[int, int, int, int], ...] = ()
    """Each state is (λ, μ, L, label)."""
    rows: Array | int = 1
    """The sign that these states put on each row."""


class _Edges(NamedTuple):
    """The pairs of states that rows join, in the order of the lower state."""

    lower: Array
    upper: Array
    signs: Array


def _totals(places: Array, amounts: Array | None, count: int) -> Array:
    """At each of `count` places, the sum of the amounts that belong to it; None counts them."""
    return np.bincount(places, amounts, count)


def _voted(edges: _Edges, count: int) -> Array:
    """A first sign for each state: in order of L, it follows most of its edges to earlier ones."""
    votes = [0] * count
    for lower, upper, sign in zip(*(column.tolist() for column in edges), strict=True):
        votes[upper] += sign if votes[lower] >= 0 else -sign
    return np.where(np.array(votes) >= 0, 1, -1)


def _improved(signs: Array, edges: _Edges) -> Array:
    """The signs after turning over one state, or all from some state on, while that mends edges."""
    signs = signs.copy()
    for _ in range(_MOST_TURNS):
        fits = edges.signs * signs[edges.lower] * signs[edges.upper]
        upwards = _totals(edges.lower, fits, len(signs))
        downwards = _totals(edges.upper, fits, len(signs))
        # Right edges less wrong ones: at each state, and across the cut just above it.
        at_state, across_cut = upwards + downwards, np.cumsum(upwards - downwards)
        if min(at_state.min(), across_cut.min()) >= 0:
            break
        if at_state.min() <= across_cut.min():
            is_turned = at_state < 0  # all at once, but never two neighbours
            is_turned[edges.upper[is_turned[edges.lower]]] = False
            signs[is_turned] *= -1
        else:
            signs[across_cut.argmin() + 1 :] *= -1
    return signs


def _components(edges: _Edges, count: int) -> Array:
    """For each state, the number of its connected component."""
    # SciPy takes longer to load than most tables take to check.
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    ends = edges.lower.astype(np.int32), edges.upper.astype(np.int32)
    graph = coo_array((np.ones(len(edges.signs)), ends), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1])


def flips(indices: Indices, observed: Array) -> Flips:
    """The states to turn over, given each row's sign: theirs over ours, or 0 if it shows none."""
    lam, mu, L, i, j, k = indices
    ends = np.concatenate([[lam, mu, L, i], [lam, mu, L + k, j]], axis=1)
    first, numbers = numbered(*ends)
    states, count = ends.T[first], len(first)
    lower, upper = np.sort(numbers.reshape(2, -1), axis=0)
    rows = np.flatnonzero((observed != 0) & (lower != upper))
    rows = rows[numbered(lower[rows], upper[rows], observed[rows] > 0)[0]]  # a repeat counts once
    edges = _Edges(lower[rows], upper[rows], observed[rows].astype(int))

    signs = _improved(_voted(edges, count), edges)
    component = _components(edges, count)
    # Turning over a whole component changes no row, so most of its states keep our sign.
    signs[_totals(component, signs, count)[component] < 0] *= -1
    # The sign of a state with one edge cannot be told from a wrong sign of that row.
    signs[_totals(np.append(edges.lower, edges.upper), None, count) < 2] = 1

    has_loop = _totals(component[edges.lower], None, count) >= _totals(component, None, count)
    was_wrong, is_wrong = observed < 0, observed * signs[lower] * signs[upper] < 0
    mended = _totals(component[lower], was_wrong.astype(int) - is_wrong, count)
    mends_enough = mended > _totals(component, signs < 0, count)
    signs[~(has_loop & mends_enough)[component]] = 1
    return Flips(tuple(map(tuple, states[signs < 0].tolist())), signs[lower] * signs[upper])
