"""The evaluator for floating point."""

from collections.abc import Iterable
from types import ModuleType
from typing import cast

import numpy as np

from symbolic_bm import inputs
from symbolic_bm.bases import BasisName
from symbolic_bm.codegen.in_memory import module
from symbolic_bm.errors import InputError
from symbolic_bm.labels import Phase


def evaluator(
    mu: int | Iterable[int] | None = None,
    *,
    phase: Phase | None = None,
    basis: BasisName = "bm",
    compiled: bool = False,
) -> ModuleType:
    """A module with `q`, `reduced` and the like in floating point, for every μ or those named.

    With `compiled=True` they run the generated C, which the system's compiler builds on first use.
    """
    if not isinstance(compiled, bool | np.bool_):
        raise InputError(f"compiled must be True or False, not {compiled!r}")
    if mu is None:
        return module(inputs.checked_basis(basis, phase), in_c=bool(compiled))
    several = np.iterable(mu) and not isinstance(mu, str)
    given = cast(Iterable[int], mu if several else [mu])
    mus = {inputs.bounded("mu", m, 0, inputs.MAX_MU_NUMBERS, "evaluators") for m in given}
    if not mus:
        raise InputError("mu must name at least one value")
    return module(inputs.checked_basis(basis, phase), tuple(sorted(mus)), bool(compiled))
