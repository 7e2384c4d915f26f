"""The generated C, in the place of the generated Python's own arithmetic."""

import ctypes
from collections.abc import Callable
from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from symbolic_bm.bases import Basis
from symbolic_bm.codegen import shared_library
from symbolic_bm.codegen.evaluator import render
from symbolic_bm.codegen.languages import Request

Doubles: TypeAlias = NDArray[np.float64]

_ROWS_AT_ONCE = 4096  # between them, Python can be interrupted
_LOOP = """
#include "su3_quadrupole.h"

/* Returns 0, or 3 if there is no memory. */
#ifdef __cplusplus
extern "C"
#endif
int su3_rows(int is_q, int count, const int *row, double *out)
{
    for (int n = 0; n < count; n++, row += 6) {
        out[n] = (is_q ? su3_q : su3_reduced)(row[0], row[1], row[2], row[3], row[4], row[5]);
        if (out[n] != out[n]) return 3;
    }
    return 0;
}
"""


def _filled(out: Doubles, function: Callable[..., int], *arguments: object) -> Doubles:
    if out.size and function(*arguments, ctypes.byref(ctypes.c_double.from_buffer(out.data))):
        raise MemoryError("no memory for the evaluator's tables")
    return out


@cache
def replacements(basis: Basis) -> dict[str, Callable[..., Any]]:
    """The functions that the Python evaluator calls once it has checked the labels."""
    c = shared_library.load(render(Request("c", basis, prefix="su3")) | {"rows.c": _LOOP})

    def element(*labels: int, is_q: bool) -> float:
        return float(_filled(np.empty(1), c.su3_rows, is_q, 1, (ctypes.c_int * 6)(*labels))[0])

    def elements(*labels: NDArray[np.int64], is_q: bool) -> Doubles:
        columns = np.broadcast_arrays(*labels)
        rows = np.stack(columns, axis=-1, dtype=np.intc).reshape(-1, 6)
        out = np.empty(len(rows))
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            part = np.ascontiguousarray(rows[start : start + _ROWS_AT_ONCE])
            _filled(out[start:], c.su3_rows, is_q, len(part), part.ctypes)
        return out.reshape(columns[0].shape)

    def whole_block(lam: int, mu: int, L: int, k: int) -> Doubles:
        shape = c.su3_multiplicity(lam, mu, L + k), c.su3_multiplicity(lam, mu, L)
        return _filled(np.empty(shape), c.su3_reduced_block, lam, mu, L, k)

    def whole_irrep(lam: int, mu: int) -> Doubles:
        shape = 3, basis.oriented(lam, mu)[1] // 2 + 1, 3, lam + mu + 1
        return _filled(np.empty(shape), c.su3_reduced_irrep, lam, mu)

    return {f"_{f.__name__}": f for f in (element, elements, whole_block, whole_irrep)}
