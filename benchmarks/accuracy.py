"""The worst errors of the generated evaluators against exact numbers, for every μ up to 24."""

import ctypes
import random
import tempfile
from itertools import product
from pathlib import Path

import numpy as np
import report
from evaluators import FLAGS, HERE, output

import symbolic_bm as bm
from symbolic_bm import files, inputs, labels
from symbolic_bm.codegen.languages import printer
from symbolic_bm.derivation import numbers

MUS = range(inputs.MAX_MU_EVALUATORS + 1)


def exact_rows(mu: int) -> np.ndarray:
    """λ, L, i, j, k and the reduced element: at both ends of L, and at random L between."""
    generator, rows = random.Random(mu), []
    spread = (int(10 ** generator.uniform(1, 6)) for _ in range(4))
    for lam in sorted({0, 1, 2, mu, mu + 1, 200, 46341, 10**6 - 1, 10**6, *spread}):
        ends = [*range(mu + 3), *range(max(lam - 2, 0), lam + mu + 1)]
        for L in sorted({*ends, *(generator.randrange(lam + mu + 1) for _ in range(10))}):
            rows += [
                (lam, *element, float(numbers.reduced(lam, mu, element, "published")))
                for element in numbers.elements(lam, mu, L)
                if abs(element.i - element.j) <= 1
            ]
    return np.array(rows)


def compiled(folder: Path) -> dict[str, np.vectorize]:
    for language in ("c", "fortran"):
        files.write_generated(folder, printer(language).render(MUS, "published"))
    commands = {
        "C": ("gcc", "bm_quadrupole.c", "-lm"),
        "Fortran": ("gfortran", "bm_quadrupole.f90", HERE / "timer_bindings.f90"),
    }
    functions = {}
    for name, command in commands.items():
        output(*command, *FLAGS, "-shared", "-fPIC", "-o", f"{name}.so", folder=folder)
        function = ctypes.CDLL(str(folder / f"{name}.so")).bm_reduced
        function.restype, function.argtypes = ctypes.c_double, [ctypes.c_int] * 6
        functions[name] = np.vectorize(function, otypes=[float])
    return functions


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        functions = {"Python": bm.evaluator(MUS).reduced, **compiled(Path(folder))}
    worst, count = dict.fromkeys(product(functions, (0, 1)), 0.0), 0
    for mu in MUS:
        *indices, exact = exact_rows(mu).T
        lam, L, i, j, k = (column.astype(int) for column in indices)
        count += len(exact)
        # q is the reduced element times a Clebsch–Gordan coefficient over √(2L′+1), so this
        # bounds the error of q relative to √C.
        scale = np.sqrt(np.maximum(labels.casimir(lam, mu), 1) * (2.0 * (L + k) + 1))
        weak = (i != j) & (exact != 0)
        for name, function in functions.items():
            error = abs(function(lam, mu, L, i, j, k) - exact)
            for n, relative in enumerate((error / scale, error[weak] / abs(exact[weak]))):
                worst[name, n] = np.max(relative, initial=worst[name, n])  # keeps a NaN
    print(f"{report.machine()}; {count} elements")
    rows = ((name, f"{worst[name, 0]:.1e}", f"{worst[name, 1]:.1e}") for name in functions)
    report.table(("language", "error / √(C(2L′+1))", "relative error, i ≠ j"), rows)


if __name__ == "__main__":
    main()
