"""Closed forms of the SU(3) ⊃ SO(3) quadrupole matrix elements in the Bargmann–Moshinsky basis.

The names in `__all__` are the public interface. The submodules are private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from symbolic_bm.locks import IMPORTING as _IMPORTING

__version__ = "0.4.0"

if TYPE_CHECKING:
    from symbolic_bm.api.closed_forms import (
        ClosedForm,
        be2,
        closed_forms,
        coupling,
        matrix,
        q,
        reduced,
    )
    from symbolic_bm.api.evaluators import evaluator
    from symbolic_bm.api.irrep import Irrep
    from symbolic_bm.api.steps import basis, overlaps, q0_coefficients
    from symbolic_bm.api.symbols import L, alpha, beta, lam, mu
    from symbolic_bm.api.u_coefficients import recoupling
    from symbolic_bm.checking.diagnosis import check
    from symbolic_bm.model.levels import Level, spectrum
    from symbolic_bm.model.operators import operators, tensor_product
    from symbolic_bm.model.plot import level_scheme
    from symbolic_bm.model.rotational_bands import Bands, bands

__all__ = [
    "Bands",
    "ClosedForm",
    "Irrep",
    "L",
    "Level",
    "alpha",
    "bands",
    "basis",
    "be2",
    "beta",
    "check",
    "closed_forms",
    "coupling",
    "evaluator",
    "lam",
    "level_scheme",
    "matrix",
    "mu",
    "operators",
    "overlaps",
    "q",
    "q0_coefficients",
    "recoupling",
    "reduced",
    "spectrum",
    "tensor_product",
]

# Each is imported on first use: SymPy and SciPy take longer to load than most commands to run.
_HOMES = {
    "api.closed_forms": ("ClosedForm", "be2", "closed_forms", "coupling", "matrix", "q", "reduced"),
    "api.evaluators": ("evaluator",),
    "api.irrep": ("Irrep",),
    "api.steps": ("basis", "overlaps", "q0_coefficients"),
    "api.symbols": ("L", "alpha", "beta", "lam", "mu"),
    "api.u_coefficients": ("recoupling",),
    "checking.diagnosis": ("check",),
    "model.levels": ("Level", "spectrum"),
    "model.operators": ("operators", "tensor_product"),
    "model.plot": ("level_scheme",),
    "model.rotational_bands": ("Bands", "bands"),
}

if not TYPE_CHECKING:  # so that a type checker still rejects a misspelt name

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                with _IMPORTING:
                    globals()[name] = getattr(import_module(f"{__name__}.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
