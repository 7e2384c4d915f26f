"""The rows L = λ + d, and other lines of the (λ, L) plane: substitutions in a general formula."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial

from symbolic_bm.algebra.factors import Call, Factor
from symbolic_bm.algebra.polynomials import LAM, L, Poly
from symbolic_bm.algebra.products import Product, as_product, common_part, factored
from symbolic_bm.algebra.radicals import Radical, as_one_fraction, radical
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


def _written_out(body: Radical, lam: Poly, L: Poly) -> Radical:
    def image(factor: Factor) -> Product:
        if isinstance(factor, Call):
            return factored(factor.named.at(*factor.arguments(lam, L)))
        return factored(factor.poly.compose(lam, L))

    return body.mapped(lambda part: part.mapped(image))


def written_out_at(
    body: Radical, lam: Poly, L: Poly, is_non_negative: Callable[[Factor], bool]
) -> Radical:
    """The formula with these for λ and L, as one factored product and one root."""
    return as_one_fraction(_written_out(body, lam, L), is_non_negative)


def _terms_apart(line: Radical, domain: Domain) -> Iterator[Radical]:
    """The formula with the common factor of its terms taken out, if two or more are left."""
    terms = list(filter(None, line.terms))
    if len(terms) > 1:
        shared, sign = common_part(terms), 1 if terms[0].constant > 0 else -1
        common = Product(shared.constant * sign, shared.numerator().powers)
        front = radical([line.outside * common**line.power], line.radicand, domain.is_non_negative)
        yield replace(front, terms=tuple(term / common for term in terms), power=line.power)


def at_fixed_L(forms: Sequence[Radical], domain: Domain) -> tuple[Radical, ...]:
    """Equal forms in λ alone, with no names: one fraction, and then each sum among these forms."""
    first, *others = forms
    lines = [
        _written_out(form, LAM, L * 0 + domain.lowest_L)
        for form in (first, *(other for other in others if other.terms))
    ]
    fraction = as_one_fraction(lines[0], domain.is_non_negative)
    if not fraction:
        return (fraction,)
    return fraction, *(form for line in lines for form in _terms_apart(line, domain))
