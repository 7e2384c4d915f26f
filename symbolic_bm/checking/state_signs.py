"""Signs of states that account for the signs of rows, with as few exceptions as can be found."""

from typing import NamedTuple

import numpy as np

from symbolic_bm.checking.expectation import Array, Indices


class Flips(NamedTuple):
    states: tuple[tuple[int, int, int, int], ...] = ()
    """(λ, μ, L, label)."""
    rows: Array | int = 1
    """The sign that they put on each row."""
    is_tested: bool = True
    """False if some signs rest on so few rows that a wrong one could pass for them."""


def _assigned(edges: Array, count: int) -> tuple[Array, Array]:
    """In order of L, each state follows most of the earlier ones. Also its connected part."""
    votes, parents = [0] * count, list(range(count))

    def root(state: int) -> int:
        while parents[state] != state:
            parents[state] = parents[parents[state]]
            state = parents[state]
        return state

    for lower, upper, sign in edges.tolist():
        votes[upper] += sign if votes[lower] >= 0 else -sign
        parents[root(lower)] = root(upper)
    return np.where(np.array(votes) >= 0, 1, -1), np.array(list(map(root, range(count))))


def _improve(signs: Array, lower: Array, upper: Array, observed: Array) -> None:
    """Turn over one state, or all from some state on, while that leaves fewer rows wrong."""
    for _ in range(200):
        fits, count = observed * signs[lower] * signs[upper], len(signs)
        leaving, arriving = np.bincount(lower, fits, count), np.bincount(upper, fits, count)
        alone, cuts = leaving + arriving, np.cumsum(leaving - arriving)
        if min(alone.min(), cuts.min()) >= 0:
            return
        if alone.min() <= cuts.min():
            is_bad = alone < 0  # all at once, but never two neighbours
            is_bad[upper[is_bad[lower]]] = False
            signs[is_bad] *= -1
        else:
            signs[int(cuts.argmin()) + 1 :] *= -1


def flips(indices: Indices, observed: Array) -> Flips:
    """`observed` is +1 or −1 where a row has the right size, and 0 where it says nothing."""
    lam, mu, L, i, j, k = indices
    ends = np.concatenate([np.stack([lam, mu, L, i], 1), np.stack([lam, mu, L + k, j], 1)])
    packed = (ends.clip(0, [2**20 - 1, 255, 2**21 - 1, 255]) << [37, 29, 8, 0]).sum(1)
    _, first, inverse = np.unique(packed, return_index=True, return_inverse=True)
    lower, upper = np.sort(inverse.reshape(2, -1), axis=0)
    used = (observed != 0) & (lower != upper)
    edges = np.unique(np.stack([lower, upper, observed.astype(int)], 1)[used], axis=0)
    count = len(first)
    signs, parts = _assigned(edges, count)
    _improve(signs, *edges.T)
    signs *= np.where(np.bincount(parts, signs, count) < 0, -1, 1)[parts]
    signs[np.bincount(edges[:, :2].ravel(), minlength=count) < 2] = 1
    still_wrong = observed * signs[lower] * signs[upper] < 0
    mended = np.bincount(parts[lower], (observed < 0) * 1.0 - still_wrong, count)
    # They must mend more rows than they are states, or they would explain away a wrong row.
    signs[(mended <= np.bincount(parts, signs < 0, count))[parts]] = 1
    spare = np.bincount(parts[edges[:, 0]], minlength=count) - np.bincount(parts, minlength=count)
    states = tuple(map(tuple, ends[first[signs < 0]].tolist()))
    return Flips(states, signs[lower] * signs[upper], bool((spare[parts[signs < 0]] >= 0).all()))
