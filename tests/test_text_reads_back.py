"""The formulas on a terminal, read as a person reads them, have the exact values."""

import io
import math
import re
from contextlib import redirect_stdout

import pytest
from support import FULL, exact

import symbolic_bm as bm
from symbolic_bm.cli.main import run

NAME = r"[YZ]t?_(?:\d|\{[\d,]+\})"
TOKEN = re.compile(rf"{NAME}|[0-9]+|\S")
SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
SPELLINGS = {"lambda": "λ", "sqrt": "√", ">=": "≥", "<=": "≤", "[": "(", "]": ")"}
SPELLINGS |= {"Ỹ": "Yt", "\N{COMBINING TILDE}": "t"}


class Reader:
    """Factors that stand side by side bind more tightly than a slash, so a / b c is a / (bc)."""

    def __init__(self, text, definitions, lam, L):
        self.tokens = [*TOKEN.findall(text), "end"]
        self.definitions, self.symbols = definitions, {"λ": lam, "L": L}
        self.value = self.sum()
        assert self.tokens == ["end"], text

    def takes(self, *tokens):
        return self.tokens.pop(0) if self.tokens[0] in tokens else None

    def sum(self):
        value = -self.term() if self.takes("-") else self.term()
        while sign := self.takes("+", "-"):
            value += self.term() if sign == "+" else -self.term()
        return value

    def term(self):
        value = self.side_by_side()
        while operator := self.takes("/", "×", "*"):
            value = value / self.side_by_side() if operator == "/" else value * self.side_by_side()
        return value

    def side_by_side(self):
        value = self.power()
        while self.tokens[0] not in {*"+-/×*,)", "end"}:
            value *= self.power()
        return value

    def power(self):
        base = self.atom()
        return base ** self.atom() if self.takes("^") else base

    def bracket(self):
        values = [self.sum()]
        while self.takes(","):
            values.append(self.sum())
        assert self.takes(")")
        return values

    def atom(self):
        token = self.tokens.pop(0)
        if token == "(":
            (value,) = self.bracket()
            return value
        if token == "√":
            return math.sqrt(self.atom())
        if token == "x":
            return Reader(self.definitions[token], {}, *self.symbols.values()).value
        if token in self.definitions:
            assert self.takes("(")
            return Reader(self.definitions[token], self.definitions, *self.bracket()).value
        return self.symbols[token] if token in self.symbols else int(token)


def printed(command, encoding):
    """What a terminal with this encoding shows, in one spelling and with whole lines."""
    with redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding)) as terminal:
        assert run(command.split()) == 0
    terminal.seek(0)
    text = terminal.read()
    assert text.isascii() == (encoding == "ascii")
    for spelling, usual in SPELLINGS.items():
        text = text.replace(spelling, usual)
    text = re.sub("[⁰¹²³⁴-⁹]+", lambda found: f"^{found[0].translate(SUPERSCRIPTS)} ", text)
    return text.replace("\n      ", " ")


@pytest.mark.parametrize("encoding", ["utf-8", "ascii"])
@pytest.mark.parametrize("mu", range(9) if FULL else [4])
def test_every_formula(mu, encoding):
    text, count = printed(f"formulas --mu {mu}", encoding), 0
    definitions = dict(re.findall(rf"(?m)^  ({NAME})\(λ,L\) = (.*)", text))
    definitions |= re.findall(r"polynomials are, with (x) = (.*):", text)
    for relation, reach, lines in re.findall(r"and L ([=≤]) λ(.*):\n((?:  .*\n)+)", text):
        for heads, body, lowest in re.findall(r"  (q.*) = (.*) for . ≥ (\d+)", lines):
            L = int(lowest) + 5 + (int(reach or 0) if relation == "=" else 0)
            lam = L - int(reach or 0) + (0 if relation == "=" else 4)
            value = Reader(body, definitions, lam, L).value
            for indices in re.findall(r"_\{(\d),(\d),(\d)\}", heads):
                expected = exact("q", lam, mu, L, *map(int, indices))
                assert value * abs(value) == pytest.approx(float(expected), rel=1e-11), heads
                count += 1
    assert count == len(bm.closed_forms(mu))
