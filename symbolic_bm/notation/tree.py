"""The shape of a written formula. Unlike an algebra system's, it is never rearranged."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

Kind = TypeVar("Kind", bound=type)


def _hashed_once(kind: Kind) -> Kind:
    """Let a node keep its hash. Caches look it up again and again, and each time would walk it."""
    of_fields: Any = kind.__hash__

    def kept(node: Any) -> Any:
        known = vars(node)
        return known.get("_hash") or known.setdefault("_hash", of_fields(node))

    setattr(kind, "__hash__", kept)  # noqa: B010
    return kind


@dataclass(frozen=True)
class Number:
    """A non-negative integer."""

    value: int


@dataclass(frozen=True)
class Symbol:
    markup: str
    """Unicode, with TeX's ^{…} and _{…}."""
    identifier: str = ""
    """Its name in a program."""


@_hashed_once
@dataclass(frozen=True)
class Sum:
    terms: tuple[tuple[int, "Node"], ...]
    """Each with its sign, +1 or −1."""


@_hashed_once
@dataclass(frozen=True)
class Times:
    factors: tuple["Node", ...]


@_hashed_once
@dataclass(frozen=True)
class Power:
    base: "Node"
    exponent: str


@_hashed_once
@dataclass(frozen=True)
class Fraction:
    above: "Node"
    below: "Node"


@_hashed_once
@dataclass(frozen=True)
class Root:
    radicand: "Node"


@dataclass(frozen=True)
class Apply:
    function: Symbol
    arguments: tuple["Node", ...]


@dataclass(frozen=True)
class Factorial:
    argument: "Node"
    marks: str


Node: TypeAlias = Number | Symbol | Sum | Times | Power | Fraction | Root | Apply | Factorial

UNIT = Number(1)


def factors_of(node: Node) -> tuple[Node, ...]:
    if isinstance(node, Times):
        return node.factors
    return () if isinstance(node, Number) and node.value == 1 else (node,)


def base_of(node: Node) -> Node:
    return node.base if isinstance(node, Power) else node


def times(*nodes: Node) -> Node:
    factors = sum(map(factors_of, nodes), start=())
    return Times(factors) if len(factors) > 1 else factors[0] if factors else UNIT


def add(terms: Iterable[tuple[int, Node]]) -> Node:
    """A sum, with the terms of any inner sum taken into it."""
    flat: list[tuple[int, Node]] = []
    for sign, term in terms:
        flat += [(sign * s, t) for s, t in term.terms] if isinstance(term, Sum) else [(sign, term)]
    if len(flat) == 1 and flat[0][0] > 0:
        return flat[0][1]
    return Sum(tuple(flat)) if flat else Number(0)


def power(base: Node, exponent: int) -> Node:
    if exponent in (0, 1):
        return base if exponent else UNIT
    if isinstance(base, Times):
        return times(*(power(factor, exponent) for factor in base.factors))
    if isinstance(base, Power):
        return Power(base.base, str(int(base.exponent) * exponent))
    return Power(base, str(exponent))


def over(above: Node, below: Node) -> Node:
    return above if below == UNIT else Fraction(above, below)


def children(node: Node) -> tuple[Node, ...]:
    match node:
        case Sum(terms):
            return tuple(term for _, term in terms)
        case Times(inner) | Apply(_, inner):
            return inner
        case Power(child) | Root(child) | Factorial(child):
            return (child,)
        case Fraction(above, below):
            return above, below
    return ()


def walk(node: Node) -> Iterator[Node]:
    yield node
    for child in children(node):
        yield from walk(child)


def identifiers(node: Node) -> set[str]:
    """The identifiers of the variables in a formula."""
    return {leaf.identifier for leaf in walk(node) if isinstance(leaf, Symbol)}


def substituted(node: Node, image: Callable[[Node], Node]) -> Node:
    """The formula with the image of each leaf in that leaf's place."""
    inner = [substituted(child, image) for child in children(node)]
    match node:
        case Sum(terms):
            return Sum(tuple((sign, term) for (sign, _), term in zip(terms, inner, strict=True)))
        case Times():
            return times(*inner) if inner[1:] else Times(tuple(inner))
        case Apply(function):
            return Apply(function, tuple(inner))
        case Power(_, suffix) | Factorial(_, suffix):
            return type(node)(inner[0], suffix)
        case Fraction() | Root():
            return type(node)(*inner)
    return image(node)


def length(node: Node, per_bracket: int = 1) -> int:
    """The number of symbols in print."""
    if isinstance(node, Number):
        return len(str(node.value))
    if isinstance(node, Symbol):
        return len(node.markup) - sum(map(node.markup.count, "_^{}"))
    inner = sum([length(child, per_bracket) for child in children(node)])
    match node:
        case Sum(terms):
            return inner + len(terms) - (terms[0][0] > 0)
        case Times(factors):
            return inner + 2 * per_bracket * sum(isinstance(factor, Sum) for factor in factors)
        case Power(base, suffix) | Factorial(base, suffix):
            return inner + 2 * per_bracket * isinstance(base, Sum) + len(suffix)
        case Apply(function, arguments):
            return inner + length(function) + len(arguments) + 1
    return inner + 1


def briefest(options: Iterable[Node]) -> Node:
    """The first of those that are shortest in print. A lone one is not measured."""
    first, *others = options
    return min(first, *others, key=length) if others else first
