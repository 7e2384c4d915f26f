"""Numbers as people write them. They are matched against patterns, and never evaluated."""

import math
import re
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from flint import fmpq, fmpz

from symbolic_bm.algebra.surds import Surd
from symbolic_bm.errors import InputError

_DECIMAL = re.compile(
    r"([-+]?)(?=[.,]?\d)(\d*)([.,]?)(\d*)"
    r"(?:(``?)(\d{1,9})?(?:\.\d*)?)?"  # Mathematica's mark of precision, or of accuracy
    r"(?:(?:[EeDdQq]|\*\^|\*10\^)([-+]?\d{1,9})|([-+]\d{3}))?",  # Fortran drops E before 3 digits
    re.ASCII,
)
_GROUPED = re.compile(r"[-+]?\d{1,3}([., '])\d{3}(?:\1\d{3})*(?!\1)[.,]\d*", re.ASCII)
_NOT_FINITE = re.compile(
    r"[-+]?(nan(\(\w*\))?|inf(inity)?|∞)|\*+|#(num|div/0)!|<error>|indeterminate", re.IGNORECASE
)
# A spreadsheet's errors in any language, as #REF!, #NOM? and #N/A; and ### in the place of a cell.
_ERROR = re.compile(
    r"(?<![^\s,;|&\"])(?:#[¡¿]?[^\W\d_a-z][^\s,;a-z]+?[!?]|#N/\w|#NV|Err:\d+)(?![^\s,;|&\"\\])"
    r"|^#{3,}(?=[,;\t][^\s,;])|(?<=[^\s,;][,;\t])#{3,}(?![^,;\t])"
)
ERROR = "<error>"
"""What stands for a spreadsheet's error cell, so that its # does not start a comment."""
_SPIN = re.compile(r"(\d{1,9})(_[^^]+?)? *\^?[-+⁺⁻−](_.+)?", re.ASCII)
_FACTOR = re.compile(r"([*/]?)([-+]?)(?:(\d+)|(sqrt)?\()|\)", re.ASCII)
_ROOT = re.compile(r"Sqrt\[([^][]*)\]|√(\d+)|(?<!\d)(\d+)\^\(1/2\)")
_TYPOGRAPHY = str.maketrans("−–‐‑\u00a0\u202f\u2009", "----   ")

_TEX = {
    r"\\\\(\[.*?\])?|\\(hline|\w+rule|math\w+|text\w*|num|rm|bf|left|right)\b": "",
    r"\\(begin|end|cline|label|[hv]?phantom)(\{[^{}]*\})+|^\s*(\(\w*\))?\{\d+-\d+\}": "",
    r"\\multi(column|row)(\[\w\])?\{\w*\}\{[^{}]*\}|\\[,;:! ]|[$~]": "",
    r"\\sqrt *\{((?:[^{}]|\{[^{}]*\})*)\}": r"sqrt(\1)",
    r"\\[dt]?frac *\{([^{}]*)\} *\{([^{}]*)\}": r"((\1)/(\2))",
    r" *\\(times|cdot) *": "*",
    r"\^?\{?\\prime": "'",
    r"[{}]": "",
    r"--?\s*(?=\d)": "-",
}


class Written(NamedTuple):
    """A number, with the way in which its cell writes it."""

    value: float
    decimals: float = math.inf
    """The place of the last digit: 1.5e-3 has 4."""
    digits: int = 0
    """The number of significant digits."""
    mark: str = ""
    """The decimal point or comma; "e" for a number that has only an exponent."""
    exact: Surd | None = None


def quoted(text: str) -> str:
    """A cell as a message quotes it: short, and with no control character."""
    return ascii(text if len(text) <= 30 else text[:27] + "...")


def _signed_square(text: str) -> fmpq | None:
    """x·|x| for a product or quotient x of integers and roots of fractions; else None."""
    product, end = fmpq(1), 0
    opened: list[tuple[fmpq, bool, bool]] = []
    for match in _FACTOR.finditer(text):
        operator, sign, digits, root = match.groups()
        is_first = end == 0 or text[end - 1] == "("
        if match.start() != end or (is_first and operator) or (sign and not is_first):
            return None
        end, divides, is_in_root = match.end(), operator == "/", any(own[2] for own in opened)
        product *= -1 if sign == "-" else 1
        if digits:
            factor = fmpq(fmpz(digits)) ** (1 if is_in_root else 2)
        elif match[0] != ")" and len(opened) < 20 and not (root and is_in_root):
            opened.append((product, divides, bool(root)))
            product = fmpq(1)
            continue
        elif match[0] == ")" and opened and not is_first and not (opened[-1][2] and product < 0):
            factor, (product, divides, _) = product, opened.pop()
        else:
            return None
        if divides and not factor:
            return None
        product = product / factor if divides else product * factor
    return product if 0 < end == len(text) and not opened else None


def number(cell: str) -> Written:
    """The decimal or exact number in a cell. Anything else is refused."""
    text = (cell if cell.isascii() else cell.translate(_TYPOGRAPHY)).strip()
    match = _DECIMAL.fullmatch(text)
    if not match and (grouped := _GROUPED.fullmatch(text)):
        match = _DECIMAL.fullmatch(text.replace(grouped[1], ""))
    if match and (match[3] or not match[8]):
        sign, whole, mark, fraction, ticks, claimed, power, bare_power = match.groups()
        exponent = power or bare_power
        value = float(f"{sign}{whole}.{fraction}e{exponent or 0}")
        if exponent and not value:
            return Written(0.0, mark=mark)
        decimals, digits = len(fraction) - int(exponent or 0), len((whole + fraction).lstrip("0"))
        spare = max(0, (digits if ticks == "`" else decimals) - int(claimed)) if claimed else 0
        return Written(value, decimals - spare, digits - spare, mark or "e" * bool(exponent))
    if _NOT_FINITE.fullmatch(text):
        return Written(math.nan)
    plain = _ROOT.sub(r"sqrt(\1\2\3)", re.sub(r"(?<!\d) | (?!\d)", "", text))
    if (square := _signed_square(plain)) is not None:
        exact = Surd(square)
        return Written(math.inf if abs(square) > 10**600 else float(exact), exact=exact)
    raise InputError(
        f"the value {quoted(cell)} is not a number" if text else "the value is missing"
    )


def is_number(cell: str) -> bool:
    with suppress(InputError):
        return bool(number(cell))
    return False


def is_spin(cell: str) -> bool:
    """Whether a cell names a level as spectroscopists do, as in 2+ or $2^+_1$."""
    return bool(_SPIN.fullmatch(without_tex(cell).strip(" ()")))


@lru_cache(4096)
def label(cell: str, name: str) -> int:
    """The integer in the column with this name. An L may have a parity, which Q does not see."""
    if name in ("L", "final L") and (spin := _SPIN.fullmatch(without_tex(cell).strip())):
        if spin[2] or spin[3]:
            raise InputError(
                f"the subscript of {quoted(cell.strip())} is no label of a basis: drop it, and"
                " give K or kappa in columns of their own"
            )
        return int(spin[1])
    found = number(cell) if is_number(cell) else Written(math.nan)
    if found.value.is_integer() and abs(found.value) < 10**9 and not found.exact:
        return int(found.value)
    raise InputError(f"{name} must be an integer of at most 9 digits, not {quoted(cell)}")


def with_errors_marked(line: str) -> str:
    """The line with `ERROR` in the place of each of a spreadsheet's error cells."""
    return _ERROR.sub(ERROR, line)


def without_tex(line: str) -> str:
    """A line of LaTeX as plain text, with its roots and fractions as `number` reads them."""
    for pattern, plain in _TEX.items() if re.search(r"[\\${]|--", line) else ():
        line = re.sub(pattern, plain, line)
    return line
