"""The closed forms of one μ, in λ and L, with their band-end rows."""

from dataclasses import dataclass, replace
from functools import lru_cache

from symbolic_bm.algebra.polynomials import LAM, L
from symbolic_bm.algebra.products import ratio, unfactored
from symbolic_bm.algebra.radicals import Radical, radical
from symbolic_bm.derivation.keys import Key
from symbolic_bm.derivation.one_mu.band_ends import at_band_end, written_out_at
from symbolic_bm.derivation.operators import scalars
from symbolic_bm.derivation.operators.symbolic_blocks import block
from symbolic_bm.derivation.paper.matrix_elements import wigner_eckart
from symbolic_bm.labels import Quantity
from symbolic_bm.progress import track


@dataclass(frozen=True)
class Formula:
    quantity: Quantity
    key: Key
    forms: tuple[Radical, ...]
    """One function, in one form or two."""

    def __bool__(self) -> bool:
        return bool(self.forms[0])


@lru_cache(maxsize=2048)
def general(quantity: Quantity, key: Key) -> Radical:
    """Before the sign that the basis adds. It is right for every pair of states that exist."""
    elements = block(key.mu, key.parity, key.k, key.basis, key.coupling)
    if quantity == "x4":
        elements = replace(elements, operator=scalars.x4(elements.initial.beta))
    i, j = key.basis.alpha(key.mu, key.i), key.basis.alpha(key.final_mu, key.j)
    terms, radicand = elements.terms(i, j), elements.radicand(i, j)
    if quantity == "reduced":
        radicand *= ratio(*wigner_eckart(L, key.k))
    elif quantity == "x3":
        terms = [term * ratio(*scalars.x3_over_q(L)) for term in terms]
    return radical(terms, radicand, key.existence.is_non_negative)


def _strengths(key: Key) -> tuple[Radical, ...]:
    """B(E2) = ⟨j, L+k‖Q‖i, L⟩²/(2L + 1), whichever way the element is taken."""
    forms = formula("reduced", key if key.k >= 0 else key.upward).forms
    if key.k < 0 and key.at is None:
        forms = tuple(form.mapped(lambda part: part.shifted(key.k)) for form in forms)
    momentum = L if key.at is None else LAM + key.at
    return tuple(form.squared().times(unfactored(2 * momentum + 1) ** -1) for form in forms)


def formula(quantity: Quantity, key: Key) -> Formula:
    if key.L is not None:
        (body,) = formula(quantity, replace(key, L=None)).forms
        at_L = written_out_at(body, LAM, L * 0 + key.L, key.domain.is_non_negative)
        return Formula(quantity, key, (at_L,))
    if quantity == "be2":
        return Formula(quantity, key, _strengths(key))
    body = general(quantity, replace(key, at=None, basis=replace(key.basis, phase=None)))
    initial, final = key.states
    forms = (body,) if key.at is None or not body else at_band_end(body, key.domain, len(initial))
    sign = key.basis.element_sign(key.i, initial, key.j, final, key.k, key.coupling)
    if quantity == "x4" and key.basis.reflected:
        sign = -sign  # the reflection changes the sign of Q, and X4 has two
    return Formula(quantity, key, tuple(form.times(sign) for form in forms))


def table(quantity: Quantity, chosen: list[Key]) -> list[Formula]:
    """The non-zero formulas among those chosen."""
    return list(filter(None, (formula(quantity, key) for key in track(chosen, "Formulas"))))
