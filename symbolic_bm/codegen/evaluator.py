"""The evaluators: the formulas for every μ, printed into the loops of a template."""

from collections.abc import Collection, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from symbolic_bm import inputs, templating
from symbolic_bm.algebra.factors import Opaque
from symbolic_bm.algebra.products import Product, as_product, product, ratio
from symbolic_bm.algebra.radicals import Radical
from symbolic_bm.bases import POSITIVE
from symbolic_bm.codegen.languages import Request
from symbolic_bm.codegen.syntaxes import LANGUAGES
from symbolic_bm.derivation.bases import elliott
from symbolic_bm.derivation.every_mu import nine_elements, recurrence
from symbolic_bm.derivation.every_mu.recurrence import LAM, MU, K, L, Switched, Use
from symbolic_bm.derivation.keys import Key, selected
from symbolic_bm.derivation.one_mu import fixed_mu
from symbolic_bm.notation import conventions, expressions, spelling, tables, text
from symbolic_bm.notation.expressions import Writer
from symbolic_bm.notation.tree import (
    Apply,
    Fraction,
    Node,
    Number,
    Sum,
    Symbol,
    Times,
    add,
    identifiers,
    over,
)

_NO_HEAP_UP_TO = 24


class Case(NamedTuple):
    """The reduced element from (K, L) to (K + step, L + k), which is front · √radicand."""

    k: int
    step: int
    front: Node
    radicand: Node


class Section(NamedTuple):
    """The formulas of one μ, which the Wolfram Language package has for symbolic λ and L."""

    mu: int
    polynomials: list[tuple[Node, Node]]
    elements: list[tuple[Key, Node]]
    """q in the positive phase, for every pair of states that exist."""


def _name(identifier: str) -> Symbol:
    return Symbol(identifier, identifier)


def _identifier(factor: Opaque) -> Node:
    if isinstance(factor, Switched):
        variable = spelling.VARIABLES[factor.variable]
        exponent = variable if factor.where else add([(1, Number(1)), (-1, variable)])
        return Apply(_name("either"), (spelling.shortest(factor.factor), exponent))
    assert isinstance(factor, Use)
    if factor.letter == "R":
        return _name("Rbelow" if factor.K else "Rfinal")
    return _name("Hfinal" if factor.K or factor.L else "Hinitial")


_WRITER = Writer(opaque=_identifier)


def _fixed_first(node: Node, fixed: Collection[str]) -> Node:
    """The expression, reordered so that what does not change along a loop comes first.

    A compiler may not reorder arithmetic itself, but can then form that part outside the loop.
    """
    within = partial(_fixed_first, fixed=fixed)

    def moves(part: Node) -> bool:
        return not identifiers(part).issubset(fixed)

    match node:
        case Sum(terms) if all(isinstance(term, Symbol | Number) for _, term in terms):
            ordered = tuple(sorted(terms, key=lambda term: moves(term[1])))
            return Sum(ordered) if ordered[0][0] > 0 and len(terms) > 2 else node
        case Times(factors):
            return Times(tuple(sorted(map(within, factors), key=moves)))
        case Fraction(above, below):
            return Fraction(within(above), within(below))
        case Apply(function, arguments):
            return Apply(function, tuple(map(within, arguments)))
    return node


def _coefficient(value: Product) -> Node:
    """The product as an expression, without its Y's and H's."""
    kept = {factor: power for factor, power in value.powers.items() if not isinstance(factor, Use)}
    sides = _WRITER.sides(Product(value.constant, kept))
    return add([(1 if value.constant > 0 else -1, over(*sides))])


def _case(k: int, step: int, body: Radical) -> Case:
    front = _WRITER.radical(body.without_root())
    return Case(k, step, front, over(*_WRITER.sides(body.radicand)))


def _rule(side: int) -> dict[str, Node]:
    return {name: _coefficient(part) for name, part in recurrence.relation(side)._asdict().items()}


def _factors(has_mu: bool) -> dict[str, Node]:
    """The part of each coefficient of the recurrence that depends on μ, or else the other part."""
    values = recurrence.relation(-1)._asdict() | {"gain": nine_elements.projection_step()}
    parts = {}
    for name, value in values.items():
        factors = (as_product(factor) ** power for factor, power in value.powers.items())
        with_mu = product(f for f in factors if "mu" in identifiers(_coefficient(f)))
        parts[name] = _coefficient(with_mu if has_mu else value / with_mu)
    return parts


def _runs(mus: Sequence[int]) -> list[tuple[int, int]]:
    """The first and the last of each run of consecutive values."""
    firsts = [mu for mu in mus if mu - 1 not in mus]
    return list(zip(firsts, (mu for mu in mus if mu + 1 not in mus), strict=True))


def _elliott_relation() -> dict[str, Node]:
    """The coefficients of Elliott's relation. level(K) is of order λ, so only differences enter."""
    above, below = elliott.level(LAM, MU, L, K)
    at_0 = elliott.level(LAM, MU, L, K * 0)[0]
    return {
        "curvature": _coefficient(ratio([above - at_0], [below, K, K])),
        "folded": _coefficient(ratio(*elliott.folded(MU, L))),
        "link": _coefficient(ratio(*elliott.link(MU, L, K))),
    }


def _sections(mus: Sequence[int]) -> Iterator[Section]:
    for mu in mus:
        formulas = fixed_mu.table("q", [k for k in selected(mu, basis=POSITIVE) if k.at is None])
        named = tables.in_order({item for f in formulas for item in f.forms[0].named()})
        yield Section(
            mu,
            [(expressions.name(n.name), spelling.by_powers_of_lambda(n)) for n in named],
            [(f.key, expressions.FOR_PROGRAMS.radical(f.forms[0])) for f in formulas],
        )


def _command(request: Request) -> str:
    if request.symbolic_mus:
        return f"symbolic-bm generate --phase {request.basis.phase}"
    basis = request.basis
    options = [f"--language {request.language}"]
    options += [f"--mu {inputs.span(request.mus)}"] if request.mus else []
    options += [f"--phase {basis.phase}" if basis.phase else f"--basis {basis.name}"]
    options += [f"--prefix {request.prefix}"] if request.prefix else []
    return f"symbolic-bm codegen {' '.join(options)} -o ."


def render(request: Request) -> dict[str, str]:
    """The evaluator's source code, by the name of each file."""
    basis = request.basis
    cases = [
        _case(k, step, nine_elements.element(k, step, basis)) for k, step in nine_elements.STEPS
    ]
    served = request.mus or range(inputs.MAX_MU_NUMBERS + 1)
    largest = min(max(served), inputs.MAX_MU_ROTATED) if basis.rotated else max(served)

    def write(node: Node, *room: int, fixed: Collection[str] = ("lam", "mu", "K")) -> str:
        return LANGUAGES[request.language].write(_fixed_first(node, fixed), *room)

    context = {
        "prefix": request.name,
        "basis": basis,
        "mus": request.mus,
        "mu_range": inputs.span(served),
        "mu_runs": _runs(served),
        "limits": inputs,
        "largest": largest,
        "has_heap": largest > _NO_HEAP_UP_TO,
        "stack_mu": _NO_HEAP_UP_TO,
        "stack_size": 4600 if basis.rotated else 7200,  # doubles; the rotation needs stack too
        "command": _command(request),
        "sentences": text.filled(conventions.sentences(basis, "reduced"), 94, unicode=False),
        "definitions": {name: conventions.definition(name, basis) for name in ("q", "reduced")},
        "write": write,
        "cases": cases,
        "rules": {side: _rule(side) for side in (-1, 1)},
        "y_below": recurrence.Y_BELOW_K_0,
        "gain": _coefficient(nine_elements.projection_step()),
        "q_over_reduced": [_coefficient(nine_elements.squared_q_over_reduced(k)) for k in range(3)],
    }
    if request.language == "python":
        context |= {"with_mu": _factors(has_mu=True), "without_mu": _factors(has_mu=False)}
    if basis.rotated:
        context["elliott"] = _elliott_relation()
        context["less_level"] = _case(0, 0, nine_elements.diagonal_less_level(basis))
    if request.language == "wolfram":
        named = request.mus or request.symbolic_mus
        symbolic = [mu for mu in named if mu <= inputs.MAX_MU_GENERATED]
        context["sections"] = list(_sections(symbolic))
    return {
        name: templating.render(f"{request.language}/quadrupole.{suffix}", **context)
        for suffix, name in request.files.items()
    }
