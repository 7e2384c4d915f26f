"""The states of any basis along the u_α of a frame of numbers."""

from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpz_mat

from symbolic_bm.algebra.quotients import Quotient, linear_combination, words_in
from symbolic_bm.bases import Basis
from symbolic_bm.caching import budgeted
from symbolic_bm.derivation.bases import change_of_basis
from symbolic_bm.derivation.couplings.frames import Frame
from symbolic_bm.derivation.couplings.ingredients import overlaps_at
from symbolic_bm.tensors import Pair


class UnitState(NamedTuple):
    """A normalised state, as integers and a weight. Its overlaps leave out their factor F."""

    ket: fmpz_mat
    """A column. Times √ket_weight, it holds the coefficients of the u_α."""
    ket_weight: fmpq
    bra: fmpz_mat
    """A row. Times √bra_weight, it holds the overlaps with the u_α."""
    bra_weight: fmpq


@budgeted(words_in)
def _orthogonal_state(frame: Frame, irrep: Pair, L: int, position: int) -> Quotient:
    """The y_p of Step 5 as a column: u_p, plus what makes it orthogonal to the u_α with α > p."""
    rows = overlaps_at(frame, irrep, L).above.tolist()
    column = [fmpq(0)] * position + [fmpq(1)]
    if later := rows[position + 1 :]:
        gram = fmpq_mat([row[position + 1 :] for row in later])
        column += gram.solve(fmpq_mat([[-row[position]] for row in later])).entries()
    return Quotient(*fmpq_mat(len(rows), 1, column).numer_denom())


@budgeted(lambda state: 2 * words_in(Quotient(state.bra, 1)))
def unit_state(frame: Frame, irrep: Pair, L: int, basis: Basis, label: int) -> UnitState:
    """The normalised state of the basis with this label, along the u_α of the frame.

    `change_of_basis` gives it along the frame's orthogonal y, and Step 5 gives each y along the
    u_α.
    """
    lam, mu, _ = frame.typical(irrep, L)
    carrier, multiplet = frame.basis, frame.multiplet(irrep, L)
    along_y = change_of_basis.along_carrier(lam, mu, L, label, basis, carrier).coordinates
    terms = []
    for own, coordinate in zip(carrier.labels(lam, mu, L), along_y.entries(), strict=True):
        if coordinate:
            alpha = carrier.alpha(mu, own)
            y = _orthogonal_state(frame, irrep, L, multiplet.alphas.index(alpha))
            terms.append((y.above, coordinate * (-1) ** ((alpha + L) * carrier.reflected), y.below))
    ket, overlaps = linear_combination(terms).above, overlaps_at(frame, irrep, L)
    bra = ket.transpose() * overlaps.above
    # With λ reflected, all squared norms of an irrep may be negative.
    product = (bra * ket)[0, 0]
    weight = abs(fmpq(overlaps.below, product))
    return UnitState(ket, weight, bra if product > 0 else -bra, weight / overlaps.below**2)
