"""Find the words of a PDF that are printed over each other."""

import re
from itertools import takewhile
from typing import NamedTuple

from support import run, tool

# In points. Neighbours on a line share up to this much width, by kerning.
_KERNING = 1.0
# A bracket is higher and deeper than the box of its word, by about half of this each way.
_CLEARANCE = 1.0
_SMALLEST_FULL_SIZE = 8.5


class Word(NamedTuple):
    top: float
    bottom: float
    left: float
    right: float
    text: str


def pages(pdf):
    """The words of each page that are at full size and hold a letter or a digit, from the top."""
    for page in run(tool("pdftotext"), "-bbox", pdf, "-").split("<page ")[1:]:
        boxes = re.findall(r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)<', page)
        words = (Word(*map(float, (y0, y1, x0, x1)), text) for x0, y0, x1, y1, text in boxes)
        yield sorted(word for word in words if _is_full_size(word) and re.search(r"\w", word.text))


def _is_full_size(word):
    return word.bottom - word.top > _SMALLEST_FULL_SIZE


def overprinted(pdf):
    """The pairs of words, from different lines, that overlap or touch."""
    found = []
    for words in pages(pdf):
        for n, upper in enumerate(words):
            for lower in takewhile(
                lambda w, u=upper: w.top < u.bottom + _CLEARANCE, words[n + 1 :]
            ):
                if min(upper.right, lower.right) - max(upper.left, lower.left) > _KERNING:
                    found.append((upper, lower))
    return found
