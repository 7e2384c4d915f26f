"""Formulas on one line: for a terminal, and for the programming languages."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from operator import attrgetter

from symbolic_bm.notation.tree import (
    Apply,
    Factorial,
    Fraction,
    Node,
    Number,
    Power,
    Root,
    Sum,
    Symbol,
    Times,
    factors_of,
)


def _python_power(exponent: str) -> str:
    return f"**{exponent}" if exponent.isdigit() else f"**({exponent})"


def _is_linear(term: Node) -> bool:
    return all(isinstance(factor, Number | Symbol) for factor in factors_of(term))


@dataclass(frozen=True)
class Syntax:
    """How a language spells a formula. The defaults are Python's."""

    symbol: Callable[[Symbol], str] = attrgetter("identifier")
    exponent: Callable[[str], str] = _python_power
    between: Callable[[Node, Node], str] = lambda before, after: "*"
    divide: str = "/"
    root: str = "sqrt({})"
    call: str = "{}({})"
    power: Callable[[str, str], str] | None = None
    """Writes a base to an exponent, where the language has no operator for it."""
    real: str = "{}"
    """Writes an integer that would overflow, be divided as an integer, or stand under a root."""
    factorials: tuple[str, str] = ("factorial({})", "factorial2({})")

    def _operand(self, node: Node, bracketed: tuple[type, ...]) -> str:
        return f"({self.write(node)})" if isinstance(node, bracketed) else self.write(node)

    def write(self, node: Node) -> str:
        if isinstance(node, Number):  # most nodes are leaves, and a match is slower
            return str(node.value) if node.value < 2**31 else self.real.format(node.value)
        if isinstance(node, Symbol):
            return self.symbol(node)
        match node:
            case Sum(terms):
                gap = "" if all(_is_linear(term) for _, term in terms) else " "
                signs = {1: f"{gap}+{gap}", -1: f"{gap}-{gap}"}
                rest = "".join(signs[sign] + self.write(term) for sign, term in terms[1:])
                return "-" * (terms[0][0] < 0) + self.write(terms[0][1]) + rest
            case Times(factors):
                text = self._operand(factors[0], (Sum,))
                for before, factor in pairwise(factors):
                    text += self.between(before, factor) + self._operand(factor, (Sum,))
                return text
            case Power(base, exponent) if self.power:
                return self.power(self.write(base), exponent)
            case Fraction(Number(value), Number() as divisor):
                return self.real.format(value) + self.divide + self.write(divisor)
            case Root(Number(value)):
                return self.root.format(self.real.format(value))
            case Power(base, exponent):
                return self._operand(base, (Sum, Times, Fraction)) + self.exponent(exponent)
            case Fraction(above, below):
                return (
                    self._operand(above, (Sum,)) + self.divide + self._operand(below, (Sum, Times))
                )
            case Root(radicand):
                return self.root.format(self.write(radicand))
            case Apply(function, arguments):
                return self.call.format(
                    self.symbol(function), ", ".join(map(self.write, arguments))
                )
            case Factorial(argument, marks):
                return self.factorials[len(marks) - 1].format(self.write(argument))


PYTHON = Syntax()
