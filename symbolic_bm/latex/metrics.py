"""How wide TeX sets a formula, in points, in Computer Modern at 10 pt.

The figures are the advance widths, with italic correction, of Knuth's cmr, cmmi, cmsy and cmex.
"""

import re
from functools import lru_cache

from symbolic_bm.latex.markup import LABEL_GAP

THIN, MEDIUM, THICK = 1.667, 2.223, 2.778
FRACTION_MARGINS = 2.4
ROOT_SIGN = 10.56
SCRIPT_MARGIN = 0.5

_SIGN = 7.778
_WIDTHS = {
    **dict.fromkeys("0123456789/‖", 5.0),
    **dict.fromkeys("()⟨⟩", 3.889),
    **dict.fromkeys("[]|,.!;", 2.778),
    **dict.fromkeys("+-−=×≥≤", _SIGN),
    **{"λ": 5.834, "μ": 6.026, "α": 6.435, "β": 6.185, "ξ": 4.836, "L": 6.806, "Q": 7.906},
    **{"Y": 8.028, "Ỹ": 8.028, "Z": 7.542, "A": 7.5, "Ā": 7.5, "Ã": 7.5, "F": 7.82, "G": 7.863},
    **{"K": 9.209, "H": 9.125, "R": 7.671, "B": 8.087, "E": 7.959, "X": 9.07, "τ": 5.504},
    **{"κ": 5.762, "ρ": 5.171, "d": 5.205},
    **{"i": 3.446, "j": 4.691, "′": 3.3, "→": 10.0 + 2 * THICK},
    **{"a": 5.286, "c": 4.328, "n": 6.003, "q": 4.823, "u": 5.725, "x": 5.716},
    **dict.fromkeys(" \N{COMBINING TILDE}\N{COMBINING MACRON}", 0.0),
}
# The 7 pt fonts are wider than 0.7 of the 10 pt ones, the narrow characters most of all.
_SCRIPT_SCALE, _SCRIPT_SCALE_NARROW = 0.825, 0.86

DELIMITERS = {
    "": {"(": 3.889, "[": 2.778, r"\{": 5.0},
    "big": {"(": 4.584, "[": 4.167, r"\{": 5.834},
    "bigg": {"(": 7.362, "[": 5.278, r"\{": 7.5},
}
OPERATOR = _SIGN + 2 * MEDIUM
RELATION = _SIGN + 2 * THICK

_SCRIPT = r"[_^](?:\{[^{}]*\}|.)"


def script_width(markup: str) -> float:
    """The width of the markup as a subscript or a superscript."""
    widths = (_WIDTHS[character] for character in markup if character not in "_^{}")
    scaled = (w * (_SCRIPT_SCALE_NARROW if w < 3 else _SCRIPT_SCALE) for w in widths)
    return sum(scaled) + SCRIPT_MARGIN * (1 + markup.strip("_^").count("_"))


@lru_cache(maxsize=4096)
def width(markup: str) -> float:
    """The width of the markup at full size."""
    total = THIN * len(re.findall(LABEL_GAP, markup))
    for match in re.finditer(rf"((?:{_SCRIPT})+)|.", markup):
        if match[1]:  # a subscript and a superscript share their room
            total += max(map(script_width, re.findall(_SCRIPT, match[1])))
        elif match[0] in "=≥≤":
            total += RELATION
        elif match[0] in "+-−×" and match.start() > 0:
            total += OPERATOR
        else:
            total += _WIDTHS[match[0]] + THIN * (match[0] in ",;")
    return total
