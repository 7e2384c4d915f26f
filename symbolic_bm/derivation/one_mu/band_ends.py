"""The rows L = λ + d, and other lines of the (λ, L) plane: substitutions in a general formula."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial

from symbolic_bm.algebra.factors import Call, Factor
from symbolic_bm.algebra.polynomials import LAM, Poly
from symbolic_bm.algebra.products import Product, as_product, factored, sum_of
from symbolic_bm.algebra.radicals import Radical, radical
from symbolic_bm.derivation.domains import Domain

# Y_p(λ, λ + d) sheds linear factors as the α drop out. With more α left than this, what remains
# of it is of too high a degree to be worth factoring.
_WRITTEN_OUT_UP_TO = 4


@lru_cache(maxsize=16384)
def _on_line(d: int, write_out: bool, factor: Factor) -> Product:
    if not isinstance(factor, Call):
        return factored(factor.poly.compose(LAM, LAM + d))
    call = replace(factor, shift=factor.shift + d, band_end=True)
    return factored(call.poly) if write_out else as_product(call)


def at_band_end(body: Radical, domain: Domain, multiplicity: int) -> tuple[Radical, ...]:
    """Equal forms of the row: with the Y's and Z's written out, if few α are left, and named."""

    def substituted(write_out: bool) -> Radical:
        image = partial(_on_line, domain.reach, write_out)
        terms = [term.mapped(image) for term in body.summands()]
        return radical(terms, body.radicand.mapped(image), domain.is_non_negative)

    return tuple(map(substituted, (True, False) if multiplicity <= _WRITTEN_OUT_UP_TO else [False]))


def written_out_at(
    body: Radical, lam: Poly, L: Poly, is_non_negative: Callable[[Factor], bool]
) -> Radical:
    """With these for λ and L, as one factored product and one root."""

    def image(factor: Factor) -> Product:
        if isinstance(factor, Call):
            return factored(factor.named.at(*factor.arguments(lam, L)))
        return factored(factor.poly.compose(lam, L))

    line = body.mapped(lambda part: part.mapped(image))
    rational = line.outside * sum_of(line.terms) ** line.power if line.terms else line.outside
    return radical([rational], line.radicand, is_non_negative)
