"""Documents for a person at a terminal, in Unicode or in plain ASCII."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache

from symbolic_bm.notation.document import Display, Document, Equation, Heading, Passage
from symbolic_bm.notation.infix import PYTHON, Syntax
from symbolic_bm.notation.tree import Fraction, Node, Number, Sum, Symbol, base_of

_BREAK = "\N{ZERO WIDTH SPACE}"
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_ASCII = str.maketrans(
    {
        **{"λ": "lambda", "μ": "mu", "α": "alpha", "β": "beta", "ξ": "xi", "Σ": "sum", "∑": "sum"},
        **{"−": "-", "–": "-", "≤": "<=", "≥": ">=", "⟨": "<", "⟩": ">", "‖": "||", "·": "."},
        **{
            "′": "'",
            "→": "->",
            "τ": "tau",
            "η": "eta",
            "κ": "kappa",
            "ρ": "rho",
            "χ": "chi",
            "…": "...",
            "\N{COMBINING TILDE}": "t",
            "\N{COMBINING MACRON}": "bar",
        },
    }
)


def takes_unicode(stream: object) -> bool:
    """A stream with no encoding, such as a StringIO, takes anything."""
    return str(getattr(stream, "encoding", None) or "utf").lower().startswith("utf")


def ascii_only(text: str) -> str:
    spaced = re.sub(r"(?<=[λμαβξτ])(?=[A-Za-zλμαβξτ])", " ", unicodedata.normalize("NFD", text))
    return spaced.translate(_ASCII).encode("ascii", "replace").decode()


@lru_cache(maxsize=1024)
def plain(markup: str) -> str:
    """The markup without its dollar signs, and without the braces that group nothing."""
    text = re.sub(r"\{(\w|\([^(){}]*\))\}", r"\1", markup.replace("$", "")).replace("−", "-")
    return unicodedata.normalize("NFC", text)


def _caret(exponent: str) -> str:
    return f"^{exponent}" if exponent.isdigit() or len(exponent) == 1 else f"^({exponent})"


def _raised(exponent: str) -> str:
    return exponent.translate(_SUPERSCRIPTS) if exponent.isdigit() else _caret(exponent)


def _between(before: Node, after: Node) -> str:
    if isinstance(before, Fraction):  # a / b c would read as a / (bc)
        return " × "
    first, second = base_of(before), base_of(after)
    if isinstance(second, Sum):
        return _BREAK
    simple = isinstance(second, Symbol) and second.markup in "λLμαβxKτ"
    return "" if simple and isinstance(first, Number | Symbol | Sum) else f"{_BREAK} "


_UNICODE = Syntax(
    symbol=lambda symbol: plain(symbol.markup),
    exponent=_raised,
    between=_between,
    divide=" / ",
    root="√[{}]",
    factorials=("({})!", "({})!!"),
)
_SEVEN_BIT = replace(_UNICODE, exponent=_caret, between=PYTHON.between, root=PYTHON.root)


def _wrapped(text: str, width: int) -> str:
    lines = ["  "]
    for piece in re.split(rf"{_BREAK}|(?= [-+/=×])|(?=\*)|(?=   )", text):
        if len(lines[-1]) + len(piece) > width and lines[-1].strip():
            lines.append("      " + piece.lstrip())
        else:
            lines[-1] += piece
    return "\n".join(line.rstrip() for line in lines)


def _equation(equation: Equation, width: int, unicode: bool) -> str:
    heads = " = ".join(map(plain, equation.heads))
    condition = f"   for {equation.condition}" if equation.condition else ""
    body = (_UNICODE if unicode else _SEVEN_BIT).write(equation.body)
    line = f"{heads} = {body}{condition}"
    return _wrapped(line if unicode else ascii_only(line), width)


def filled(markup: str, width: int, unicode: bool) -> str:
    # No line break inside mathematics.
    text = plain(re.sub(r"\$[^$]*\$", lambda match: match[0].replace(" ", "\0"), markup))
    wrapped = textwrap.fill(text if unicode else ascii_only(text), width, break_on_hyphens=False)
    return wrapped.replace("\0", " ")


def of_passages(passages: Iterable[Passage], width: int, unicode: bool) -> Iterator[str]:
    for passage in passages:
        words = filled(passage.text, width, unicode)
        yield f"\n{words}\n"
        if isinstance(passage, Heading):
            yield "-" * len(words) + "\n"
        elif isinstance(passage, Display):
            yield from (
                _equation(equation, width, unicode) + "\n" for equation in passage.equations
            )


def render(document: Document, width: int, unicode: bool) -> Iterator[str]:
    title = filled(document.title, width, unicode)
    yield f"{title}\n{'=' * min(len(title), width)}\n"
    yield from of_passages(document.passages, width, unicode)
