"""The rows L = λ + d: a substitution in the general formula, in the shorter of two forms."""

from functools import lru_cache, partial

from symbolic_bm.algebra.factors import Call, Factor
from symbolic_bm.algebra.polynomials import LAM
from symbolic_bm.algebra.products import Product, factored, single
from symbolic_bm.algebra.radicals import Radical, radical
from symbolic_bm.derivation.domains import Domain

# Y_p(λ, λ + d) sheds linear factors as the α drop out. With more α left than this, what remains
# of it is far longer than its name.
_WRITTEN_OUT_UP_TO = 4
_SYMBOLS_IN_A_CALL = 12


@lru_cache(maxsize=16384)
def _on_line(d: int, write_out: bool, factor: Factor) -> Product:
    if not isinstance(factor, Call):
        return factored(factor.poly.compose(LAM, LAM + d))
    call = Call(factor.named, factor.shift + d, band_end=True)
    return factored(call.poly) if write_out else single(call)


def _length(body: Radical) -> int:
    """Roughly, the number of symbols in print."""
    length = 0
    for part in body.products():
        length += len(str(part.constant))
        for factor, power in part.powers.items():
            length += abs(power) > 1
            if isinstance(factor, Call):
                length += _SYMBOLS_IN_A_CALL
            else:
                length += sum(len(str(abs(c))) + 1 + min(sum(e), 2) for e, c in factor.terms)
    return length


def at_band_end(body: Radical, domain: Domain, multiplicity: int) -> Radical:
    def substituted(write_out: bool) -> Radical:
        image = partial(_on_line, domain.reach, write_out)
        terms = [term.mapped(image) for term in body.summands()]
        return radical(terms, body.radicand.mapped(image), domain.is_non_negative)

    forms = (True, False) if multiplicity <= _WRITTEN_OUT_UP_TO else (False,)
    return min(map(substituted, forms), key=_length)
