"""The speed of the exact coupling coefficients and of their closed forms.

`PEER LAM MU LAM2 MU2` must print the seconds that it takes for every coefficient of the product.
It goes on with one line for each, in Draayer's basis: the first twelve columns of our CSV, with
spaces between them. Its errors are then reported too.
"""

import argparse
import math
import subprocess
import sys
import time
from pathlib import Path

import commands
import report

from symbolic_bm import bases
from symbolic_bm.cli.coupling_tables import coefficients
from symbolic_bm.derivation import numbers
from symbolic_bm.tensors import couplings_of, written

PRODUCTS = (((54, 12), (1, 0)), ((18, 4), (2, 0)), ((30, 8), (2, 0)))
LAMBDAS = (10**2, 10**4, 10**6)
FORMULAS = ("", " --tensor 1,0", " --tensor 0,1", " --tensor 2,0")
TABLES = ("values 100 4", "values 1000 4")


def forget() -> None:
    """Every result that the package keeps, the derivation of the operators included."""
    for name, module in list(sys.modules.items()):
        if name.startswith("symbolic_bm."):
            for item in list(vars(module).values()):
                getattr(item, "cache_clear", lambda: None)()


def whole_table(irrep: tuple[int, int], tensor: tuple[int, int], basis: bases.Basis) -> tuple:
    forget()
    start = time.process_time()
    rows = list(coefficients(*irrep, range(sum(irrep) + 1), couplings_of(tensor), basis))
    return time.process_time() - start, {row[:-1]: float(row.value) for row in rows}


def beside_peer(irrep: tuple[int, int], tensor: tuple[int, int], peer: Path | None) -> list[str]:
    ours, theirs, lines = {bases.PUBLISHED: math.inf, bases.DRAAYER: math.inf}, math.inf, []
    for _ in range(5):  # in turns, so that a busy moment does not fall on one side alone
        for basis, best in ours.items():
            seconds, exact = whole_table(irrep, tensor, basis)
            ours[basis] = min(best, seconds)
        if peer:
            printed = subprocess.check_output(
                [peer.resolve(), *map(str, irrep + tensor)], text=True
            )
            first, *lines = printed.splitlines()
            theirs = min(theirs, float(first))
    row = [f"{written(irrep)} ⊗ {written(tensor)}", str(len(exact))]
    if not peer:
        return [*row, *map(report.duration, ours.values())]
    values = {tuple(map(int, words[:-1])): float(words[-1]) for words in map(str.split, lines)}
    errors = [abs(values[labels] - value) for labels, value in exact.items()]
    finite = list(filter(math.isfinite, errors))
    row += [f"{report.duration(t)} ({t / theirs:.0f}×)" for t in ours.values()]
    return [*row, report.duration(theirs), f"{max(finite):.0e}", str(len(errors) - len(finite))]


def one_number(lam: int) -> str:
    """At μ = 12 and L = λ/2, in an irrep that has not been met."""
    coupling, times = couplings_of((2, 0))[1], []
    for own in range(lam - 40, lam, 2):
        start = time.process_time()
        numbers.coupling(own, 12, numbers.Element(lam // 2, 3, 3, 2), bases.PUBLISHED, coupling)
        times.append(time.process_time() - start)
    return report.duration(min(times))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", type=Path, help="an external timing program")
    peer = parser.parse_args().peer
    print(report.machine())
    headings = ["whole table", "rows", "bm", "draayer"]
    headings += ["peer", "its worst error", "NaN or Inf"] * bool(peer)
    report.table(headings, (beside_peer(*product, peer) for product in PRODUCTS))
    report.table(
        ["", *(f"λ = {lam}" for lam in LAMBDAS)], [["one number", *map(one_number, LAMBDAS)]]
    )
    every = [f"formulas --mu 12 --format json{tensor}" for tensor in FORMULAS]
    every += [f"{table} --tensor 2,0 --format csv" for table in TABLES]
    report.table(("command", "time", "memory", "output"), map(commands.row, every))


if __name__ == "__main__":
    main()
