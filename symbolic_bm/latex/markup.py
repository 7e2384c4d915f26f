"""The documents' Unicode, spelled for TeX."""

import re
import unicodedata
from functools import lru_cache

_COMMANDS = {
    **{"λ": "lambda", "μ": "mu", "α": "alpha", "β": "beta", "ξ": "xi", "∑": "sum", "…": "ldots"},
    **{"≤": "leq", "≥": "geq", "⟨": "langle", "⟩": "rangle", "·": "cdot", "→": "to"},
    **{"η": "eta", "κ": "kappa", "ρ": "rho", "τ": "tau", "χ": "chi", "⊗": "otimes"},
}
_CHARACTERS = str.maketrans(
    {"−": "-", "‖": r"\|", "′": "'", " ": "", **{c: rf"\{name} " for c, name in _COMMANDS.items()}}
)
LABEL_GAP = r"(?<=\)) (?=\w)"
"""The one space that shows in mathematics: that between an irrep and its labels, in (λ,μ) K,L."""
_ACCENTS = {"\N{COMBINING TILDE}": "tilde", "\N{COMBINING MACRON}": "bar"}


def tidy(source: str) -> str:
    """The source without the space after a command, except where a letter follows."""
    return re.sub(r"(\\[a-zA-Z]+) +(?![a-zA-Z ])", r"\1", source)


@lru_cache(maxsize=4096)
def mathematics(markup: str) -> str:
    """The markup as LaTeX. A command keeps a space behind it, so that anything may follow."""
    spaced = re.sub(LABEL_GAP, r"\\,", markup)
    source = unicodedata.normalize("NFD", spaced).translate(_CHARACTERS)
    source = re.sub(r"_\{(\d)\}", r"_\1", source)
    return re.sub(f"(.)([{''.join(_ACCENTS)}])", lambda m: rf"\{_ACCENTS[m[2]]}{{{m[1]}}}", source)


def _parts(markup: str) -> list[tuple[bool, str]]:
    return [(index % 2 == 1, part) for index, part in enumerate(markup.split("$")) if part]


def prose(markup: str) -> str:
    """Text with mathematics between dollar signs, as LaTeX."""
    return "".join(
        f"${tidy(mathematics(part))}$" if is_math else part.replace("–", "--")
        for is_math, part in _parts(markup)
    )


def prose_in_mathematics(markup: str) -> str:
    """The same as `prose`, for use inside a formula."""
    return "".join(
        tidy(mathematics(part)) if is_math else rf"\text{{{part}}}"
        for is_math, part in _parts(markup)
    )
