"""The closed forms of one μ, in λ and L, with their band-end rows."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from symbolic_bm.algebra.polynomials import LAM, PLANE, L
from symbolic_bm.algebra.products import ratio
from symbolic_bm.algebra.radicals import Radical, as_one_fraction, radical, with_whole_part
from symbolic_bm.derivation import quantities
from symbolic_bm.derivation.couplings.closed import closed_coupling
from symbolic_bm.derivation.keys import Key
from symbolic_bm.derivation.one_mu.band_ends import at_band_end, at_fixed_L
from symbolic_bm.derivation.operators import scalars
from symbolic_bm.derivation.operators.symbolic_blocks import block
from symbolic_bm.labels import Quantity
from symbolic_bm.progress import track

# One fraction has a numerator of about the degree of the terms' denominators. Above these degrees
# it is longer than the terms: the first is for λ and L, the second for λ alone.
_SUMMED_UP_TO_DEGREE, _ROWS_SUMMED_UP_TO_DEGREE = 10, 32


def _is_worth_summing(form: Radical, is_row: bool) -> bool:
    below = {call for term in form.terms for call in term.denominator().calls()}
    degree = sum(call.degree for call in below)
    if is_row:
        return 0 < degree <= _ROWS_SUMMED_UP_TO_DEGREE
    return bool(form.calls()) and degree <= _SUMMED_UP_TO_DEGREE


@dataclass(frozen=True, eq=False)
class Formula:
    quantity: Quantity
    key: Key
    forms: tuple[Radical, ...]
    """One function as it was derived, in one form or several."""

    def __bool__(self) -> bool:
        return bool(self.forms[0])

    @cached_property
    def equal_forms(self) -> tuple[Radical, ...]:
        """Every form that may be shown: as derived, as one fraction, and with a whole part."""
        is_row, is_non_negative = self.key.at is not None, self.key.domain.is_non_negative
        found = list(self.forms)
        for form in self.forms:
            if _is_worth_summing(form, is_row):
                others = [as_one_fraction(form, is_non_negative)]
                if form.terms and not is_row:
                    others.append(with_whole_part(form, is_non_negative))
                found += (other for other in others if other not in found)
        return tuple(found)


@lru_cache(maxsize=2048)
def general(quantity: Quantity, key: Key) -> Radical:
    """The formula wherever both states exist, before the sign that the basis adds."""
    if key.coupling and not key.coupling.is_simple:
        return closed_coupling(key)
    elements = block(key.mu, key.parity, key.k, key.basis, key.coupling)
    if quantity == "x4":
        elements = replace(elements, operator=scalars.x4(elements.initial.beta))
    i, j = key.basis.alpha(key.mu, key.i), key.basis.alpha(key.final_mu, key.j)
    terms, radicand = elements.terms(i, j), elements.radicand(i, j)
    if quantity == "reduced":
        radicand *= quantities.squared_reduced_over_q(L, key.k, ratio)
    elif quantity == "x3":
        terms = [term * quantities.x3_over_q(L, ratio) for term in terms]
    return radical(terms, radicand, key.existence.is_non_negative)


def _strengths(key: Key) -> tuple[Radical, ...]:
    """The forms of B(E2). For a step down in L, they come from the element of the step up."""
    forms = formula("reduced", key if key.k >= 0 else key.upward).forms
    if key.k < 0 and key.at is None:
        forms = tuple(form.mapped(lambda part: part.shifted(key.k)) for form in forms)
    momentum = L if key.at is None else LAM + key.at
    factor = quantities.be2(PLANE.constant(1), momentum, ratio)
    return tuple(form.squared().times(factor) for form in forms)


def formula(quantity: Quantity, key: Key) -> Formula:
    if key.L is not None:
        at_any_L = formula(quantity, replace(key, L=None))
        return Formula(quantity, key, at_fixed_L(at_any_L.equal_forms, key.domain))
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
