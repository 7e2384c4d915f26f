"""The formulas for every μ as a document, complete enough to program from."""

from dataclasses import replace
from functools import partial

from symbolic_bm.algebra.factors import Opaque
from symbolic_bm.algebra.products import ONE, Product, as_product, product
from symbolic_bm.algebra.radicals import Radical
from symbolic_bm.bases import Basis
from symbolic_bm.derivation.every_mu import nine_elements, recurrence
from symbolic_bm.derivation.every_mu.recurrence import Switched, Use
from symbolic_bm.notation import conventions, spelling
from symbolic_bm.notation.document import Display, Document, Equation, Paragraph, Passage
from symbolic_bm.notation.expressions import Writer
from symbolic_bm.notation.spelling import LAMBDA, VARIABLES, plus
from symbolic_bm.notation.tables import coupling_head, offset, scope_of
from symbolic_bm.notation.tree import Apply, Node, Power, Symbol, add, over, substituted, times
from symbolic_bm.tensors import ROUTES, Coupling, Pair, written

_LABELS = {
    False: "Write $K = μ−2i$. Let $τ$ be 0 where $λ−L$ is even and 1 where it is odd, and $β$ the"
    " same for $μ+τ$. The state $|i,L,M⟩$ exists if $β ≤ K ≤ μ$ and $K ≤ L ≤ λ+K$.",
    True: "Take $λ ≥ μ$, and write $λ′ = −λ−μ−3$. Let $τ$ be 0 where $λ+μ−L$ is even and 1 where"
    " it is odd, and $β$ the same for $μ+τ$. The state $|K,L,M⟩$ exists if $μ−K$ is even,"
    " $β ≤ K ≤ μ$ and $K ≤ L ≤ λ+μ−K+1$.",
}
_VALIDITY = "The formulas hold wherever both states exist"
_BOSONS = (
    "With $M = L$, the unnormalised state is $u_i = c_1^β c_2^{L−K} c_3^{K−β} c_4^n c_5^i|0⟩$,"
    " where $n = (λ−L+K−β)/2$. Its factors are $c_1 = ξ_1χ_0−ξ_0χ_1$, $c_2 = ξ_1$, $c_3 = χ_1$,"
    " $c_4 = ξ_0^2−2ξ_1ξ_{−1}$ and $c_5 = 2χ_1χ_{−1}−χ_0^2$. Here $ξ_m$ and $η_m$ create two vector"
    " bosons, and $χ_1 = ξ_1η_0−ξ_0η_1$, $χ_0 = ξ_1η_{−1}−ξ_{−1}η_1$ and"
    " $χ_{−1} = ξ_0η_{−1}−ξ_{−1}η_0$."
)
_PHASES = (
    "They are in the positive phase, where {positive} In the published phase, {published} For"
    " that phase, change the sign once for each of the two states whose $i$ is not the largest."
).format(**conventions.PHASES)
_SKIP = (
    "Throughout, leave out a term that has a vanishing factor, whatever $Y$ or $R$ stands in it."
    " With $L = 0$ and $k = 0$ the reduced element is 0."
)
_RECURRENCE = (
    "<what> by recursion in $μ$ at fixed $<λ>$. Each step has its own $τ$ and $β$: a"
    " change of 1 in $L$ turns $τ$ over, and $β$ is always the parity of $μ+τ$. $Y(μ,K,L)$ is 1"
    f" for $K = μ$ and for $K < β$, except that it is {recurrence.Y_BELOW_K_0} for $K = −2$."
    " Otherwise, where $L > K$ and $<λ>+L+K+2 ≥ 0$:"
)
_CLOSING = (
    "The two terms of $Y$ never differ in sign, so no digits are lost; but $Y$ overflows a double"
    " unless its exponent is carried apart. It is the polynomial $Y_{<name>}$ of the tables for one"
    " $μ$, divided by its leading coefficient in $λ$."
)


_FINAL_IRREP = (
    "The final irrep <needs>. Below, $K$, $τ$ and $β$ are the initial state's."
    " Pairs that are not listed give 0, as does $L = L′ = 0$. A subscript on $H$ replaces $<λ>$"
    " throughout its recursion, and turns $τ$ over. Leave out any term that has a vanishing factor."
)


def _written(factor: Opaque, lam: Symbol) -> Node:
    """A Y, H or R with its arguments, or a factor with its exponent β or τ."""
    if isinstance(factor, Switched):
        variable = VARIABLES[factor.variable].markup
        return Power(
            spelling.shortest(factor.factor), variable if factor.where else f"1−{variable}"
        )
    assert isinstance(factor, Use)
    steps = {"mu": factor.mu, "K": factor.K, "L": factor.L}
    letter = factor.letter + f"_{{{offset(lam.markup, factor.lam)}}}" * bool(factor.lam)
    return Apply(Symbol(letter), tuple(plus(VARIABLES[v], n) for v, n in steps.items()))


WRITER = Writer(opaque=partial(_written, lam=LAMBDA))


def _final(step: int, basis: Basis) -> str:
    return offset(basis.letters[0], step if basis.reflected else -step // 2)


def _reduced(k: int, final: str, basis: Basis) -> str:
    return f"⟨{final},{offset('L', k)}‖Q‖{basis.letters[0]},L⟩"


def _rule(step: int) -> Node:
    """The right side of rule (A) or (B), solved for Y(μ, K, L)."""
    parts = zip(recurrence.relation(step), recurrence.relation_uses(step), strict=True)
    left, *terms = (coefficient * product(map(as_product, uses)) for coefficient, uses in parts)
    return WRITER.radical(Radical(as_product(Use("Y", 0, 0, 0)) / left, tuple(terms)))


def _use(letter: str, mu: int = 0, K: int = 0, L: int = 0) -> Product:
    return as_product(Use(letter, mu, K, L))


def _lam(basis: Basis) -> Symbol:
    return Symbol("λ′") if basis.reflected else LAMBDA


def _equation(basis: Basis, head: str, body: Node, *label: str) -> Equation:
    body = substituted(body, lambda node: _lam(basis) if node == LAMBDA else node)
    return Equation((head,), body, ":".join([basis.name, "general", *label]))


def _states(basis: Basis, rule: str) -> list[Paragraph]:
    """The paragraphs that say which states exist and what they are, and then this rule."""
    if basis.reflected:
        return [Paragraph(f"{_LABELS[True]} {_VALIDITY}. {rule}")]
    validity = f"{_VALIDITY}, for $λ < μ$ too."
    return [Paragraph(f"{_LABELS[False]} {_BOSONS}"), Paragraph(f"{validity} {_PHASES} {rule}")]


def _recurrence(basis: Basis, what: str, *scope: str) -> list[Passage]:
    """The passages that define H and Y. `what` opens the sentence, and `scope` is for labels."""
    ratio = over(*WRITER.sides(_use("Y") / _use("Y", K=-2)))
    lead = _RECURRENCE.replace("<λ>", _lam(basis).markup).replace("<what>", what)
    return [
        Display("Above, $H$ is", (_equation(basis, "H(μ,K,L)", ratio, *scope, "H"),)),
        Display(lead, (_equation(basis, "Y(μ,K,L)", _rule(-1), *scope, "A"),)),
        Display("Elsewhere:", (_equation(basis, "Y(μ,K,L)", _rule(1), *scope, "B"),)),
    ]


def document(basis: Basis) -> Document:
    """The nine elements of Q, and the recurrences of the Y and R in them."""
    equation = partial(_equation, basis)
    elements = tuple(
        equation(
            _reduced(k, _final(step, basis), basis),
            WRITER.radical(nine_elements.element(k, step, basis)),
            *(f"k{k}", f"K{step:+d}"),
        )
        for k, step in nine_elements.STEPS
    )
    i, j = conventions.letters(basis)
    conversions = tuple(
        equation(
            f"q_{{{i},{j},{k}}}",
            times(Symbol(_reduced(k, j, basis)), WRITER.radical(Radical(ONE, (), squared))),
            f"q{k}",
        )
        for k, squared in enumerate(map(nine_elements.squared_q_over_reduced, range(3)))
    )
    growth = add(map(WRITER.signed, (_use("R", -1, -1, -1), nine_elements.projection_step())))
    opening = conventions.sentences(replace(basis, phase=None), "q", "reduced")
    passages: list[Passage] = [
        Paragraph(opening.replace("q^{(λ,μ)}", "q")),
        *_states(basis, _SKIP),
        Display("The reduced elements are", elements),
        Display("The elements of $Q_0$ follow from them:", conversions),
        *_recurrence(basis, "$Y$ and $R$ follow"),
        Display("$R(μ,K,L)$ is 0 for $K < β$. Otherwise:", (equation("R(μ,K,L)", growth, "R"),)),
        Paragraph(_CLOSING.replace("<name>", "μ,K" if basis.reflected else "μ,i")),
    ]
    title = f"The quadrupole matrix elements for every $μ${conventions.in_basis(basis)}"
    return Document(title, tuple(passages))


def _of_step(coupling: Coupling, basis: Basis) -> Display:
    """The coupling coefficients that lead to one final irrep."""
    writer, (lam_step, mu_step) = Writer(opaque=partial(_written, lam=_lam(basis))), coupling.step
    equations = []
    for k, step in nine_elements.steps_of(coupling, basis):
        final = offset("K", step) if basis.reflected else offset("i", (mu_step - step) // 2)
        head = coupling_head(coupling, None, f"{basis.letters[0]},L", f"{final},{offset('L', k)}")
        body = writer.radical(nine_elements.element(k, step, basis, coupling))
        label = scope_of("coupling", coupling), f"k{k}", f"K{step:+d}"
        equations.append(_equation(basis, head, body, *label))
    lead = f"To the irrep $({offset('λ', lam_step)},{offset('μ', mu_step)})$:"
    return Display(lead, tuple(equations))


def of_vector(tensor: Pair, basis: Basis) -> Document:
    """The coupling coefficients with (1,0) or (0,1), and the recurrence of the Y in them."""
    needs = "must have $λ ≥ μ$ too, and " * basis.reflected + "has states by the same rule"
    rule = _FINAL_IRREP.replace("<λ>", _lam(basis).markup).replace("<needs>", needs)
    passages: list[Passage] = [
        Paragraph(conventions.of_couplings(replace(basis, phase=None), tensor)),
        *_states(basis, rule),
        *(_of_step(Coupling(tensor, step, 1), basis) for step in ROUTES[tensor]),
        *_recurrence(basis, "$Y$ follows", "coupling", "t{}{}".format(*tensor)),
    ]
    subject = f"The coupling coefficients with ${written(tensor)}$ for every $μ$"
    return Document(subject + conventions.in_basis(basis), tuple(passages))
