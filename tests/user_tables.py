"""Right tables in many conventions, and ways to hand them to `check`."""

from functools import cache
from pathlib import Path

from support import FULL

import symbolic_bm as bm
from symbolic_bm import labels
from symbolic_bm.bases import DRAAYER, POSITIVE, PUBLISHED, VERGADOS
from symbolic_bm.derivation import numbers

HEADINGS = "lambda,mu,L,k,i,j,value"


SPACED = "lambda mu L k i j reduced"


@cache
def true_rows(basis=PUBLISHED, quantity="reduced", lam=8, mu=4, highest=None):
    evaluate = numbers.BY_QUANTITY[quantity]
    return [
        (lam, mu, L, e.k, e.i, e.j, float(evaluate(lam, mu, e, basis)))
        for L in range((highest or lam + mu) + 1)
        for e in numbers.elements(lam, mu, L, labels.STEPS[quantity], basis)
    ]


def scaled(rows, factor):
    return [(*row[:6], row[6] * factor(*row[2:6])) for row in rows]


def checked(rows, form="{:.10f}", quantity="reduced", **options):
    lines = (",".join([*map(str, row[:6]), form.format(row[6])]) for row in rows)
    Path("table.csv").write_text("\n".join([HEADINGS, *lines]) + "\n")
    return bm.check("table.csv", quantity=quantity, **options)


def plain(row, gap=","):
    return gap.join(map(str, row))


def spaced(rows, start=0):
    return [plain(row[start:], " ") for row in rows]


def read(*lines, **options):
    Path("table").write_text("\n".join(lines) + "\n", "utf-8")
    return bm.check("table", **options)


FLIPPED = {(2, 1), (5, 0), (6, 0), (9, 1)}


def flip(L, k, i, j):
    return (-1) ** (((L, i) in FLIPPED) + ((L + k, j) in FLIPPED))


def place(L, alpha):
    return labels.alphas(8, 4, L).index(alpha) + 1


CONVENTIONS = {
    "ours": (true_rows, []),
    "boson model": (lambda: scaled(true_rows(), lambda *_: 8**-0.5), ["1/sqrt(8)", "boson model"]),
    "sign": (lambda: scaled(true_rows(), lambda *_: -1), ["opposite sign"]),
    "any factor": (lambda: scaled(true_rows(), lambda *_: 1.2345), ["factor 1.2345"]),
    "Wigner-Eckart": (
        lambda: scaled(true_rows(), lambda L, k, i, j: (2 * L + 2 * k + 1) ** -0.5),
        ["1/sqrt(2L'+1)"],
    ),
    "initial L": (
        lambda: scaled(true_rows(), lambda L, k, i, j: (2 * L + 1) ** 0.5),
        ["sqrt(2L+1)"],
    ),
    "signs of states": (lambda: scaled(true_rows(), flip), ["sign of 4 states", "L = 9, i = 1"]),
    "phase": (lambda: true_rows(POSITIVE), ["--phase positive"]),
    "Vergados": (lambda: true_rows(VERGADOS), ["--basis vergados"]),
    "Draayer": (lambda: true_rows(DRAAYER), ["--basis draayer"]),
    "kappa from 0": (
        lambda: [(*r[:4], r[4] - 1, r[5] - 1, r[6]) for r in true_rows(DRAAYER)],
        ["--basis draayer", "counts from 0"],
    ),
    "alpha from 1": (
        lambda: [(*r[:4], r[4] + 1, r[5] + 1, r[6]) for r in true_rows()],
        ["alpha counts from 1"],
    ),
    "states from 1": (
        lambda: [(*r[:4], place(r[2], r[4]), place(r[2] + r[3], r[5]), r[6]) for r in true_rows()],
        ["counts from 1 at each L"],
    ),
    "exchanged": (lambda: [(*r[:4], r[5], r[4], r[6]) for r in true_rows()], ["exchanged"]),
    "absolute": (lambda: [(*r[:6], abs(r[6])) for r in true_rows()], ["absolute values"]),
    "quantity": (lambda: true_rows(quantity="q"), ["--quantity q"]),
    "all three": (
        lambda: scaled(true_rows(DRAAYER), lambda *at: -(8**0.5) * flip(*at)),
        ["--basis draayer", "-sqrt(8)", "L = 2, kappa = 1"],
    ),
}


def breadth(cases, quick=1):
    """All the cases under FULL, and otherwise the first few."""
    return list(cases) if FULL else list(cases)[:quick]
