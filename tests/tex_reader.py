"""Reads LaTeX back as a physicist would, and evaluates it exactly. It imports nothing of ours."""

import re
from fractions import Fraction
from math import prod
from typing import NamedTuple

_LAYOUT = r"\\nonumber|\\noalign\{\\allowbreak\}|"
_LAYOUT += r"\\\\\*?(\[1ex\])?|&|\\quad|\\,|\{\}|\\bigg?[lr]\.|\\bigg?[lr]"
_TOKEN = r"\\tilde\{[YZ]\}_(?:\d|\{[\d,]+\})|[YZ]_(?:\d|\{[\d,]+\})|\\[a-z]+|\\[{}]|\d+|!!|\S"
_PAIRS = {"(": ")", "[": "]", r"\{": r"\}", "{": "}"}


class Value(NamedTuple):
    """front · √inside."""

    front: Fraction
    inside: Fraction = Fraction(1)

    def times(self, other):
        return Value(self.front * other.front, self.inside * other.inside)

    def rational(self):
        assert self.inside == 1
        return self.front

    def power(self, exponent):
        if exponent.denominator == 1:
            return Value(self.front**exponent, self.inside**exponent)
        assert exponent.denominator == 2
        assert self.rational() >= 0
        return Value(Fraction(1), self.front**exponent.numerator)

    def signed_square(self):
        return self.front * abs(self.front) * self.inside


class Equation(NamedTuple):
    heads: list
    body: str
    condition: str
    label: str
    lead: str


def equations(source):
    found, lead = [], ""
    source = source.replace(r")\,", ")")  # after an irrep
    source = re.sub(r"\\nonumber\n\\end\{\w+\}\n\\begin\{\w+\}", "", source)  # one long equation
    blocks = re.split(r"\\begin\{(?:align|eqnarray)\}|\\end\{(?:align|eqnarray)\}", source)
    for prose, environment in zip(blocks[::2], blocks[1::2], strict=False):
        lead = " ".join(prose.split("\n\n")[-1].split()) or lead
        for text, label in re.findall(r"(.*?)\\label\{([^}]*)\}", environment, re.DOTALL):
            text = " ".join(re.sub(_LAYOUT, " ", text).split()).rstrip(",. ")
            parts = re.fullmatch(r"(.*?)(?:, ?((?:L|\\lambda)\\geq\d+))?", text)
            *heads, body = (part.strip() for part in parts[1].split("="))
            found.append(Equation(heads, body, parts[2] or "", label, lead))
    return found


class Reader:
    def __init__(self, source="", functions=None):
        self.functions = functions
        calls = ((re.fullmatch(r"(.*)\(\\lambda,L\)", e.heads[0]), e) for e in equations(source))
        self.definitions = {call[1]: equation.body for call, equation in calls if call}
        self.defines_x = "$x=L(L+1)$" in source
        self._known = {}

    def value(self, text, lam, L, **more):
        symbols = {
            r"\lambda": lam,
            "L": L,
            **more,
            **({"x": L * (L + 1)} if self.defines_x else {}),
        }
        # An exponent without braces is one character.
        text = re.sub(r"\^(\d)", r"^{\1}", re.sub(_LAYOUT, " ", text))
        tokens = ["end", *reversed(re.findall(_TOKEN, text))]
        result = self._sum(tokens, symbols)
        assert tokens == ["end"], tokens
        return result

    def _sum(self, tokens, symbols):
        terms = []
        while not terms or tokens[-1] in "+-":
            negative = tokens[-1] == "-"
            if terms or negative:
                tokens.pop()
            terms.append(
                self._product(tokens, symbols).times(Value(Fraction(-1 if negative else 1)))
            )
        return terms[0] if len(terms) == 1 else Value(sum(term.rational() for term in terms))

    def _product(self, tokens, symbols):
        result = self._factor(tokens, symbols)
        while tokens[-1] not in ("+", "-", ",", "end", *_PAIRS.values()):
            if tokens[-1] == r"\times":
                tokens.pop()
            else:
                assert not tokens[-1].isdigit(), "a number would run into the factor before it"
            # A term with a vanishing factor is left out, whatever function stands in it.
            unread = {"unread": True} if result.front == 0 else {}
            factor = self._factor(tokens, symbols | unread)
            result = result.times(factor)
        return result

    def _factor(self, tokens, symbols):
        result = self._atom(tokens, symbols)
        if tokens[-1] in ("!", "!!"):
            return Value(Fraction(prod(range(int(result.rational()), 0, -len(tokens.pop())))))
        if tokens[-1] == "^":
            del tokens[-2:]
            exponent = "".join(iter(tokens.pop, "}"))
            if match := re.fullmatch(r"(1-)?(\\beta|\\tau)", exponent):
                exponent = abs(bool(match[1]) - symbols[match[2]])
            return result.power(Fraction(exponent))
        return result

    def _atom(self, tokens, symbols):
        token = tokens.pop()
        if token in _PAIRS:
            result = self._sum(tokens, symbols)
            assert tokens.pop() == _PAIRS[token]
            return result
        if token == r"\frac":
            above = self._atom(tokens, symbols)
            below = self._atom(tokens, symbols | ({} if above.front else {"unread": True}))
            return above.times(below.power(Fraction(-1)))
        if token == r"\sqrt":
            return self._atom(tokens, symbols).power(Fraction(1, 2))
        if self.functions and token in "YHR":
            arguments, subscript = [], {}
            if tokens[-1] == "_":
                tokens.pop()
                subscript["lam"] = int(self._atom(tokens, symbols).rational())
            for mark in "(,,":
                assert tokens.pop() == mark
                arguments.append(int(self._sum(tokens, symbols).rational()))
            assert tokens.pop() == ")"
            if "unread" in symbols:
                return Value(Fraction(1))
            return Value(self.functions(token, *arguments, **subscript))
        if token in self.definitions:
            call = [token]
            for mark in "(,":
                assert tokens.pop() == mark
                call.append(self._sum(tokens, symbols).rational())
            assert tokens.pop() == ")"
            if tuple(call) not in self._known:
                self._known[tuple(call)] = self.value(self.definitions[token], *call[1:])
            return self._known[tuple(call)]
        return Value(Fraction(int(token) if token.isdigit() else symbols[token]))


def count_symbols(text):
    """Digits, letters, signs, brackets, fraction bars and root signs."""
    text = re.sub(r"\\left|\\right|\\tilde|[{}_^]", "", re.sub(_LAYOUT, "", text))
    return len(re.findall(r"\\[a-z]+|\S", text))
