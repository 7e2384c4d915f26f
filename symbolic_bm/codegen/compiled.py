"""The generated C, in the place of the generated Python's own arithmetic."""

import ctypes
import math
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

# Python can be interrupted only between two calls of C, so each is given a bounded task. An element
# fills up to μ³ cells of the tables, and one L of a whole irrep about μ².
_CELLS_AT_ONCE = 2**27
_MOST_ROWS_AT_ONCE = 4096
_ENTRIES = """
#ifdef __cplusplus
extern "C" {
#endif

/* An element is NaN if there is no memory. */
void su3_rows(int is_q, int count, const int *row, double *out)
{
    for (int n = 0; n < count; n++, row += 6)
        out[n] = (is_q ? su3_q : su3_reduced)(row[0], row[1], row[2], row[3], row[4], row[5]);
}

#if HAS_IRREP
int su3_irrep_between(int lam, int mu, int from, int to, double *out)
{
    return fill_irrep(irrep_of(lam, mu), from, to, out);
}
#endif

#ifdef __cplusplus
}
#endif
"""


def _library(basis: Basis) -> ctypes.CDLL:
    """The generated C of this basis with our own entries after it, built and loaded."""
    sources = render(Request("c", basis, prefix="su3"))
    sources["su3_quadrupole.c"] += _ENTRIES.replace("HAS_IRREP", str(int(not basis.rotated)))
    functions = ["su3_rows", "su3_multiplicity", "su3_reduced_block"]
    return shared_library.load(sources, functions + ["su3_irrep_between"] * (not basis.rotated))


def _address(out: Doubles) -> object:
    return ctypes.byref(ctypes.c_double.from_buffer(out.data))


def _require_memory(has_failed: object) -> None:
    if has_failed:
        raise MemoryError("no memory for the evaluator's tables")


@cache
def replacements(basis: Basis) -> dict[str, Callable[..., Any]]:
    """The functions that the Python evaluator calls once it has checked the labels, by name."""
    c = _library(basis)

    def element(*labels: int, is_q: bool) -> float:
        out = ctypes.c_double()
        c.su3_rows(is_q, 1, (ctypes.c_int * 6)(*labels), ctypes.byref(out))
        _require_memory(math.isnan(out.value))
        return out.value

    def elements(*labels: NDArray[np.int64], is_q: bool) -> Doubles:
        columns = np.broadcast_arrays(*labels)
        rows = np.stack(columns, axis=-1, dtype=np.intc).reshape(-1, 6)
        out = np.empty(len(rows))
        cells = (int(labels[1].max(initial=0)) + 1) ** 3
        at_once = min(_CELLS_AT_ONCE // cells, _MOST_ROWS_AT_ONCE)
        for start in range(0, len(rows), at_once):
            part = np.ascontiguousarray(rows[start : start + at_once])
            c.su3_rows(is_q, len(part), part.ctypes, _address(out[start:]))
        _require_memory(np.isnan(out).any())
        return out.reshape(columns[0].shape)

    def whole_block(lam: int, mu: int, L: int, k: int) -> Doubles:
        out = np.empty((c.su3_multiplicity(lam, mu, L + k), c.su3_multiplicity(lam, mu, L)))
        _require_memory(out.size and c.su3_reduced_block(lam, mu, L, k, _address(out)))
        return out

    def whole_irrep(lam: int, mu: int) -> Doubles:
        own_mu, length = basis.oriented(lam, mu)[1], lam + mu + 1
        out = np.zeros((3, own_mu // 2 + 1, 3, length))
        at_once = _CELLS_AT_ONCE // (own_mu + 8) ** 2
        for first in range(0, length, at_once):
            end = min(first + at_once, length)
            _require_memory(c.su3_irrep_between(lam, mu, first, end, _address(out)))
        return out

    return {f"_{f.__name__}": f for f in (element, elements, whole_block, whole_irrep)}
