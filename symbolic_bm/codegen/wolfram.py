"""The formulas of single μ that the Wolfram Language package has for symbolic λ and L."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from symbolic_bm.bases import POSITIVE
from symbolic_bm.derivation.keys import Key, selected
from symbolic_bm.derivation.one_mu import fixed_mu
from symbolic_bm.notation import expressions, spelling
from symbolic_bm.notation.tables import in_order
from symbolic_bm.notation.tree import Node


class Section(NamedTuple):
    mu: int
    polynomials: list[tuple[Node, Node]]
    elements: list[tuple[Key, Node]]
    """q in the positive phase, for every pair of states that exist."""


def sections(mus: Sequence[int]) -> Iterator[Section]:
    for mu in mus:
        formulas = fixed_mu.table("q", [k for k in selected(mu, basis=POSITIVE) if k.at is None])
        named = in_order({item for formula in formulas for item in formula.forms[0].named()})
        yield Section(
            mu,
            [(expressions.name(n.name), spelling.by_powers_of_lambda(n)) for n in named],
            [(f.key, expressions.FOR_PROGRAMS.radical(f.forms[0])) for f in formulas],
        )
