"""What the columns of a table mean."""

import re
import unicodedata
from collections.abc import Sequence

from symbolic_bm.errors import InputError
from symbolic_bm.labels import Quantity

COUPLINGS = "it holds coupling coefficients, and only elements of Q can be checked"
_NAMES = {
    "lambda": "lambda lam lamda lmbda lm λ",
    "mu": "mu μ",
    "irrep": "irrep",
    "L": "l",
    "k": "dl deltal δl step",
    "i": "i alpha α kappa κ kap",
    "j": "j",
    "band": "k",
    "value": "value val values element matrixelement me result",
    "exact": "exact",
    "basis": "basis",
}
_ROLES = {name: role for role, names in _NAMES.items() for name in names.split()}
_QUANTITIES: dict[str, Quantity] = {
    **dict.fromkeys(("q", "qijk"), "q"),
    **dict.fromkeys(("reduced", "rme", "red", "reducedelement", "reducedmatrixelement"), "reduced"),
    "be2": "be2",
}
_PAIRED = "l|k|i|alpha|α|kappa|κ|kap"
_INITIAL = re.compile(f"(?:initial|ket)({_PAIRED})|({_PAIRED})(?:i|1|in|ini|initial|ket)")
_FINAL = re.compile(f"(?:final|bra)({_PAIRED})|({_PAIRED})(?:'|f|p|2|out|fin|final|prime|bra)")
_FINAL_ROLES = {"L": "final L", "i": "j", "band": "final band"}


def _plain(heading: str) -> str:
    text = unicodedata.normalize("NFKC", heading).casefold().replace("b(e2)", "be2")
    text = re.sub(r".*(\|\||\\\||‖|\\vert) *q *\1.*(?<![2²])$", "reduced", text)
    text = re.sub(r"^\W*(lambda|λ)\W*(mu|μ)\W*$", "irrep", text)
    return re.sub(r"\(.*\)|\[.*\]|[\s_^.\"$\\{}-]", "", re.sub("[′’`]", "'", text))


def _role(name: str) -> str | None:
    if name in _ROLES or name in _QUANTITIES:
        return _ROLES.get(name, "value")
    if match := _FINAL.fullmatch(name):
        return _FINAL_ROLES[_ROLES[match[1] or match[2]]]
    return _ROLES[match[1] or match[2]] if (match := _INITIAL.fullmatch(name)) else None


def looks_like_headings(cells: Sequence[str]) -> bool:
    names = [_plain(cell) for cell in cells if cell.strip()]
    if len({"mu3", "kappa3", "l3"}.intersection(names)) > 1:
        raise InputError(COUPLINGS)
    roles = list(map(_role, names))
    known = set(filter(None, roles))
    return "L" in known and len(known) >= 3 and 2 * len(known) >= len(roles)


def _settle_k(cells: Sequence[str], found: dict[str, list[int]]) -> None:
    """k is the step in L, and K a band. Where all is in one case, the other columns decide."""
    bands, finals = found.pop("band", []), found.pop("final band", [])
    has_step = "k" in found or "final L" in found
    for position in bands:
        written = cells[position].strip(' \t"')
        if finals:
            is_step = written == "k" and (len(bands) > 1 or not has_step)
        else:
            labels = (cells[n].strip(' \t"')[:1] for role in "ij" for n in found.get(role, ()))
            is_step = written == "k" or (written == "K" and all(map(str.isupper, labels)))
            if not is_step or "i" not in found:
                raise InputError(
                    "the band K needs a final band K' beside it; the step in L is k, in lower case"
                )
        found.setdefault("k" if is_step else "i", []).append(position)
    if finals:
        found.setdefault("j", []).extend(finals)


def understood(cells: Sequence[str]) -> tuple[dict[str, int], Quantity | None]:
    """The position of each role, and the quantity if the heading of the values names it."""
    names = list(map(_plain, cells))
    found: dict[str, list[int]] = {}
    for position, name in enumerate(names):
        if role := _role(name):
            found.setdefault(role, []).append(position)
    _settle_k(cells, found)
    if "exact" in found and "value" not in found:
        found["value"] = found.pop("exact")
    for role, positions in found.items():
        if len(positions) > 1 and role not in ("exact", "irrep"):
            first, second = (position + 1 for position in positions[:2])
            raise InputError(f"columns {first} and {second} could both be {role}: rename one")
    wanted = {"i": "i (or K, or kappa)", "j": "j (or K', or kappa')", "value": "value"}
    wanted |= {} if "final L" in found else {"k": "k (the step in L) or a final L"}
    for role, description in wanted.items():
        if role not in found:
            raise InputError(f"the headings have no column {description}")
    quantity = _QUANTITIES.get(names[found["value"][0]])
    return {role: own[0] for role, own in found.items()}, quantity
