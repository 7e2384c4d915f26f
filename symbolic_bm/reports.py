"""The appendix and Step 6 as documents: each derived formula, and how the printed one fares."""

from collections.abc import Iterator
from dataclasses import replace

from symbolic_bm.algebra.factors import Call
from symbolic_bm.algebra.products import factored
from symbolic_bm.algebra.surds import Surd
from symbolic_bm.bases import PUBLISHED
from symbolic_bm.derivation.one_mu import fixed_mu
from symbolic_bm.derivation.paper import q0_action
from symbolic_bm.derivation.paper.substitution import Monomial, Vector
from symbolic_bm.notation import conventions, tables
from symbolic_bm.notation.document import Display, Document, Equation, Paragraph, Passage
from symbolic_bm.notation.expressions import FOR_ELEMENTS, Writer
from symbolic_bm.notation.shortest_form import polynomials_of
from symbolic_bm.notation.tree import Node, Power, Symbol, add, power, times
from symbolic_bm.verification import misprints
from symbolic_bm.verification.misprints import Verdict

_PAPER = "Vinitsky et al., arXiv:1812.02270"
_STEP_6 = (
    f"This is Step 6 of {_PAPER}, derived anew. A state with $M = L$ is"
    " $u_α(L) = c_1^β c_2^{n_0} c_3^{n_1} c_4^{n_2} c_5^α|0⟩$, where $β$ is $λ+μ−L$ modulo 2,"
    " $n_0 = L−μ+2α$, $n_1 = μ−2α−β$ and $2n_2 = λ+μ−L−2α−β$."
)
_SOLUTION = (
    "Matching the powers of $c_1,…,c_5$ gives $a^{(k)}_s$, the coefficient in $Q_0u_α(L)$ of the"
    " state $u_{α+s}(L+k)$, lowered to $M = L$ at constant norm."
)


def _decimal(number: Surd) -> str:
    return f"${float(number):.4f}$"


def _verdict(verdict: Verdict) -> Paragraph:
    if verdict.agrees:
        return Paragraph("This agrees with the printed formula.")
    text = "The printed formula is a misprint"
    if verdict.correction:
        text += ": its factor $({})$ should read $({})$".format(*verdict.correction)
    if verdict.printed_as:
        text += ": this value stands there as a second $a^{{({})}}_{{{}}}$".format(
            *verdict.printed_as
        )
    if witness := verdict.witness:
        where = ", ".join(f"${part}$" for part in witness.where.split(", "))
        text += (
            f". At {where} it gives {_decimal(witness.printed)}, the derived formula"
            f" {_decimal(witness.derived)}, and the six-boson expansion {_decimal(witness.bosons)}"
        )
    return Paragraph(text + ".")


def _tally(what: str, verdicts: list[Verdict]) -> str:
    right = sum(verdict.agrees for verdict in verdicts)
    wrong = len(verdicts) - right
    if not wrong:
        return f"All {right} {what} agree with the paper."
    misprinted = f"{wrong} {'is a misprint' if wrong == 1 else 'are misprints'}"
    return f"Of the {len(verdicts)} {what}, {right} agree with the paper and {misprinted}."


def appendix() -> Document:
    results = misprints.appendix()
    passages: list[Passage] = [
        Paragraph(
            f"These are the formulas for $μ = 3$ in the appendix of {_PAPER}, derived anew. Each"
            " is compared with the printed one as a function of $λ$ and $L$, sign included."
        ),
        conventions.note("q", PUBLISHED),
    ]
    for formula, verdict in results:
        key = formula.key
        mirror = fixed_mu.formula("q", replace(key, i=key.j, j=key.i))
        shown = [formula, mirror] if key.k == 0 else [formula]
        equations = tables.equations(shown, FOR_ELEMENTS, "appendix")
        passages.append(Display(tables.lead(key), equations))
        passages.append(_verdict(verdict))
    named = polynomials_of(formula for formula, _ in results)
    passages += tables.definitions(named, "appendix", 3, PUBLISHED)
    same = all(misprints.polynomial_agrees(Call(item)) for item in named)
    closing = f"These {'equal' if same else 'differ from'} the printed polynomials. "
    passages.append(Paragraph(closing + _tally("formulas", [verdict for _, verdict in results])))
    return Document("The appendix formulas for $μ = 3$", tuple(passages))


def _monomial(powers: Monomial, exponents: tuple[str, ...]) -> Iterator[Node]:
    yield power(Symbol("ξ_0"), powers.xi0)
    yield power(Symbol("c_1"), powers.c1)
    for number, (base, step) in enumerate(zip(exponents, powers[2:], strict=True), start=2):
        symbol = Symbol(f"c_{number}")
        yield Power(symbol, f"{base}{step:+d}" if step else base) if base else power(symbol, step)


def _vector(vector: Vector, exponents: tuple[str, ...]) -> Node:
    terms = []
    for powers, coefficient in sorted(vector.items(), key=lambda item: item[0]):
        sign, written = Writer().signed(factored(coefficient))
        terms.append((sign, times(written, *_monomial(powers, exponents))))
    return add(terms)


def coefficient_equation(k: int, s: int) -> Equation:
    body = Writer().radical(q0_action.coefficient(k, s))
    return Equation((f"a^{{({k})}}_{{{s}}}",), body, f"bm:derive:a:k{k}:s{s}")


def derivation() -> Document:
    relation = Equation(("c_1^2",), _vector(q0_action.relation(), ("",) * 4), "bm:derive:relation")
    passages: list[Passage] = [
        Paragraph(_STEP_6),
        Display("The five operators obey", (relation,)),
        _verdict(misprints.relation()),
    ]
    heads = ("Q_0u_α(L)", "L_{−1}u_α(L+1)", "L_{−1}^2u_α(L+2)")
    actions = {(beta, k): misprints.action(beta, k) for beta in (0, 1) for k in range(3)}
    for (beta, k), verdict in actions.items():
        body = times(_vector(q0_action.action(beta, k), ("n_0", "n_1", "n_2", "α")), Symbol("|0⟩"))
        equation = Equation((heads[k],), body, f"bm:derive:action:beta{beta}:k{k}")
        passages += [Display(f"For $β = {beta}$:", (equation,)), _verdict(verdict)]
    passages.append(Paragraph(_SOLUTION))
    verdicts = []
    for k, s in q0_action.all_coefficients():
        equation = coefficient_equation(k, s)
        verdicts.append(misprints.coefficient(k, s))
        passages += [Display(f"For $k = {k}$ and $s = {s}$:", (equation,)), _verdict(verdicts[-1])]
    tallies = _tally("actions", list(actions.values())), _tally("coefficients", verdicts)
    passages.append(Paragraph(" ".join(tallies)))
    return Document("The action of $Q_0$ on the Bargmann–Moshinsky states", tuple(passages))
