"""What a line of words says about the rows below it."""

import re
from typing import Literal

from symbolic_bm.checking.user_table import IRREP

_LAMBDA, _MU = r"(?<![a-z])(?:lam(?:b?da)?|λ)", r"(?<![a-z])(?:mu|μ)"
_ONE = r"(\d{1,9})(?!\d|\.[.\d]| *[-–,] *\d| to )"  # and no range or list, as 8..12
# The groups are λ and μ in turn.
NAMES_IRREP = re.compile(
    r"\( *(\d{1,9})(?: *[,;] *| +)(\d{1,3}) *\)"  # and no two years
    rf"|(?:irrep|{_LAMBDA}[ ,]*{_MU})[ =:)]+(\d{{1,9}})[ ,]+{_ONE}"
    rf"|{_LAMBDA}[ =:]+{_ONE}|{_MU}[ =:]+{_ONE}",
    re.IGNORECASE,
)
_ANNOUNCES = re.compile(r"(\b(irrep|representation|of|for|in)|[=:])\W*$", re.IGNORECASE)
_REFERS = re.compile(
    r"(\^|\b(eqs?|ref|see( also)?|cf|as|up to|compared? with|conjugate (of|to)))\W*$|\b[a-z]$",
    re.IGNORECASE,
)
_OURS = re.compile(
    r"\(\d+,\d+\): (?:(q = <)|(B\(E2; )|<).*\|Q.*?"
    r"(?:, in the (published|positive) phase)?(?:, in (Vergados|Draayer)'s basis)?\W*$"
)


def irreps(text: str) -> set[tuple[str, int]]:
    """Each λ and μ that a text names, as pairs such as ("mu", 4)."""
    found = (enumerate(groups) for groups in NAMES_IRREP.findall(text))
    return {(IRREP[n % 2], int(digits)) for own in found for n, digits in own if digits}


def standing(text: str) -> Literal["title", "mention", "remark"]:
    """The part that an irrep plays in the line that names it.

    A title is about that irrep, a mention has it in mid-sentence, and a remark refers to it as
    another one.
    """
    before, *_, after = NAMES_IRREP.split(text)
    if not re.search(r"\w", before):
        return "title"
    if len(irreps(text)) < 2 or _REFERS.search(before[-40:]):
        return "remark"
    return "title" if _ANNOUNCES.search(before[-40:]) or not re.search(r"\w", after) else "mention"


def conventions(line: str) -> dict[str, str]:
    """The quantity, basis and phase in a title that `values` wrote; empty for any other line."""
    if not (ours := _OURS.search(line)):
        return {}
    quantity = "q" if ours[1] else "be2" if ours[2] else "reduced"
    phase = {"phase": ours[3]} if ours[3] else {}
    return {"quantity": quantity, "basis": (ours[4] or "bm").lower(), **phase}
