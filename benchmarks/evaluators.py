"""The speed of the generated evaluators, in CPU time, beside an external program and the releases.

`PEER LAM MU` must print the seconds that it takes for every reduced element of the irrep. It may
go on with one line `L k a b value` for each ⟨b, L+k‖Q‖a, L⟩ in Draayer's basis, with κ counted
from 0. Its errors are then reported too.
"""

import argparse
import importlib.util
import os
import subprocess
import sys
import tempfile
import time
import timeit
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path
from types import ModuleType

import numpy as np
import report

import symbolic_bm as bm
from symbolic_bm import bases, files, labels
from symbolic_bm.bases import Basis
from symbolic_bm.codegen.evaluator import render
from symbolic_bm.codegen.languages import Request

IRREPS = ((18, 4), (30, 8), (54, 12), (24, 24))
GROWTH = ((25, 25), (50, 50), (100, 100), (200, 200), (2000, 50))
SCANS = ((8, 2), (8, 3), (20, 5), (20, 9), (24, 6), (24, 11))
TARGETS = (
    ("peer / compiled; at least 100, 500, 500, 500", "peer", "compiled"),
    ("C / second release; at most 1.1", "C, bm", "C, second release"),
)
FLAGS = ("-O3", "-march=native")
HERE = Path(__file__).resolve().parent
MACROS = {"bm": [], "vergados": ["-DSTRIDE=2"], "draayer": ["-DFIRST=1", "-DBLOCKS_ONLY"]}
JOBS = {
    "irrep": "whole irrep",
    "blocks": "every block",
    "call": "one call",
    "first": "first call near an L",
    "scattered": "10⁵ scattered labels",
}


def best(function: Callable[[], object], repeat: int, number: int = 1) -> float:
    return (
        min(timeit.repeat(function, timer=time.process_time, number=number, repeat=repeat)) / number
    )


def output(*command: object, folder: Path | None = None, **options: object) -> str:
    words = list(map(str, command))
    return subprocess.run(
        words, cwd=folder, check=True, stdout=subprocess.PIPE, text=True, **options
    ).stdout


def sources(folder: Path, language: str, basis: Basis) -> list[object]:
    """The compiler and its input, for functions that start with su3_."""
    files.write_generated(folder, render(Request(language, basis, prefix="su3")))
    if language == "c":
        return ["gcc", "su3_quadrupole.c"]
    return ["gfortran", "su3_quadrupole.f90", HERE / "bindings.F90", *MACROS[basis.name]]


def timer(folder: Path, name: str, command: list[object], macros: list[str]) -> Path:
    output("gcc", *FLAGS, "-fno-math-errno", *macros, "-c", HERE / "timer.c", folder=folder)
    output(*command, *FLAGS, "timer.o", "-lm", "-o", name, folder=folder)
    return folder / name


def released(checkout: Path, folder: Path, options: str) -> ModuleType:
    """Writes a release's C and Python evaluators into a new folder, and imports the latter."""
    environment = os.environ | {"PYTHONPATH": str(checkout.resolve())}
    for language in ("c", "python"):
        command = f"-m symbolic_bm codegen {options} --language {language} -o".split()
        output(sys.executable, *command, folder, folder=checkout, env=environment)
    spec = importlib.util.spec_from_file_location("released", folder / "bm_quadrupole.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def python_times(module: ModuleType, lam: int, mu: int) -> dict[str, float]:
    random, fresh = np.random.default_rng(0).integers, iter(range(lam + 2, 10**6, 2))
    lams, i = mu + random(100, size=10**5), random(mu // 2 + 1, size=10**5)
    scattered = lams, mu, random(lams + mu + 1), i, i + random(-1, 2, 10**5), random(3, size=10**5)
    return {
        "irrep": best(lambda: module.reduced_irrep(lam, mu), 5, 20),
        "call": best(lambda: module.reduced(lam, mu, lam, mu // 4, mu // 4, 2), 5, 50),
        "first": best(lambda: module.reduced(n := next(fresh), mu, n, mu // 4, mu // 4, 2), 3, 10),
        "scattered": best(lambda: module.reduced(*scattered), 1),
    }


def scans(modules: dict[str, ModuleType]) -> None:
    """Print the time that each evaluator takes for one element at 20,000 values of λ."""
    lam, times = 2 * np.arange(20, 20020), {}
    for name, module in modules.items():
        calls = (partial(module.reduced, lam, mu, 30, i, i, 2) for mu, i in SCANS)
        times[name] = np.array([best(call, 1 if name == "second" else 5) for call in calls])
    rows = [[name, *map(report.duration, times[name])] for name in ("NumPy", "compiled")]
    for title, above, below in (
        ("second release / NumPy; target 4, and 8 from μ = 20", "second", "NumPy"),
        ("NumPy / first release", "NumPy", "first"),
        ("compiled / first release; target at most 2 in the last column", "compiled", "first"),
    ):
        if above in times and below in times:
            rows.append([title, *(f"{ratio:.1f}" for ratio in times[above] / times[below])])
    report.table(("a scan over λ", *(f"μ = {mu}, i = {i}" for mu, i in SCANS)), rows)


def program_times(program: Path, lam: int, mu: int) -> dict[str, float]:
    lines = output(program, lam, mu).splitlines()
    return {job: float(seconds) for job, seconds in map(str.split, lines)}


def peer_error(lines: list[str], lam: int, mu: int) -> str:
    """The peer's worst error against the exact numbers, relative to √(C(2L′+1))."""
    irrep, errors = bm.Irrep(lam, mu, basis="draayer"), []
    for *indices, value in map(str.split, lines):
        L, k, a, b = map(int, indices)
        scale = (labels.casimir(lam, mu) * (2 * (L + k) + 1)) ** 0.5
        errors.append(abs(float(value) - float(irrep.reduced(L, a + 1, b + 1, k))) / scale)
    finite = [error for error in errors if np.isfinite(error)]
    broken = len(errors) - len(finite)
    return f"{max(finite, default=0):.1e}" + (f", and {broken} NaN or Inf" if broken else "")


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", type=Path, help="an external timing program")
    parser.add_argument("--first", type=Path, help="a checkout of the first release, 7636f6d")
    parser.add_argument("--second", type=Path, help="a checkout of the second release, 8c47046")
    parser.add_argument("--rounds", type=int, default=3)
    return parser.parse_args()


def main() -> None:
    given = arguments()
    modules = {"NumPy": bm.evaluator(), "compiled": bm.evaluator(compiled=True)}
    programs, releases, errors = {}, {}, {}
    times: dict[tuple[str, str], dict[tuple[int, int], float]] = defaultdict(dict)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for basis in bases.BY_NAME.values():
            for language, title in (("c", "C"), ("fortran", "Fortran")):
                command = sources(folder, language, basis)
                program = timer(folder, f"{language}-{basis.name}", command, MACROS[basis.name])
                programs[f"{title}, {basis.name}"] = program
        if given.first:
            releases["first"] = released(given.first, folder / "first", "--mu 8,20,24")
        if given.second:
            releases["second"] = released(given.second, folder / "second", "")
            renamed = [f"-Dbm_reduced{end}=su3_reduced{end}" for end in ("", "_block", "_irrep")]
            command = ["gcc", "second/bm_quadrupole.c", *renamed]
            programs["C, second release"] = timer(folder, "c-second", command, [])
        # In turns, so that a busy moment of the machine does not fall on one side alone.
        for irrep in IRREPS * given.rounds:
            found = {name: program_times(program, *irrep) for name, program in programs.items()}
            found["floor"] = {"irrep": found["C, bm"]["floor"]}
            found |= {name: python_times(module, *irrep) for name, module in modules.items()}
            if given.second:
                found["NumPy, second release"] = python_times(releases["second"], *irrep)
            if given.peer:
                seconds, *lines = output(given.peer.resolve(), *irrep).splitlines()
                found["peer"] = {"irrep": float(seconds)}
                errors[irrep] = errors.get(irrep) or peer_error(lines, *irrep)
            for name, jobs in found.items():
                for job, seconds in jobs.items():
                    times[job, name][irrep] = min(seconds, times[job, name].get(irrep, seconds))
        growth = [program_times(programs["C, bm"], *irrep)["irrep"] for irrep in GROWTH]

    def cell(job: str, irrep: tuple[int, int], seconds: float) -> str:
        if job not in ("irrep", "blocks") or not given.peer:
            return report.duration(seconds)
        return f"{report.duration(seconds)} ({times['irrep', 'peer'][irrep] / seconds:.0f}×)"

    print(report.machine())
    headings = [f"({lam},{mu})" for lam, mu in IRREPS]
    for job, title in JOBS.items():
        rows = (
            [name, *(cell(job, *item) for item in by_irrep.items())]
            for (own, name), by_irrep in times.items()
            if own == job
        )
        report.table((title, *headings), rows)
    targets = []
    for title, above, below in TARGETS:
        if ("irrep", above) in times and ("irrep", below) in times:
            ratios = (
                times["irrep", above][irrep] / times["irrep", below][irrep] for irrep in IRREPS
            )
            targets.append([title, *(f"{ratio:.2f}" for ratio in ratios)])
    report.table(("targets for a whole irrep", *headings), targets)
    if errors:
        report.table(("worst error", *headings), [["peer", *errors.values()]])
    row = ["C, bm", *map(report.duration, growth)]
    report.table(("whole irrep", *(f"({lam},{mu})" for lam, mu in GROWTH)), [row])
    scans(modules | releases)


if __name__ == "__main__":
    main()
