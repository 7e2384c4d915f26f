"""What the columns of a table mean."""

import re
import unicodedata
from collections.abc import Sequence

from symbolic_bm.checking.cells import quoted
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
_OF_COUPLINGS = re.compile(
    r"(lambda|lam|λ|mu|μ)(2|3|12|23|'|f|p)|(l|kappa)3|(rho|ρ)\d*|rank|tensor|cg"
)
"""Headings that Q has no use for: a second irrep, a third L, or a label of the tensor."""
_WANTED = {
    "L": "L",
    "k": "k (the step in L) or a final L",
    "i": "i (or K, or kappa)",
    "j": "j (or K', or kappa')",
    "value": "value",
}
_INITIAL = re.compile(f"(?:initial|ket)({_PAIRED})|({_PAIRED})(?:i|1|in|ini|initial|ket)")
_FINAL = re.compile(f"(?:final|bra)({_PAIRED})|({_PAIRED})(?:'|f|p|2|out|fin|final|prime|bra)")
_FINAL_ROLES = {"L": "final L", "i": "j", "band": "final band"}


def _plain(heading: str) -> str:
    """A heading in lower case, without its units, spaces and markup."""
    text = unicodedata.normalize("NFKC", heading).casefold().replace("b(e2)", "be2")
    text = re.sub(r".*(\|\||\\\||‖|\\vert) *q *\1.*(?<![2²])$", "reduced", text)
    text = re.sub(r"^\W*(lambda|λ)\W*(mu|μ)\W*$", "irrep", text)
    return re.sub(r"\(.*\)|\[.*\]|[\s_^.\"$\\{}-]", "", re.sub("[′’`]", "'", text))


def _role(name: str) -> str | None:
    """What the column with this plain heading holds, or None if the heading is not known."""
    if name in _ROLES or name in _QUANTITIES:
        return _ROLES.get(name, "value")
    if match := _FINAL.fullmatch(name):
        return _FINAL_ROLES[_ROLES[match[1] or match[2]]]
    return _ROLES[match[1] or match[2]] if (match := _INITIAL.fullmatch(name)) else None


def _names(cells: Sequence[str]) -> list[str]:
    """The plain headings. Where none is L, the spin J stands for it."""
    names = list(map(_plain, cells))
    if "value" not in map(_role, names):  # as in B(E2; Ji → Jf)
        names = ["be2" if "B(E2" in cell else name for cell, name in zip(cells, names, strict=True)]
    if "L" in map(_role, names):
        return names
    spins = [re.sub(r"^j(?=.)(?:pi|π)?(.*?)(?:pi|π)?$", r"l\1", name) for name in names]
    written = [cell.strip(' \t"$') for cell in cells]
    # A bare J is the final state beside an I, or beside a Ji.
    if "J" in written and "I" not in written and "L" not in map(_role, spins):
        spins[written.index("J")] = "l"
    return spins


def likeness(cells: Sequence[str]) -> int:
    """How many different headings that we know are among these cells."""
    names = _names(cells)
    return len({*filter(None, map(_role, names)), *filter(_OF_COUPLINGS.fullmatch, names)})


def are_of_couplings(cells: Sequence[str]) -> bool:
    """Whether any of these headings belongs to a table of coupling coefficients."""
    return any(map(_OF_COUPLINGS.fullmatch, map(_plain, cells)))


def looks_like_headings(cells: Sequence[str]) -> bool:
    """Whether we know L and two more of these cells, and at least half of them."""
    names = _names([cell for cell in cells if cell.strip()])
    if len({"mu3", "kappa3", "l3"}.intersection(names)) > 1:
        raise InputError(COUPLINGS)
    known = set(filter(None, map(_role, names)))
    return "L" in known and len(known) >= 3 and 2 * len(known) >= len(names)


def _settle_k(cells: Sequence[str], found: dict[str, list[int]]) -> None:
    """Give each heading k or K its role in `found`.

    k is the step in L, and K a band. Where all headings are in one case, the others decide.
    """
    bands, finals = found.pop("band", []), found.pop("final band", [])
    has_step = "k" in found or "final L" in found
    for position in bands:
        written = cells[position].strip(' \t"')
        if finals:
            is_step = written == "k" and (len(bands) > 1 or not has_step)
        else:
            labels = [cells[n].strip(' \t"')[:1] for role in "ij" for n in found.get(role, ())]
            is_step = written == "k" or (written == "K" and "".join(labels).isupper())
            if not is_step:
                raise InputError(
                    "the band K needs a final band K' beside it; the step in L is k, in lower case"
                )
        found.setdefault("k" if is_step else "i", []).append(position)
    if finals:
        found.setdefault("j", []).extend(finals)


def understood(cells: Sequence[str]) -> tuple[dict[str, int], Quantity | None]:
    """The position of each role, and the quantity if the heading of the values names it."""
    names = _names(cells)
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
    not_needed = {"k"} if "final L" in found else set()
    if not found.keys() & {"i", "j"}:  # each row must then be at an L that has one state
        not_needed |= {"i", "j"}
    for role, description in _WANTED.items():
        if role not in found and role not in not_needed:
            pairs = zip(cells, names, strict=True)
            unknown = [quoted(cell.strip()) for cell, name in pairs if name and not _role(name)]
            hint = f"; not known: {', '.join(unknown[:5])}" if unknown else ""
            raise InputError(f"the headings have no column {description}{hint}")
    quantity = _QUANTITIES.get(names[found["value"][0]])
    return {role: own[0] for role, own in found.items()}, quantity
