"""The shortest way to write a polynomial: expanded, collected, or in a shifted variable."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from typing import TypeAlias

from symbolic_bm.algebra.factors import Factor, Named, Plain
from symbolic_bm.algebra.polynomials import (
    PLANE,
    Exponents,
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
    briefest,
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
    """The sign and the rest of a product, with bare variables ahead of brackets: 3λL(λ + 2)."""
    bracketed = sorted(
        factors, key=lambda f: (not isinstance(base_of(f), Symbol), base_of(f) != LAMBDA)
    )
    return 1 if constant > 0 else -1, times(Number(abs(constant)), *bracketed)


def briefest_term(options: Sequence[tuple[int, Node]]) -> tuple[int, Node]:
    """The first of the shortest, among equal terms that come with their signs."""
    return min(options, key=lambda option: length(option[1])) if options[1:] else options[0]


def _sum_of_terms(given: Iterable[tuple[Exponents, int]], variables: Sequence[Node]) -> Node:
    # As in `term`, bare variables go ahead of brackets.
    order = sorted(enumerate(variables), key=lambda item: not isinstance(base_of(item[1]), Symbol))
    terms = []
    for exponents, c in given:
        powers = [power(variable, exponents[at]) for at, variable in order if exponents[at]]
        terms.append((1 if c > 0 else -1, times(Number(abs(c)), *powers)))
    return add(terms)


def expanded(poly: Poly, variables: Sequence[Node] = ()) -> Node:
    """The polynomial term by term, in its own variables unless others are given."""
    return _sum_of_terms(integer_terms(poly), variables or _variables(poly))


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
            terms.append(briefest_term(options))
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
    return briefest(options)


@lru_cache(maxsize=1024)
def _shortest_factor(factor: Factor, variables: tuple[Node, ...]) -> Node:
    """`_shortest` with a cache: the search meets the same small factors again and again."""
    return _shortest(factor.poly, variables)


def _along_momentum(poly: Poly, first: Node) -> Iterator[Spelling]:
    """The polynomial in L(L + c), if it is symmetric about L = −c/2; otherwise in L."""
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
    return briefest(_shortest(*spelling) for spelling in _spellings(factor.poly))


@lru_cache(maxsize=256)
def definitions(named: Named) -> tuple[Node, ...]:
    """A named polynomial's spellings. The first is in L(L + c), if it has that symmetry."""
    square = Power(plus(LAMBDA, named.offset), "2")
    return tuple(_shortest(*spelling) for spelling in _along_momentum(named.body, square))


def by_powers_of_lambda(named: Named) -> Node:
    """A named polynomial, written without a search, as a sum short enough for any parser."""
    variables = Power(plus(LAMBDA, named.offset), "2"), MOMENTUM
    rows = []
    for exponent, group in groupby(integer_terms(named.body), lambda term: term[0][0]):
        terms = list(group)
        if len(terms) == 1:
            rows.append(_sum_of_terms(terms, variables))
        else:
            in_L = _sum_of_terms(((of[1:], c) for of, c in terms), variables[1:])
            rows.append(times(power(variables[0], exponent), in_L))
    return add((1, row) for row in rows)


def without_cancellation(named: Named) -> tuple[Node, Node]:
    """The polynomial in w = (λ + offset)² − L(L + 1), which is small at a band end; and that w."""
    s, L = named.body.context().gens()
    in_w = named.body.compose(s + L * (L + 1), L)
    difference = add([(1, Power(plus(LAMBDA, named.offset), "2")), (-1, X_VALUE)])
    return briefest(_shortest(*option) for option in _along_momentum(in_w, W)), difference
