"""A page of formulas, in no particular format.

Prose is Unicode with mathematics between dollar signs, and TeX's ^{…} and _{…} inside those.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:  # a table of numbers needs the conventions in words, and no formula
    from symbolic_bm.notation.tree import Node


@dataclass(frozen=True)
class Equation:
    heads: tuple[str, ...]
    """The left-hand sides, all equal."""
    body: "Node"
    label: str
    condition: str = ""


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Display:
    """Equations, and the words that lead up to them."""

    text: str
    equations: tuple[Equation, ...]


Passage: TypeAlias = Heading | Paragraph | Display


@dataclass(frozen=True)
class Document:
    title: str
    passages: tuple[Passage, ...]
