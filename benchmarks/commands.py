"""Time, peak memory and output size of whole commands, each from a cold start.

With --beside, each takes turns with an earlier commit: `--beside fa80916 --command generate`.
"""

import argparse
import io
import os
import resource
import statistics
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path
from typing import NamedTuple

import report

METER = Path(__file__).resolve().with_name("meter.py")
ROOT = METER.parent.parent
COMMANDS = (
    "--help",
    "general",
    "formulas --mu 12 --format json",
    "formulas --mu 24 --format json",
    "formulas --mu 24 --format latex",
    "generate",
    "codegen --language c -o .",
    "values 54 12 --format csv",
    "values 54 12 --basis draayer",
    "values 24 24 --basis draayer",
    "values 100 100 -L 50 --exact",
    "bands 54 12 --beta 1 --k2 9 --max-L 20",
    "spectrum 30 8 --beta 1 --h3lq 0.1 --h4q 0.01 --frame lab",
)
LARGEST = (
    "formulas --mu 40 --format latex",
    "formulas --mu 0..40 --format json",
    "formulas --mu 24 --quantity basis --format json",
    "generate --mu 0..24",
    "verify --mu 0..32",
    "verify --mu 200",
    "values 1000000 200 -L 500000",
    "values 100 100 -L 104 --basis draayer",
    "bands 1000000 200 --k2 1 --max-L 410 --quantity be2 --format csv",
    "spectrum 60 20 --beta 1 --h3lq 0.1 --h4q 0.01 --frame lab",
    "spectrum 340 0 --h3lq 0.1 --levels 1",
    "spectrum 30 8 --beta 1 --h3lq 0.2 --levels 200000",
)


def checks(folder: Path) -> Iterator[str]:
    """Commands that check large tables of many irreps, in their own basis and in another."""
    import numpy as np

    import symbolic_bm as bm
    from symbolic_bm import bases
    from symbolic_bm.derivation import numbers

    elements = (
        (lam, mu, *element)
        for lam in count(10)
        for mu in (4, 9, 12)
        for L in range(lam + mu + 1)
        for element in numbers.elements(lam, mu, L, basis=bases.DRAAYER)
    )
    lam, mu, L, i, j, k = np.array(list(islice(elements, 10**6))).T
    rows = np.transpose([lam, mu, L, i, j, k, bm.evaluator(basis="draayer").q(lam, mu, L, i, j, k)])
    for size in (10**5, 10**6):
        path = folder / f"{size}.txt"
        np.savetxt(path, rows[:size], "%.12g", header="lambda mu L i j k value")
        yield from (f"check {path} --basis draayer", f"check {path}")


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_bytes: int
    """The peak of the largest process, where a command has several."""
    bytes_printed: int
    status: int


def cpu_seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def once(command: str, source: Path = ROOT) -> Run:
    """One run of the command, with the package that is in the folder `source`."""
    with tempfile.TemporaryDirectory() as folder:
        arguments = [sys.executable, METER, "-m", "symbolic_bm", *command.split()]
        environment, before = os.environ | {"PYTHONPATH": str(source)}, cpu_seconds_of_children()
        printed = subprocess.check_output(arguments, cwd=folder, env=environment)
        seconds, peak, status = printed.split()
        cpu, size = cpu_seconds_of_children() - before, Path(folder, "out").stat().st_size
        return Run(float(seconds), cpu, int(peak), size, int(status))


def label(command: str, runs: list[Run]) -> str:
    status = max(run.status for run in runs)
    return f"`{command}`" + (f" (exit status {status})" if status else "")


def row(command: str) -> list[str]:
    runs = [once(command)]
    runs += [once(command) for _ in range(4 if runs[0].seconds < 5 else 0)]
    peak, size = runs[0].peak_bytes, runs[0].bytes_printed
    seconds = statistics.median(run.seconds for run in runs)
    sizes = f"{peak / 1e6:.0f} MB", f"{size / 1e6:.2f} MB" if size > 1e4 else ""
    return [label(command, runs), report.duration(seconds), *sizes]


def unpack(commit: str, folder: Path) -> None:
    """Put the commit's files in the folder, compiled as an installed package is."""
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    packages = [source / "symbolic_bm" for source in (folder, ROOT)]
    subprocess.run([sys.executable, "-m", "compileall", "-q", *packages], check=True)


def row_beside(command: str, earlier: Path, rounds: int) -> list[str]:
    """A row with the median times of both versions and their ratio, by the clock and in CPU."""
    pairs = [(once(command, earlier), once(command)) for _ in range(rounds)]
    cells = [label(command, [run for pair in pairs for run in pair])]
    for clock in ("seconds", "cpu_seconds"):
        then, now = (statistics.median(getattr(pair[n], clock) for pair in pairs) for n in (0, 1))
        cells += [report.duration(then), report.duration(now), f"{now / then:.2f}"]
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=("usual", "largest", "check"), default="usual")
    parser.add_argument("--command", nargs="+", help="these commands instead")
    parser.add_argument("--beside", metavar="COMMIT", help="compare with this commit")
    parser.add_argument("--rounds", type=int, default=3, help="how often each runs, with --beside")
    arguments = parser.parse_args()
    print(report.machine())
    with tempfile.TemporaryDirectory() as folder:
        parts = {"usual": COMMANDS, "largest": LARGEST, "check": checks(Path(folder))}
        commands = arguments.command or parts[arguments.part]
        if commit := arguments.beside:
            unpack(commit, earlier := Path(folder, "earlier"))
            headings = ("command", commit, "now", "ratio", f"CPU, {commit}", "CPU, now", "ratio")
            report.table(headings, (row_beside(c, earlier, arguments.rounds) for c in commands))
        else:
            report.table(("command", "time", "memory", "output"), map(row, commands))


if __name__ == "__main__":
    main()
