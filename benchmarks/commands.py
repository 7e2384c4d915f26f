"""Time, peak memory and output size of whole commands, each from a cold start."""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import report

# Each command with its target in seconds.
TARGETS = {
    "--help": 0.3,
    "values 4 2 -L 1": 0.3,
    "formulas --mu 24 -i 13": 0.3,
    "formulas --mu 12 --format json": 1.5,
    "formulas --mu 14 --format json": 3,
    "formulas --mu 24 --format json": 60,
    "generate": 20,
    "values 54 12 --format csv": 2,
    "values 100 100 -L 50 --exact": 5,
    "spectrum 18 4 --beta 1 --h3lq 0.1 --h4q 0.01 --frame lab": 3,
    "spectrum 30 8 --beta 1 --h3lq 0.1 --h4q 0.01 --frame lab": 20,
    "spectrum 54 12 --beta 1 --h3lq 0.1 --h4q 0.01 --frame lab": 180,
}


def once(command: str) -> tuple[float, int, int, int]:
    """Seconds, peak bytes, bytes printed, and exit status."""
    with tempfile.TemporaryDirectory() as folder, Path(folder, "out").open("wb") as out:
        arguments = [sys.executable, "-m", "symbolic_bm", *command.split()]
        start = time.perf_counter()
        process = subprocess.Popen(arguments, cwd=folder, stdout=out, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return seconds, peak, Path(out.name).stat().st_size, process.returncode


def row(command: str) -> list[str]:
    runs = [once(command)]
    runs += [once(command) for _ in range(4 if runs[0][0] < 5 else 0)]
    _, peak, size, status = runs[0]
    seconds = statistics.median(run[0] for run in runs)
    note = {0: "", 2: " (refused)"}.get(status, " (FAILED)")
    target = report.duration(TARGETS[command]) if command in TARGETS else ""
    sizes = f"{peak / 1e6:.0f} MB", f"{size / 1e6:.2f} MB" if size > 1e4 else ""
    return [f"`{command}`{note}", report.duration(seconds), target, *sizes]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scaling", type=int, nargs="+", metavar="MU", help="formulas at these mu")
    parser.add_argument("--command", nargs="+", help="these commands instead")
    arguments = parser.parse_args()
    scaling = [f"formulas --mu {mu} --format json" for mu in arguments.scaling or ()]
    print(report.machine())
    commands = arguments.command or scaling or TARGETS
    report.table(("command", "time", "target", "memory", "output"), map(row, commands))


if __name__ == "__main__":
    main()
