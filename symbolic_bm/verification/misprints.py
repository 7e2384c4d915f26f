"""Hold the printed formulas against the derived ones: verdicts, corrections and witnesses."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from math import prod

from flint import fmpq

from symbolic_bm import labels
from symbolic_bm.algebra.factors import Call
from symbolic_bm.algebra.polynomials import PLANE, Poly, Ring
from symbolic_bm.algebra.products import ONE, Product, factored
from symbolic_bm.algebra.radicals import Radical
from symbolic_bm.algebra.surds import Surd
from symbolic_bm.derivation.one_mu import fixed_mu
from symbolic_bm.derivation.one_mu.fixed_mu import Formula
from symbolic_bm.derivation.paper import q0_action
from symbolic_bm.derivation.paper.q0_action import LABEL_RING
from symbolic_bm.derivation.paper.substitution import EXPONENT_RING, Vector
from symbolic_bm.verification import printed
from symbolic_bm.verification.bosons import BosonIrrep
from symbolic_bm.verification.claims import AsWritten, Claim, Judgement, judged
from symbolic_bm.verification.identities import same_function
from symbolic_bm.verification.printed import Printed, Term

_SPELLING = {"λ": "lambda", "μ": "mu", "α": "alpha", "β": "beta"}


@dataclass(frozen=True)
class Witness:
    """A state at which the printed formula is wrong."""

    where: str
    printed: Surd
    derived: Surd
    bosons: Surd


@dataclass(frozen=True)
class Verdict:
    """Whether a printed formula is right, and if it is not, what is wrong with it."""

    agrees: bool
    correction: tuple[str, str] | None = None
    """A factor as printed, and what it should read."""
    witness: Witness | None = None
    printed_as: tuple[int, int] | None = None
    """The wrong (k, s) under which the right value is printed."""


def _parsed(text: str, ring: Ring) -> Poly:
    return Poly(text.translate(str.maketrans(_SPELLING)), ring)


def _as_written(term: Term, ring: Ring) -> AsWritten:
    sides = zip(term, (1, -1), strict=True)
    return tuple((_parsed(text, ring), power) for side, power in sides for text in side.split())


def _claim(formula: Printed, ring: Ring) -> Claim:
    terms = tuple(_as_written(term, ring) for term in formula.terms)
    return Claim((), terms, _as_written(formula.radicand, ring))


def _radical(formula: Printed, ring: Ring) -> Radical:
    return _claim(formula, ring).radical()


def _spelled_like(model: str, linear: Poly) -> str:
    """A linear polynomial with its terms in the order of the printed factor."""
    letters = {name: letter for letter, name in _SPELLING.items()}
    names = [letters.get(name, name) for name in linear.context().names()]
    terms = {names[e.index(1)] if any(e) else "": c for e, c in linear.terms()}
    order = ["" if model.lstrip("-")[0].isdigit() else "?", *model, *names, ""]
    return "".join(
        ("+" if c > 0 else "-") + (name if name and abs(c) == 1 else f"{abs(c)}{name}")
        for name, c in sorted(terms.items(), key=lambda term: order.index(term[0]))
    ).removeprefix("+")


def _in_print(formula: Printed, judgement: Judgement) -> tuple[str, str] | None:
    """The wrong factor and the right one in the paper's own spelling, if they are linear."""
    if not judgement.correction or judgement.correction[0].total_degree() > 1:
        return None
    wrong, right = judgement.correction
    texts = (text for term in (*formula.terms, formula.radicand) for text in " ".join(term).split())
    text = next(text for text in texts if _parsed(text, wrong.context()) == wrong)
    return text.replace("*", ""), _spelled_like(text, right)


def _first_difference(candidates: Iterable[Witness]) -> Witness | None:
    return next((witness for witness in candidates if witness.printed != witness.derived), None)


def _appendix_witnesses(derived: Formula, wrong: Radical) -> Iterator[Witness]:
    key = derived.key
    for lam, L in product((8, 9), range(4, 12)):
        if key.domain.contains(lam, L):
            irrep = BosonIrrep(lam, key.mu)
            states = (irrep.orthogonal("published", own) for own in (L, L + key.k))
            bosons = irrep.q(L, key.k, *states)[key.i, key.j]
            values = wrong.value(lam, L), derived.forms[0].value(lam, L), Surd(bosons)
            yield Witness(f"λ = {lam}, L = {L}", *values)


def appendix() -> list[tuple[Formula, Verdict]]:
    results = []
    for key, formula in printed.APPENDIX.items():
        derived, wrong = fixed_mu.formula("q", key), _radical(formula, PLANE)
        judgement = judged(_claim(formula, PLANE), derived.forms[0], key.domain.is_non_negative)
        verdict = Verdict(judgement.multiple == Surd(fmpq(1)))
        if not verdict.agrees:
            witness = _first_difference(_appendix_witnesses(derived, wrong))
            verdict = Verdict(False, _in_print(formula, judgement), witness)
        results.append((derived, verdict))
    return results


def polynomial_agrees(call: Call) -> bool:
    return call.poly == _parsed(printed.POLYNOMIALS[call.named.name.identifier], PLANE)


def _same_vector(derived: Vector, as_printed: Mapping[tuple[int, ...], str]) -> bool:
    return derived == {powers: _parsed(c, EXPONENT_RING) for powers, c in as_printed.items()}


def relation() -> Verdict:
    return Verdict(_same_vector(q0_action.relation(), dict(printed.RELATION.items())))


def action(beta: int, k: int) -> Verdict:
    return Verdict(_same_vector(q0_action.action(beta, k), dict(printed.ACTIONS[beta, k].items())))


def _at_beta(body: Radical, beta: int) -> Radical:
    terms = (t.mapped(lambda f: factored(f.poly.subs({"beta": beta}))) for t in body.summands())
    return Radical(ONE, tuple(terms), body.radicand)


def _same_coefficient(derived: Radical, formula: Printed) -> bool:
    other = _radical(formula, LABEL_RING)
    return all(
        same_function(_at_beta(derived, beta), _at_beta(other, beta), lambda factor: False)
        for beta in (0, 1)
    )


def _coefficient_value(body: Radical, point: tuple[int, ...]) -> Surd:
    def value(part: Product) -> fmpq:
        return prod((f.poly(*point) ** n for f, n in part.powers.items()), start=part.constant)

    return Surd.of(sum(map(value, body.summands()), start=fmpq(0)), value(body.radicand))


def _coefficient_witnesses(k: int, s: int, derived: Radical, wrong: Radical) -> Iterator[Witness]:
    for lam, mu in sorted(product(range(5), repeat=2), key=sum):
        for L in labels.angular_momenta(lam, mu):
            for alpha in labels.alphas(lam, mu, L):
                if alpha + s in labels.alphas(lam, mu, L + k):
                    point = lam, L, mu, alpha, (lam + mu - L) % 2
                    yield Witness(
                        f"λ = {lam}, μ = {mu}, L = {L}, α = {alpha}",
                        _coefficient_value(wrong, point),
                        _coefficient_value(derived, point),
                        Surd(BosonIrrep(lam, mu).coefficients(L, k)[alpha, alpha + s]),
                    )


def coefficient(k: int, s: int) -> Verdict:
    derived = q0_action.coefficient(k, s)
    own = [formula for label, formula in printed.COEFFICIENTS if label == (k, s)]
    if any(_same_coefficient(derived, formula) for formula in own):
        return Verdict(True)
    if not own:
        matches = (label for label, f in printed.COEFFICIENTS if _same_coefficient(derived, f))
        return Verdict(False, printed_as=next(matches, None))
    witness = _first_difference(_coefficient_witnesses(k, s, derived, _radical(own[0], LABEL_RING)))
    judgement = judged(_claim(own[0], LABEL_RING), derived, lambda factor: False)
    return Verdict(False, _in_print(own[0], judgement), witness)
