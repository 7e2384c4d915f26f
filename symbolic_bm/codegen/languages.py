"""The languages and their files. Each has a module with render(), and a folder of templates."""

from collections.abc import Sequence
from importlib import import_module
from typing import Protocol, cast

from symbolic_bm.labels import Phase

LANGUAGES = {
    "python": ("bm_quadrupole.py",),
    "c": ("bm_quadrupole.c", "bm_quadrupole.h"),
    "fortran": ("bm_quadrupole.f90",),
    "wolfram": ("BMQuadrupole.wl",),
}


class Printer(Protocol):
    def render(self, mus: Sequence[int], phase: Phase) -> dict[str, str]: ...


def printer(language: str) -> Printer:
    return cast(Printer, import_module(f"symbolic_bm.codegen.{language}"))
