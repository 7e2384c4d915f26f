"""Which of the equal forms of a formula is shown."""

from symbolic_bm.algebra.factors import Plain
from symbolic_bm.algebra.radicals import Radical
from symbolic_bm.derivation.one_mu.fixed_mu import Formula

_SYMBOLS_IN_A_CALL = 12


def _length(body: Radical) -> int:
    """Roughly, the number of symbols in print."""
    length = 0
    for part in body.products():
        length += len(str(part.constant))
        for factor, power in part.powers.items():
            length += abs(power) > 1
            if isinstance(factor, Plain):
                length += sum(len(str(abs(c))) + 1 + min(sum(e), 2) for e, c in factor.terms)
            else:
                length += _SYMBOLS_IN_A_CALL
    return length


def shortest_form(formula: Formula) -> Radical:
    return min(formula.forms, key=_length) if formula.forms[1:] else formula.forms[0]
