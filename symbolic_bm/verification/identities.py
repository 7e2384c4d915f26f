"""Checks that hold as identities in λ and L. Each yields one verdict per comparison."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import TypeAlias

from symbolic_bm import labels
from symbolic_bm.algebra.factors import Factor
from symbolic_bm.algebra.polynomials import LAM, L
from symbolic_bm.algebra.products import ZERO, Product, factored, sum_of, unfactored
from symbolic_bm.algebra.radicals import Radical
from symbolic_bm.bases import Basis
from symbolic_bm.derivation.keys import Key, selected
from symbolic_bm.derivation.operators import symbolic_blocks
from symbolic_bm.derivation.paper import orthonormal

Table: TypeAlias = Mapping[Key, tuple[Radical, ...]]
Comparisons: TypeAlias = Iterator[tuple[bool, object]]
"""For each comparison, whether its two sides agree, and where it was made."""


def same_function(first: Radical, second: Radical, non_negative: Callable[[Factor], bool]) -> bool:
    """Whether two formulas are equal on the whole domain, where `non_negative` knows the signs.

    They are if their squares agree, and their quotient cannot be negative.
    """
    one, other = (sum_of(body.summands(), unfactored) for body in (first, second))
    if not one or not other:
        return not one and not other
    quotient = (one / other).mapped(lambda factor: factored(factor.poly))
    if sum_of([quotient**2 * first.radicand, -second.radicand], unfactored):
        return False
    odd = (factor for factor, power in quotient.powers.items() if power % 2)
    return quotient.constant > 0 and all(map(non_negative, odd))


def _square(body: Radical) -> Product:
    return sum_of(body.summands(), unfactored) ** 2 * body.radicand


def casimir(mu: int, reduced: Table, basis: Basis) -> Comparisons:
    """Σ_{j,k} ⟨j L+k‖Q‖i L⟩² = (2L + 1)(C − 3L(L + 1)), in general and on each band-end row."""
    squares = {key: _square(forms[0]) for key, forms in reduced.items()}
    constant = 4 * (LAM**2 + mu**2 + LAM * mu + 3 * LAM + 3 * mu)
    for state in selected(mu, basis=basis):
        if state.k != 0 or state.j != state.i:
            continue
        momentum = L if state.at is None else LAM + state.at
        sums = [-unfactored((2 * momentum + 1) * (constant - 3 * momentum * (momentum + 1)))]
        neighbours = (state.i - basis.stride, state.i, state.i + basis.stride)
        for k in range(3):
            # Within one k the poles at the other L cancel, which keeps the degree low.
            upward = (squares.get(replace(state, k=k, j=j), ZERO) for j in neighbours)
            sums.append(sum_of(upward, unfactored))
        for k in (1, 2):
            at = None if state.at is None else state.at - k
            below = replace(state, parity=labels.shifted_parity(state.parity, k), k=k, at=at)
            downward = sum_of(
                (squares.get(replace(below, i=i), ZERO) for i in neighbours), unfactored
            )
            sums.append(downward.shifted(-k) if at is None else downward)
        yield not sum_of(sums, unfactored), state


def symmetry(q: Table) -> Comparisons:
    """Check that q_ij0 = q_ji0, for each pair i < j."""
    for key in q:
        if key.k == 0 and key.i < key.j:
            mirror = q[replace(key, i=key.j, j=key.i)]
            yield same_function(q[key][0], mirror[0], key.domain.is_non_negative), key


def orthogonality(mu: int) -> Comparisons:
    """Check that ⟨y_i|u_α⟩ is N_i for α = i and 0 for α > i, with all overlaps derived anew."""
    for parity in labels.PARITIES:
        alphas = labels.general_alphas(mu, parity)
        for i in alphas:
            for alpha in alphas[i:]:
                expected = unfactored(LAM * 0 + int(alpha == i))
                difference = sum_of(
                    [orthonormal.projection(mu, parity, i, alpha), -expected], unfactored
                )
                yield not difference, (mu, parity, i, alpha)


def double_sum(mu: int, q: Table, basis: Basis) -> Comparisons:
    """Hold each q against the paper's eq. (qijk), summed in full. It is 0 where |i − j| > 1."""
    for parity in labels.PARITIES:
        for k in range(3):
            block = symbolic_blocks.block(mu, parity, k)
            initial, final = (
                basis.general_labels(mu, labels.shifted_parity(parity, n)) for n in (0, k)
            )
            forward = orthonormal.y_in_u(mu, parity)
            inverse = orthonormal.u_in_y(mu, labels.shifted_parity(parity, k))
            inverse = {at: entry.shifted(k) for at, entry in inverse.items()}
            for i, j in ((i, j) for i in initial for j in final):
                terms = (
                    forward[i, alpha] * block.forward(s, alpha) * inverse[j, alpha + s]
                    for alpha in initial[i:]
                    for s in (-1, 0, 1)
                    if (j, alpha + s) in inverse
                )
                sign = basis.element_sign(i, initial, j, final, k)
                expected = Radical(sum_of(terms, unfactored) * sign, (), block.radicand(i, j))
                key = Key(mu, parity, k, i, j, basis=basis)
                (found,) = q.get(key, [Radical(ZERO)])
                yield same_function(found, expected, key.domain.is_non_negative), key
