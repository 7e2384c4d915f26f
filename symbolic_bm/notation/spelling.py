"""The shortest way to write a polynomial: expanded, collected, or in a shifted variable."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import TypeAlias

from symbolic_bm.algebra.factors import Factor, Named, Plain
from symbolic_bm.algebra.polynomials import (
    PLANE,
    Poly,
    by_powers,
    centre,
    in_terms_of,
    integer_terms,
)
from symbolic_bm.algebra.products import Product, factored, unfactored
from symbolic_bm.notation.tree import (
    Node,
    Number,
    Power,
    Symbol,
    add,
    base_of,
    length,
    power,
    times,
)

VARIABLES = {
    "lambda": Symbol("λ", "lam"),
    "L": Symbol("L", "L"),
    "mu": Symbol("μ", "mu"),
    "alpha": Symbol("α", "alpha"),
    "K": Symbol("K", "K"),
    "tau": Symbol("τ", "pi"),  # the templates of the evaluators call it pi
    "beta": Symbol("β", "beta"),
    **{f"n{n}": Symbol(f"n_{n}", f"n{n}") for n in range(3)},
}
LAMBDA, MOMENTUM = VARIABLES["lambda"], VARIABLES["L"]
X = Symbol("x", "x")
"""L(L + 1), in polynomials that hold higher powers of it."""
X_VALUE = times(MOMENTUM, add([(1, MOMENTUM), (1, Number(1))]))
W = Symbol("w", "w")

# With more terms than this, collecting in the first variable always wins.
_FEW_TERMS = 30

Spelling: TypeAlias = tuple[Poly, tuple[Node, ...]]
"""A polynomial, and what its variables stand for."""


def plus(node: Node, number: int) -> Node:
    return add([(1, node), (1 if number > 0 else -1, Number(abs(number)))]) if number else node


def _variables(poly: Poly) -> tuple[Node, ...]:
    return tuple(VARIABLES[name] for name in poly.context().names())


def term(constant: int, *factors: Node) -> tuple[int, Node]:
    """With bare variables ahead of brackets: 3L(λ + 2)."""
    bracketed = sorted(factors, key=lambda f: not isinstance(base_of(f), Symbol))
    return 1 if constant > 0 else -1, times(Number(abs(constant)), *bracketed)


def expanded(poly: Poly, variables: Sequence[Node] = ()) -> Node:
    variables = variables or _variables(poly)
    return add(term(c, *map(power, variables, exponents)) for exponents, c in integer_terms(poly))


def _collected(poly: Poly, variables: Sequence[Node], variable: int) -> Node:
    def written(coefficient: Product, exponent: int) -> tuple[int, Node]:
        factors = (
            power(_shortest_factor(f, tuple(variables)), n) for f, n in coefficient.ordered()
        )
        return term(int(coefficient.constant), power(variables[variable], exponent), *factors)

    terms = []
    for exponent, coefficient in reversed(list(enumerate(by_powers(poly, variable)))):
        if coefficient:
            forms = [unfactored(coefficient), factored(coefficient)]
            options = [written(form, exponent) for form in forms[: 1 + (forms[0] != forms[1])]]
            if exponent == 0:
                options.insert(0, (1, _shortest_factor(Plain(coefficient), tuple(variables))))
            terms.append(min(options, key=lambda option: length(option[1])))
    return add(terms)


def _shortest(poly: Poly, variables: Sequence[Node]) -> Node:
    present = [variable for variable, degree in enumerate(poly.degrees()) if degree > 0]
    if len(present) <= 1 or poly.total_degree() <= 1:
        return expanded(poly, variables)
    if len(poly) > _FEW_TERMS:
        return _collected(poly, variables, present[0])
    if len(poly) > _FEW_TERMS // 2 and len(present) > 3 and "K" in poly.context().names():
        # The full search would take longer than the derivation for every μ.
        return _collected(poly, variables, min(present, key=poly.degrees().__getitem__))
    options = [expanded(poly, variables), *(_collected(poly, variables, v) for v in present)]
    return min(options, key=length)


@lru_cache(maxsize=1024)
def _shortest_factor(factor: Factor, variables: tuple[Node, ...]) -> Node:
    """The search meets the same small factors again and again."""
    return _shortest(factor.poly, variables)


def _along_momentum(poly: Poly, first: Node) -> Iterator[Spelling]:
    """In L(L + c), if the polynomial is symmetric about L = −c/2; else in L."""
    middle, L = centre(poly, 1), poly.context().gens()[1]
    if middle is not None and middle != 0 and (2 * middle).q == 1:
        folded = in_terms_of(poly, 1, L * (L + 2 * middle))
        if folded is not None:
            c = int(2 * middle)
            lengthy = c == 1 and folded.degrees()[1] > 1
            yield folded, (first, X if lengthy else times(MOMENTUM, plus(MOMENTUM, c)))
            if c == 1:
                return
    yield poly, (first, MOMENTUM)


def _along_lambda(poly: Poly) -> Iterator[tuple[Poly, Node]]:
    yield poly, LAMBDA
    middle = centre(poly, 0)
    if middle is not None and middle != 0 and middle.q == 1:
        folded = in_terms_of(poly, 0, (poly.context().gens()[0] + middle) ** 2)
        if folded is not None:
            yield folded, Power(plus(LAMBDA, int(middle)), "2")


def _spellings(poly: Poly) -> Iterator[Spelling]:
    if poly.context() is PLANE:
        for shifted, first in _along_lambda(poly):
            yield from _along_momentum(shifted, first)
        return
    variables = _variables(poly)
    yield poly, variables
    if {"mu", "alpha"} <= set(names := poly.context().names()):
        # The a_s^(k) depend on μ mostly through μ − 2α.
        at, gens = names.index("mu"), list(poly.context().gens())
        step = 2 * gens[names.index("alpha")]
        yield (
            poly.compose(*gens[:at], gens[at] + step, *gens[at + 1 :]),
            (*variables[:at], expanded(gens[at] - step), *variables[at + 1 :]),
        )


@lru_cache(maxsize=4096)
def shortest(factor: Plain) -> Node:
    if factor.degree <= 1:
        return expanded(factor.poly)
    return min((_shortest(*spelling) for spelling in _spellings(factor.poly)), key=length)


@lru_cache(maxsize=256)
def definition(named: Named) -> Node:
    square = Power(plus(LAMBDA, named.offset), "2")
    spellings = _along_momentum(named.body, square)
    return min((_shortest(*spelling) for spelling in spellings), key=length)


def by_powers_of_lambda(named: Named) -> Node:
    """Without a search, and as a sum short enough for any parser."""
    variables = Power(plus(LAMBDA, named.offset), "2"), MOMENTUM
    return add(
        (1, times(power(variables[0], exponent), expanded(row, variables)))
        if len(row) > 1
        else (1, expanded(row * row.context().gens()[0] ** exponent, variables))
        for exponent, row in reversed(list(enumerate(by_powers(named.body, 0))))
        if row
    )


def without_cancellation(named: Named) -> tuple[Node, Node]:
    """The polynomial in w = (λ + offset)² − L(L + 1), which is small at a band end; and that w."""
    s, L = named.body.context().gens()
    in_w = named.body.compose(s + L * (L + 1), L)
    difference = add([(1, Power(plus(LAMBDA, named.offset), "2")), (-1, X_VALUE)])
    return min((_shortest(*option) for option in _along_momentum(in_w, W)), key=length), difference
