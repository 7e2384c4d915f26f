"""The speed of the exact coupling coefficients and of their closed forms, in CPU time.

`PEER LAM MU LAM2 MU2` must print the seconds that it takes for every coefficient of the product.
It goes on with one line for each, in Draayer's basis: the columns of our CSV without `basis`, and
with `kappa2` and `rho`, parted by spaces. Its errors are then reported too.
"""

import argparse
import csv
import math
import subprocess
import sys
import tempfile
from pathlib import Path

import commands
import report

from symbolic_bm.tensors import written

PRODUCTS = (((18, 4), (2, 0)), ((30, 8), (2, 0)), ((8, 4), (2, 2)), ((8, 4), (4, 4)))
BLOCK = (
    "bm.Irrep({}, 4, basis='draayer')"
    ".coupling_array({}, 0, tensor=(10, 4), step=(9, 3), rank=2, rho=2)"
)
CALLS = {
    "a block of (20,4) ⊗ (10,4) → (29,7), L = 2": BLOCK.format(20, 2),
    "the same at λ = 10⁶": BLOCK.format(10**6, 2),
    "the same at λ = 10⁶, L = 5·10⁵": BLOCK.format(10**6, 500_000),
    "a block of (30,8) ⊗ (24,6) → (50,13), ρ = 3": (
        "bm.Irrep(30, 8).coupling_array(2, 0, tensor=(24, 6), step=(20, 5), rank=2, rho=3)"
    ),
    "a formula of (λ,0) ⊗ (2,2)": (
        "bm.coupling(0, 0, 0, 0, 'even', tensor=(2, 2), step=(0, 0), rank=4)"
    ),
    "a formula of (λ,4) ⊗ (4,4), ρ = 5": (
        "bm.coupling(4, 1, 1, 0, 'even', tensor=(4, 4), step=(0, 0), rank=4, kappa=1, rho=5)"
    ),
}
TABLES = [f"formulas --mu 2 --tensor 2,2 --format {format}" for format in ("json", "latex")]


def first_call(call: str) -> str:
    """The time of a call in a new process, after the imports. It derives all that it needs."""
    program = (
        "import time, symbolic_bm as bm; bm.Irrep, bm.coupling; start = time.process_time();"
        f" {call}; print(time.process_time() - start)"
    )
    return report.duration(float(subprocess.check_output([sys.executable, "-c", program])))


def errors_of_peer(lines: list[str], table: Path) -> list[float]:
    theirs = {(*words[:11], *words[12:]): float(words[11]) for words in map(str.split, lines)}
    with table.open() as stream:
        _, *rows = csv.reader(stream)
    return [abs(theirs[*row[:11], *(row[13:] or "11")] - float(row[11])) for row in rows]


def whole_table(irrep: tuple[int, int], tensor: tuple[int, int], peer: Path | None) -> list[str]:
    """The command that writes the table to a file, from a cold start, and the peer beside it."""
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "table.csv")
        command = "values {} {} --tensor {},{} --basis draayer --format csv".format(*irrep, *tensor)
        ours = commands.once(f"{command} -o {table}")
        row = [f"{written(irrep)} ⊗ {written(tensor)}", str(table.read_text().count("\n") - 1)]
        row += [report.duration(ours.cpu_seconds), f"{ours.peak_bytes / 1e6:.0f} MB"]
        if not peer:
            return row
        printed = subprocess.check_output([peer.resolve(), *map(str, irrep + tensor)], text=True)
        theirs, *lines = printed.splitlines()
        errors = errors_of_peer(lines, table)
    finite = list(filter(math.isfinite, errors))
    row += [report.duration(float(theirs)), f"{ours.cpu_seconds / float(theirs):.1f}"]
    return [*row, f"{max(finite):.0e}", str(len(errors) - len(finite))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", type=Path, help="an external timing program")
    peer = parser.parse_args().peer
    print(report.machine())
    headings = ["whole table", "rows", "time", "memory"]
    headings += ["peer", "ratio", "its worst error", "its NaN or Inf"] * bool(peer)
    report.table(headings, (whole_table(*product, peer) for product in PRODUCTS))
    report.table(("first call", "time"), ((name, first_call(call)) for name, call in CALLS.items()))
    report.table(("command", "time", "memory", "output"), map(commands.row, TABLES))


if __name__ == "__main__":
    main()
