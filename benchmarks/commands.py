"""Time, peak memory and output size of whole commands, each from a cold start."""

import argparse
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path

import report

METER = Path(__file__).resolve().with_name("meter.py")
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
    """Tables of many irreps, in the basis that is asked for and in another."""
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


def once(command: str) -> tuple[float, int, int, int]:
    """Seconds, peak bytes, bytes printed, and exit status."""
    with tempfile.TemporaryDirectory() as folder:
        arguments = [sys.executable, METER, "-m", "symbolic_bm", *command.split()]
        seconds, peak, status = subprocess.check_output(arguments, cwd=folder).split()
        return float(seconds), int(peak), Path(folder, "out").stat().st_size, int(status)


def row(command: str) -> list[str]:
    runs = [once(command)]
    runs += [once(command) for _ in range(4 if runs[0][0] < 5 else 0)]
    _, peak, size, status = runs[0]
    seconds = statistics.median(run[0] for run in runs)
    note = f" (exit status {status})" if status else ""
    sizes = f"{peak / 1e6:.0f} MB", f"{size / 1e6:.2f} MB" if size > 1e4 else ""
    return [f"`{command}`{note}", report.duration(seconds), *sizes]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=("usual", "largest", "check"), default="usual")
    parser.add_argument("--command", nargs="+", help="these commands instead")
    arguments = parser.parse_args()
    print(report.machine())
    with tempfile.TemporaryDirectory() as folder:
        parts = {"usual": COMMANDS, "largest": LARGEST, "check": checks(Path(folder))}
        rows = map(row, arguments.command or parts[arguments.part])
        report.table(("command", "time", "memory", "output"), rows)


if __name__ == "__main__":
    main()
