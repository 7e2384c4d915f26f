"""How each language spells a formula, and breaks it into lines."""

from collections.abc import Iterable
from dataclasses import dataclass

from symbolic_bm.notation.infix import PYTHON, Syntax
from symbolic_bm.notation.tree import Fraction, Node, Power, Root, Sum, Symbol, Times

_COLUMNS = 100
_INDENT = "    "


def _c_power(base: str, exponent: str) -> str:
    # A call of pow would keep a loop from being vectorised.
    short = base.isidentifier() and exponent in ("2", "3")
    return f"({'*'.join([base] * int(exponent))})" if short else f"pow({base}, {exponent})"


def _wolfram_symbol(symbol: Symbol) -> str:
    """The name in Wolfram Language, where an underscore is a pattern: Yt_4_1 is Yt[4, 1]."""
    name, *indices = symbol.identifier.split("_")
    return f"{name}[{', '.join(indices)}]" if indices else name


@dataclass(frozen=True)
class Language:
    syntax: Syntax
    continuation: str = ""
    """What ends a line that goes on."""

    def write(self, node: Node, indent: int, used: int = 0) -> str:
        """The formula, to follow `used` columns. If it needs more lines, it comes in brackets."""
        text = self.syntax.write(node)
        if used + len(text) < _COLUMNS - 2:
            return text
        margin = " " * indent
        lines = self._lines(node, _COLUMNS - 3 - indent)
        return f"{self.continuation}\n{margin}".join(["(", *lines]) + ")"

    def _enclosed(self, opening: str, node: Node, closing: str, room: int) -> list[str]:
        inside = self._lines(node, room - len(_INDENT) - len(closing))
        return [opening, *(_INDENT + line for line in inside[:-1]), _INDENT + inside[-1] + closing]

    def _operand(self, node: Node, bracketed: tuple[type, ...], room: int) -> list[str]:
        if not isinstance(node, bracketed):
            return self._lines(node, room)
        text = f"({self.syntax.write(node)})"
        return [text] if len(text) <= room else self._enclosed("(", node, ")", room)

    def _lines(self, node: Node, room: int) -> list[str]:
        text = self.syntax.write(node)
        if len(text) <= room:
            return [text]
        match node:
            case Sum(terms):
                pieces = (("+-"[sign < 0], self._lines(term, room - 2)) for sign, term in terms)
                return _packed(pieces, " ", room, lead="-" * (terms[0][0] < 0))
            case Times(factors):
                return _packed(
                    (("*", self._operand(f, (Sum,), room - 2)) for f in factors), "", room
                )
            case Fraction(above, below):
                first, *rest = self._operand(below, (Sum, Times), room - 2)
                return [*self._operand(above, (Sum,), room), f"/ {first}", *rest]
            case Root(radicand):
                opening, closing = self.syntax.root.split("{}")
                return self._enclosed(opening, radicand, closing, room)
            case Power(base, exponent):
                power = self.syntax.write(Power(Sum(((1, Symbol("", "@")),)), exponent))
                opening, closing = power.split("@")
                return self._enclosed(opening, base, closing, room)
        return [text]


def _packed(
    pieces: Iterable[tuple[str, list[str]]], gap: str, room: int, lead: str = ""
) -> list[str]:
    """Lines that each hold as many pieces as fit, and start with an operator."""
    lines: list[str] = []
    is_open = False
    for operator, (first, *rest) in pieces:
        joined = f"{gap}{operator}{gap}{first}"
        if not lines:
            lines.append(lead + first)
        elif is_open and not (gap and rest) and len(lines[-1]) + len(joined) <= room:
            lines[-1] += joined
        else:
            lines.append(f"{operator} {first}")
        lines += rest
        is_open = not rest
    return lines


LANGUAGES = {
    "python": Language(PYTHON),
    "c": Language(Syntax(power=_c_power, real="{}.0")),
    "fortran": Language(Syntax(real="{}d0"), continuation=" &"),
    "wolfram": Language(Syntax(_wolfram_symbol, "^{}".format, root="Sqrt[{}]", call="{}[{}]")),
}
