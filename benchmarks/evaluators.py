"""The speed of the generated evaluators, against sympy.lambdify and an external program.

`PEER LAM MU` must print the seconds that it takes for every reduced element of the irrep. It may
go on with one line `L k a b value` for each ⟨b, L+k‖Q‖a, L⟩, in any orthonormal basis, counted
from 0. Its errors are then reported too, in the singular values of each block.
"""

import argparse
import subprocess
import tempfile
import timeit
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import report
import sympy

import symbolic_bm as bm
from symbolic_bm import files, labels
from symbolic_bm.codegen.languages import printer

IRREPS = ((18, 4), (30, 8), (54, 12), (24, 24))
FLAGS = ("-O3", "-march=native")
ROUNDS = 5
HERE = Path(__file__).resolve().parent
# Written out, the formulas of a larger μ take SymPy many minutes to print and compile.
LAMBDIFY_UP_TO = 12


def best(function: Callable[[], object], repeat: int = 15) -> float:
    function()
    return min(timeit.repeat(function, number=1, repeat=repeat))


def output(*command: object, folder: Path | None = None) -> str:
    words = list(map(str, command))
    return subprocess.run(words, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout


def build(folder: Path) -> None:
    run = partial(output, folder=folder)
    for language in ("c", "fortran"):
        mus = [mu for _, mu in IRREPS]
        files.write_generated(folder, printer(language).render(mus, "published"))
    run("gcc", "-O2", "-I.", "-c", HERE / "timer.c")
    run("gcc", "-std=c99", *FLAGS, "timer.o", "bm_quadrupole.c", "-lm", "-o", "C")
    bindings = HERE / "timer_bindings.f90"
    run("gfortran", *FLAGS, "bm_quadrupole.f90", bindings, "timer.o", "-o", "Fortran")


def python_times(lam: int, mu: int) -> list[float]:
    module, random = bm.evaluator(mu), np.random.default_rng(0).integers
    lams, i = mu + random(1000, size=10**6), random(mu // 2 + 1, size=10**6)
    scattered = lams, mu, random(lams + mu + 1), i, i + random(-1, 2, 10**6), random(3, size=10**6)
    return [
        best(lambda: module.reduced_irrep(lam, mu), 100),
        best(lambda: module.reduced(lam, mu, lam, mu // 4, mu // 4, 2), 100),
        best(lambda: module.reduced(*scattered), 2),
    ]


def lambdify_time(lam: int, mu: int) -> float:
    """The general formulas on all L of each parity, with no care for where they hold."""
    forms = [form for form in bm.closed_forms(mu, quantity="reduced") if form.at is None]
    calls = []
    for odd, parity in enumerate(labels.PARITIES):
        expressions = [form.expr for form in forms if form.parity == parity]
        function = sympy.lambdify((bm.lam, bm.L), expressions, "numpy", cse=True)
        calls.append(partial(function, float(lam), np.arange((lam + odd) % 2, lam + mu + 1.0, 2)))
    with np.errstate(all="ignore"):
        return best(lambda: [call() for call in calls])


def worst_error(lam: int, mu: int, blocks: dict[tuple[int, int], np.ndarray]) -> str:
    """Against the exact numbers, relative to √(C(2L′+1))."""
    irrep, worst, broken = bm.Irrep(lam, mu), 0.0, 0
    for (L, k), block in blocks.items():
        broken += int((~np.isfinite(block)).sum())
        if np.isfinite(block).all():
            exact = [
                [float(irrep.reduced(L, i, j, k)) for j in irrep.indices(L + k)]
                for i in irrep.indices(L)
            ]
            found, expected = (np.linalg.svd(m, compute_uv=False) for m in (block, exact))
            scale = (labels.casimir(lam, mu) * (2 * (L + k) + 1)) ** 0.5
            worst = max(worst, abs(found - expected).max() / scale)
    return f"{worst:.1e}" + (f", and {broken} NaN or Inf" if broken else "")


def peer_result(printed: list[str], lam: int, mu: int) -> tuple[float, str, str]:
    """Its time, its error, and ours on the same blocks."""
    first, *lines = printed
    entries = defaultdict(dict)
    for *indices, value in map(str.split, lines):
        L, k, a, b = map(int, indices)
        entries[L, k][a, b] = float(value)
    theirs, ours = {}, {}
    for (L, k), block in entries.items():
        i, j = (np.array(labels.alphas(lam, mu, L + step)) for step in (0, k))
        theirs[L, k] = np.array([[block[a, b] for b in range(len(j))] for a in range(len(i))])
        ours[L, k] = bm.evaluator(mu).reduced(lam, mu, L, i[:, None], j, k)
    errors = (worst_error(lam, mu, blocks) if lines else "" for blocks in (theirs, ours))
    return float(first), *errors


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", type=Path, help="an external timing program")
    peer = parser.parse_args().peer
    times, peers = defaultdict(list), []
    with tempfile.TemporaryDirectory() as folder:
        build(Path(folder))
        for lam, mu in IRREPS:
            # In turns, so that a busy moment of the machine does not fall on one side alone.
            rounds = defaultdict(list)
            for _ in range(ROUNDS):
                rounds["peer"] += [output(peer.resolve(), lam, mu).splitlines()] if peer else []
                for language in ("C", "Fortran"):
                    printed = output(Path(folder, language), lam, mu)
                    rounds[language].append(list(map(float, printed.split())))
                rounds["Python"].append(python_times(lam, mu))
            if peer:
                fastest = min(rounds["peer"], key=lambda lines: float(lines[0]))
                peers.append(peer_result(fastest, lam, mu))
            for language in ("C", "Fortran", "Python"):
                times[language].append(np.min(rounds[language], axis=0).tolist())
            times["sympy.lambdify"].append([lambdify_time(lam, mu)] if mu <= LAMBDIFY_UP_TO else [])
    print(report.machine())
    names = [f"({lam},{mu})" for lam, mu in IRREPS]

    def cell(runs: list[list[float]], irrep: int, job: int) -> str:
        if job >= len(runs[irrep]):
            return ""
        text = report.duration(runs[irrep][job])
        if peers and job == 0:
            ratio = peers[irrep][0] / runs[irrep][0]
            text += f" ({ratio:.{int(ratio < 20)}f}×)"
        return text

    for job, title in enumerate(("whole irrep", "one call", "10⁶ scattered labels")):
        rows = [
            [name, *(cell(runs, n, job) for n in range(len(IRREPS)))]
            for name, runs in times.items()
        ]
        if peers and job == 0:
            rows.insert(0, ["peer", *(report.duration(result[0]) for result in peers)])
        report.table((title, *names), (row for row in rows if any(row[1:])))
    if peers:
        errors = (
            [name, *(result[n] for result in peers)] for n, name in ((1, "peer"), (2, "Python"))
        )
        report.table(("worst error", *names), errors)


if __name__ == "__main__":
    main()
