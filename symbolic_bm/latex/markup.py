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
_ACCENTS = {"\N{COMBINING TILDE}": "tilde", "\N{COMBINING MACRON}": "bar"}


def tidy(source: str) -> str:
    """Keep the space after a command only where a letter follows."""
    return re.sub(r"(\\[a-zA-Z]+) +(?![a-zA-Z ])", r"\1", source)


@lru_cache(maxsize=4096)
def mathematics(markup: str) -> str:
    """A command keeps a space behind it, so that the result can be joined to anything."""
    source = unicodedata.normalize("NFD", markup).translate(_CHARACTERS)
    source = re.sub(r"_\{(\d)\}", r"_\1", source)
    return re.sub(f"(.)([{''.join(_ACCENTS)}])", lambda m: rf"\{_ACCENTS[m[2]]}{{{m[1]}}}", source)


def _parts(markup: str) -> list[tuple[bool, str]]:
    return [(index % 2 == 1, part) for index, part in enumerate(markup.split("$")) if part]


def prose(markup: str) -> str:
    return "".join(
        f"${tidy(mathematics(part))}$" if is_math else part.replace("–", "--")
        for is_math, part in _parts(markup)
    )


def prose_in_mathematics(markup: str) -> str:
    return "".join(
        tidy(mathematics(part)) if is_math else rf"\text{{{part}}}"
        for is_math, part in _parts(markup)
    )
