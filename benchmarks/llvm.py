"""SymEngine's LLVM Lambdify against the NumPy evaluator, for whole irreps, set-up time counted."""

import time

import numpy as np
import report
import symengine
from evaluators import IRREPS, best

import symbolic_bm as bm
from symbolic_bm import labels


def row(lam: int, mu: int) -> list[str]:
    forms = [form for form in bm.closed_forms(mu, quantity="reduced") if form.at is None]
    calls = []
    groups = [[f.expr for f in forms if f.parity == parity] for parity in labels.PARITIES]
    start = time.perf_counter()
    for odd, expressions in enumerate(groups):
        function = symengine.Lambdify([bm.lam, bm.L], expressions, backend="llvm", cse=True)
        points = [(lam, L) for L in range((lam + odd) % 2, lam + mu + 1, 2)]
        calls.append((function, np.array(points, float)))
    middle = time.perf_counter()
    module = bm.evaluator(mu)
    module.reduced_irrep(lam, mu)
    end = time.perf_counter()
    times = (
        middle - start,
        best(lambda: [function(points) for function, points in calls]),
        end - middle,
        best(lambda: module.reduced_irrep(lam, mu)),
    )
    return [f"({lam},{mu})", *map(report.duration, times)]


if __name__ == "__main__":
    print(report.machine())
    headings = ("irrep", "LLVM set-up", "LLVM call", "NumPy set-up", "NumPy call")
    report.table(headings, (row(*irrep) for irrep in IRREPS[:3]))
