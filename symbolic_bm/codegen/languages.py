"""What an evaluator is asked to be, and the files that it has. This needs no derivation."""

import re
from dataclasses import dataclass

from symbolic_bm.bases import PUBLISHED, Basis
from symbolic_bm.errors import InputError

SUFFIXES = {"python": ("py",), "c": ("c", "h"), "fortran": ("f90",), "wolfram": ("wl",)}


@dataclass(frozen=True)
class Request:
    language: str
    basis: Basis = PUBLISHED
    mus: tuple[int, ...] | None = None
    """The μ that the evaluator serves, or None for every μ."""
    prefix: str | None = None
    symbolic_mus: tuple[int, ...] = ()
    """Where every μ is served, the μ for which Wolfram Language also takes symbolic λ and L."""

    def __post_init__(self) -> None:
        if self.language == "wolfram" and self.basis.reflected:
            raise InputError("Wolfram Language has the basis 'bm' alone: use python, c or fortran")
        tail, allowed = ("A-Za-z0-9", "") if self.language == "wolfram" else (r"\w", ", or _")
        if self.prefix is not None and not re.fullmatch(
            f"(?a)[A-Za-z][{tail}]{{0,39}}", self.prefix
        ):
            raise InputError(
                f"a prefix is a letter and then up to 39 letters or digits{allowed},"
                f" unlike {self.prefix!a}"
            )

    @property
    def name(self) -> str:
        """What the files and the functions start with."""
        return self.prefix or ("BM" if self.language == "wolfram" else self.basis.name)

    @property
    def files(self) -> dict[str, str]:
        """The name of each file, by its suffix."""
        is_released_package = self.language == "wolfram" and self.name == "BM"
        stem = "BMQuadrupole" if is_released_package else f"{self.name}_quadrupole"
        return {suffix: f"{stem}.{suffix}" for suffix in SUFFIXES[self.language]}
