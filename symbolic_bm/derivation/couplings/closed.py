"""The coupling coefficients with any tensor in closed form, with λ and L as symbols.

The recursion gives the block M along the u_α, whose entries are polynomials over one denominator.
As in the paper's eq. (qijk), Step 5 then takes it to the orthogonal states: y_i = Σ A_iα u_α on
the right, and u_α = Σ Ã_jα y_j on the left. So the only Y's that ever enter are those of the two
states, and the result is one polynomial times one root.
"""

from functools import lru_cache

from symbolic_bm import labels
from symbolic_bm.algebra.polynomials import Poly
from symbolic_bm.algebra.products import (
    ZERO,
    Product,
    common_part,
    divided_out,
    irreducibly_factored,
)
from symbolic_bm.algebra.quotients import PolyMatrix, Quotient, times_unit_matrix
from symbolic_bm.algebra.radicals import Radical, radical
from symbolic_bm.bases import DRAAYER, POSITIVE, Basis
from symbolic_bm.derivation.couplings.composition import Triad, squared_factor
from symbolic_bm.derivation.couplings.frames import PLAIN, symbolic_frame
from symbolic_bm.derivation.couplings.recursion import recursion
from symbolic_bm.derivation.couplings.unit_states import unit_state
from symbolic_bm.derivation.keys import Key
from symbolic_bm.derivation.operators.symbolic_blocks import closed_basis, for_basis
from symbolic_bm.derivation.paper import orthonormal
from symbolic_bm.labels import Parity


def _over_common_part(entries: list[Product]) -> tuple[Product, list[Poly]]:
    """The part that the entries have in common, and each entry over it as a polynomial."""
    common = common_part(list(filter(None, entries)))
    return common, [(entry / common).expanded() for entry in entries]


@lru_cache(maxsize=256)
def _ket(mu: int, parity: Parity, basis: Basis, i: int) -> tuple[Product, PolyMatrix]:
    """The A_iα, as a common factor and a column of polynomials."""
    own = basis.reflected_parity(mu, parity)
    matrix = orthonormal.y_in_u(mu, own)
    entries = [matrix.get((i, alpha), ZERO) for alpha in labels.general_alphas(mu, own)]
    common, polys = _over_common_part([for_basis(x, mu, parity, basis) for x in entries])
    return common, PolyMatrix([polys]).transpose()


@lru_cache(maxsize=1024)
def _bra(
    mu: int, parity: Parity, basis: Basis, j: int, k: int, lam_step: int
) -> tuple[Product, PolyMatrix]:
    """The Ã_jα at L + k and λ + lam_step, as a common factor and a row of polynomials."""
    own = basis.reflected_parity(mu, parity)
    matrix = orthonormal.u_in_y(mu, own)
    entries = [matrix.get((j, alpha), ZERO) for alpha in labels.general_alphas(mu, own)]
    moved = [for_basis(x, mu, parity, basis).shifted(k, lam_step) for x in entries]
    common, polys = _over_common_part(moved)
    return common, PolyMatrix([polys])


def _as_product(value: Quotient) -> Product:
    return irreducibly_factored(value.above) / irreducibly_factored(value.below)


@lru_cache(maxsize=64)
def _block(triad: Triad, rho: int, rank: int, k: int) -> tuple[PolyMatrix, Product, Product] | None:
    """The block M from L to L + k in three parts, or None if it is 0.

    The parts are its polynomials, their denominator, and the factor under the root of W that does
    not depend on the states.
    """
    shared = recursion()
    if not (block := shared.blocks(triad, rho)(0, rank, k)):
        return None
    radicand = _as_product(squared_factor(triad, 0, rank, k))
    radicand /= _as_product(shared.squared_norm(triad, rho))
    return block.above, irreducibly_factored(block.below), radicand


def closed_coupling(key: Key) -> Radical:
    """The general formula of a coupling, before the sign that the basis gives its two states."""
    coupling, basis, (lam_step, _) = key.coupling, key.basis, key.step
    assert coupling
    frame = symbolic_frame(basis if basis.reflected else POSITIVE, key.parity)
    triad = Triad(frame, (0, key.mu), coupling.tensor, (lam_step, key.final_mu))
    if not (found := _block(triad, coupling.rho, coupling.rank, key.k)):
        return Radical(ZERO)
    matrix, below, radicand = found
    i, j = basis.alpha(key.mu, key.i), basis.alpha(key.final_mu, key.j)
    final_parity = labels.shifted_parity(key.parity, key.rise)
    of_ket, ket = _ket(key.mu, key.parity, basis, i)
    of_bra, bra = _bra(key.final_mu, final_parity, basis, j, key.k, lam_step)
    tensor = unit_state(PLAIN, coupling.tensor, coupling.rank, DRAAYER, coupling.kappa)
    size = frame.multiplicity(triad.initial, 0)
    matrix *= times_unit_matrix(tensor.bra.transpose(), size)
    (polynomial,) = (bra * matrix * ket).entries()
    if not polynomial:
        return Radical(ZERO)
    final_norm = closed_basis(key.final_mu, final_parity, basis).norms[j].shifted(key.k, lam_step)
    initial_norm = closed_basis(key.mu, key.parity, basis).norms[i]
    named, rest = divided_out(polynomial, dict.fromkeys(final_norm.calls() + initial_norm.calls()))
    rational = of_bra * of_ket * named * irreducibly_factored(rest) / below
    radicand *= final_norm / initial_norm * tensor.bra_weight
    # The root is that of large λ and L, where every factor is positive. The formula continues from
    # there to wherever its states and its copy exist.
    return radical([rational], radicand, lambda factor: True)
