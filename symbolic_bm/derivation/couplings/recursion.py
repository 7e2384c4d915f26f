"""The couplings with any tensor, by recursion in the tensor. It runs on numbers and on symbols.

The tensor (0,0) has the identity. The copies of any other a ⊗ t → c come in three steps.

1. Compose each copy of a ⊗ (t − (1,1)) → c with the generators, and give it the sign σ.
2. If a copy is still missing, compose the last copy of a ⊗ (t − v) → c − s with the step s of a
   vector v. Take the first step that gives something new.
3. Make these orthogonal in that order, and drop what vanishes.

With these rules the copies are those of ndsu3lib, in its order and with its signs.
"""

from collections.abc import Iterable, Iterator
from functools import cache, partial
from typing import NamedTuple

from symbolic_bm.algebra.quotients import (
    Quotient,
    linear_combination,
    lowest_terms,
    matrix_over,
    words_in,
)
from symbolic_bm.caching import WORDS_KEPT
from symbolic_bm.derivation.couplings.composition import (
    Blocks,
    Link,
    Triad,
    composed,
    on_columns,
    scalar_product,
)
from symbolic_bm.derivation.couplings.frames import PLAIN
from symbolic_bm.derivation.couplings.ingredients import GENERATORS, blocks_into
from symbolic_bm.errors import CheckError
from symbolic_bm.tensors import VECTOR_STEPS, Pair, minus, ranks_of

# The weights of the actions of L and of Q/√6 in a composition, by rank and up to a common factor.
# They come from two facts. Draayer's two states of (1,1) stand for the operators √3 L and Q. And
# the u_α of (1,1) are −√(6/f) and √(18/f) times those states.
_WEIGHTS_OF_GENERATORS = {1: -2, 2: 1}


class Candidate(NamedTuple):
    """A composition that may give a new copy.

    It is the copy ρ of a lower triad, composed with the generators or with one step of a vector.
    """

    operator: Pair
    step: Pair
    rho: int


class Copy(NamedTuple):
    """One copy of a final irrep: a candidate, less each earlier copy times its projection.

    The projection of a candidate X on a copy M is (X, M)/(M, M).
    """

    candidate: Candidate
    projections: tuple[Quotient, ...]
    squared_norm: Quotient


def _candidates(triad: Triad) -> Iterator[Candidate]:
    """The candidates of steps 1 and 2, in the order in which they are tried."""
    for rho in range(1, triad.lowered(GENERATORS, (0, 0)).copies + 1):
        yield Candidate(GENERATORS, (0, 0), rho)
    for vector, steps in VECTOR_STEPS.items():
        for step in steps:
            if last := triad.lowered(vector, step).copies:
                yield Candidate(vector, step, last)


def _sigma(triad: Triad) -> int:
    """The sign σ of step 1. Where final − initial is fixed, it does not depend on λ."""
    (lam, mu), (lam2, mu2), (lam3, mu3) = triad.initial, triad.tensor, triad.final
    n = (2 * (lam + lam2 - lam3) + mu + mu2 - mu3) // 3
    return 1 if mu2 + 2 * min(n, lam2) - n > mu + mu3 else -1


def _identity(triad: Triad, L: int, rank: int, final_L: int) -> Quotient | None:
    """A block of the coupling with (0,0): the unit matrix, or None if there is no such block."""
    if not triad.has_block(L, rank, final_L):
        return None
    multiplet = triad.frame.multiplet(triad.initial, L)
    one, alphas = multiplet.L**0, multiplet.alphas
    return matrix_over([[one * int(a == b) for a in alphas] for b in alphas], one)


def _less(
    first: Quotient | None, others: Iterable[Quotient | None], factors: Iterable[Quotient]
) -> Quotient | None:
    """first − Σ factor · other, in lowest terms. None stands for 0, here and in the arguments."""
    terms = [(first.above, 1, first.below)] if first else []
    for other, factor in zip(others, factors, strict=True):
        if other:
            terms.append((other.above, -factor.above, other.below * factor.below))
    result = linear_combination(terms) if len(terms) > bool(first) else first
    return lowest_terms(result) if result and result.above else None


class Recursion:
    """The copies of any triad. It remembers all that it has worked out."""

    def __init__(self) -> None:
        self.words = 0
        """About how much memory it takes."""
        # Each instance has its own caches, which go when it goes.
        self.blocks, self._copy = cache(self._blocks), cache(self._gram_schmidt)
        self._to_tensor = cache(self._tensor_blocks)

    def squared_norm(self, triad: Triad, rho: int) -> Quotient:
        """The scalar product n = (M, M) of the copy ρ with itself."""
        frame = triad.frame.with_numeric_L
        if triad.tensor == (0, 0):
            return Quotient(frame.momentum(1), frame.momentum(1))
        return self._copy(triad._replace(frame=frame), rho).squared_norm

    def _blocks(self, triad: Triad, rho: int) -> Blocks:
        """The blocks M of the copy ρ."""
        if triad.tensor == (0, 0):
            return partial(_identity, triad)
        copy = self._copy(triad._replace(frame=triad.frame.with_numeric_L), rho)
        newest = self._composition(triad, copy.candidate)
        earlier = [self.blocks(triad, n) for n in range(1, rho)]

        @cache
        def block(*at: int) -> Quotient | None:
            self.words += 10
            if not triad.has_block(*at):
                return None
            found = _less(newest(*at), [other(*at) for other in earlier], copy.projections)
            self.words += words_in(found) if found else 0
            return found

        return block

    def _gram_schmidt(self, triad: Triad, rho: int) -> Copy:
        """Step 3: the copy ρ comes from the next candidate that the earlier ones do not span."""
        earlier = [self._copy(triad, n) for n in range(1, rho)]
        candidates = list(_candidates(triad))
        start = candidates.index(earlier[-1].candidate) + 1 if earlier else 0
        for candidate in candidates[start:]:
            new = cache(self._composition(triad, candidate))
            whole = scalar_product(triad, new, new)
            overlaps = [scalar_product(triad, new, self.blocks(triad, n)) for n in range(1, rho)]
            projections = tuple(
                lowest_terms(overlap.over(copy.squared_norm))
                for overlap, copy in zip(overlaps, earlier, strict=True)
            )
            if squared_norm := _less(whole, overlaps, projections):
                return Copy(candidate, projections, squared_norm)
        raise CheckError(f"the recursion finds no copy {rho} for the irreps {triad[1:]}")

    def _composition(self, triad: Triad, candidate: Candidate) -> Blocks:
        """The blocks X of a candidate, with its sign σ. Ask it only for multiplets that exist."""
        (operator, step, rho), (frame, initial, tensor, final) = candidate, triad
        lower, own_ranks = self.blocks(triad.lowered(operator, step), rho), ranks_of(operator)
        is_turned = operator == GENERATORS and _sigma(triad) < 0

        def block(L: int, rank: int, final_L: int) -> Quotient | None:
            size = frame.multiplicity(initial, L)
            links = [
                Link(
                    own_rank,
                    blocks_into(frame, operator, step, own_rank, final, final_L),
                    self._to_tensor(operator, own_rank, tensor, rank, size),
                )
                for own_rank in own_ranks
            ]
            found = composed(frame, lower, links, L, rank, final_L)
            return found.negated() if found and is_turned else found

        return block

    def _tensor_blocks(
        self, operator: Pair, own_rank: int, tensor: Pair, rank: int, size: int
    ) -> dict[int, Quotient]:
        """The blocks S of (tensor − operator) ⊗ operator → tensor that end at this rank, by L2′.

        Each is arranged by `on_columns` for a block that has `size` initial states.
        """
        if operator == GENERATORS:
            coupling = self.blocks(Triad(PLAIN, minus(tensor, operator), operator, tensor), 1)
            weight = Quotient(_WEIGHTS_OF_GENERATORS[own_rank], 1)
            momenta = range(abs(rank - own_rank), rank + own_rank + 1)
            found = {L: coupling(L, own_rank, rank) for L in momenta}
            blocks = {L: block.times(weight) for L, block in found.items() if block}
        else:
            blocks = blocks_into(PLAIN, operator, operator, own_rank, tensor, rank)
        arranged = {L: on_columns(block, size) for L, block in blocks.items()}
        self.words += sum(map(words_in, arranged.values()))
        return arranged


_shared = Recursion()


def recursion() -> Recursion:
    """The `Recursion` that all calls share, so that they share what it has worked out.

    Once it has grown large, the next call gets a new one. A caller keeps the one that it was given.
    """
    global _shared
    if _shared.words > WORDS_KEPT:
        _shared = Recursion()
    return _shared
