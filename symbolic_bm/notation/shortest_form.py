"""Which of the equal forms of a formula is shown, and which polynomials come with it."""

from collections.abc import Iterable
from typing import NamedTuple
from weakref import WeakKeyDictionary

from symbolic_bm.algebra.factors import Named, Plain
from symbolic_bm.algebra.radicals import Radical
from symbolic_bm.derivation.one_mu.fixed_mu import Formula
from symbolic_bm.notation.expressions import FOR_ELEMENTS
from symbolic_bm.notation.tree import length

# A name costs its own symbols, and the reader has to look it up.
_SYMBOLS_IN_A_CALL, _LOOKING_UP = 12, 4
# Spelling takes time, and does not make up for an estimate that is this many times too long.
_HOPELESS = 3


class _Choice(NamedTuple):
    shortest: Radical
    derived: Radical


_chosen: WeakKeyDictionary[Formula, _Choice] = WeakKeyDictionary()


def _estimate(body: Radical) -> int:
    """Roughly, the number of symbols in print if every polynomial were multiplied out."""
    symbols = 0
    for part in body.products():
        symbols += len(str(part.constant))
        for factor, power in part.powers.items():
            symbols += abs(power) > 1
            if isinstance(factor, Plain):
                symbols += sum(len(str(abs(c))) + 1 + min(sum(e), 2) for e, c in factor.terms)
            else:
                symbols += _SYMBOLS_IN_A_CALL
    return symbols


def _cost(body: Radical) -> tuple[int, int]:
    names = sum(len(part.calls()) for part in body.products())
    return length(FOR_ELEMENTS.radical(body)) + _LOOKING_UP * names, len(body.terms)


def _choose(formula: Formula) -> _Choice:
    forms = formula.equal_forms
    if len(forms) == 1:
        return _Choice(forms[0], forms[0])
    estimates = list(map(_estimate, forms))
    derived = forms[estimates.index(min(estimates[: len(formula.forms)]))]
    limit = _HOPELESS * min(estimates)
    hopeful = [form for form, estimate in zip(forms, estimates, strict=True) if estimate < limit]
    return _Choice(min(hopeful, key=_cost) if hopeful[1:] else hopeful[0], derived)


def _choice(formula: Formula) -> _Choice:
    if formula not in _chosen:
        _chosen[formula] = _choose(formula)
    return _chosen[formula]


def shortest_form(formula: Formula) -> Radical:
    """The form with the fewest symbols in print. One fraction wins a tie with separate terms."""
    return _choice(formula).shortest


def derived_form(formula: Formula) -> Radical:
    """The formula before its terms are taken over one denominator.

    Its Y's and Z's are always defined, even where the shortest form has no need of them: papers
    cite their labels, and programs call them by name.
    """
    return _choice(formula).derived


def polynomials_of(formulas: Iterable[Formula]) -> set[Named]:
    """The named polynomials that are written with these formulas."""
    bodies = (form(formula) for formula in formulas for form in (derived_form, shortest_form))
    return {named for body in bodies for named in body.named()}
