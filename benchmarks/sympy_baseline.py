"""Every q_ijk of one μ: this package against the paper's steps on SymPy's rational function field.

Both sides end with every formula factored, band-end rows included. The baseline is handed the
overlaps and the ã_s^(k) for nothing; the package is timed from its operator calculus on.
"""

import argparse
import time
from dataclasses import replace
from itertools import accumulate, product
from typing import Any

import report
import sympy

from symbolic_bm import labels
from symbolic_bm.algebra.polynomials import integer_terms
from symbolic_bm.algebra.products import Product
from symbolic_bm.derivation import keys
from symbolic_bm.derivation.one_mu import fixed_mu
from symbolic_bm.derivation.operators import symbolic_blocks
from symbolic_bm.derivation.paper import orthonormal

FIELD, LAM, L = sympy.field("lam, L", sympy.ZZ)
Function = Any
Rows = dict[tuple[int, int], Function]


def converted(value: Product) -> Function:
    above, below = (
        FIELD.ring(dict(integer_terms(side.expanded())))
        for side in (value.numerator(), value.denominator())
    )
    return FIELD(above) / FIELD(below)


def gram_schmidt(gram: Rows, alphas: range) -> tuple[Rows, Rows, dict[int, Function]]:
    """Step 5: the coefficients of each y along the u, of each u along the y, and ⟨y|y⟩."""
    forward, inverse, norms = {}, {}, {}
    for i in reversed(alphas):
        forward[i, i] = inverse[i, i] = FIELD.one
        for j in alphas[i + 1 :]:
            inverse[j, i] = sum(forward[j, a] * gram[a, i] for a in alphas[j:]) / norms[j]
            for a in alphas[j:]:
                forward[i, a] = forward.get((i, a), 0) - inverse[j, i] * forward[j, a]
        norms[i] = sum(forward[i, a] * gram[a, i] for a in alphas[i:])
    return forward, inverse, norms


def shifted(value: Function, k: int) -> Function:
    x = FIELD.ring.gens[1]
    return value.raw_new(value.numer.compose(x, x + k), value.denom.compose(x, x + k))


def in_factors(value: Function, at: int | None) -> list[object]:
    sides = value.numer, value.denom
    if at is not None:
        lam, x = FIELD.ring.gens
        sides = sides[0].compose(x, lam + at).cancel(sides[1].compose(x, lam + at))
    return [side.factor_list() for side in sides]


def baseline(mu: int) -> list[float]:
    """Seconds for Gram–Schmidt, for the double sums and ratios of norms, and for factoring."""
    bases, seconds, unfactored = {}, [0.0, 0.0, 0.0], {}
    for parity in labels.PARITIES:
        gram = {
            at: converted(e) for at, e in orthonormal.overlap_matrix(mu, parity).entries.items()
        }
        start = time.perf_counter()
        bases[parity] = gram_schmidt(gram, labels.general_alphas(mu, parity))
        seconds[0] += time.perf_counter() - start
    for parity, k in product(labels.PARITIES, range(3)):
        block = symbolic_blocks.block(mu, parity, k)
        steps = list(product(labels.general_alphas(mu, parity), (-1, 0, 1)))
        a = {(alpha, s): converted(block.forward(s, alpha)) for alpha, s in steps}
        start = time.perf_counter()
        forward, _, norms = bases[parity]
        _, inverse, final_norms = bases[labels.shifted_parity(parity, k)]
        inverse = {at: shifted(value, k) for at, value in inverse.items()}
        for key in keys.selected(mu):
            if (key.parity, key.k, key.at) == (parity, k, None):
                i, j = key.i, key.j
                terms = (
                    forward[i, alpha] * a[alpha, s] * inverse[j, alpha + s]
                    for alpha, s in steps
                    if alpha >= i and (j, alpha + s) in inverse
                )
                unfactored[key] = sum(terms), shifted(final_norms[j], k) / norms[i]
        seconds[1] += time.perf_counter() - start
    start = time.perf_counter()
    for key in keys.selected(mu):
        for part in unfactored[replace(key, at=None)]:
            in_factors(part, key.at)
    seconds[2] = time.perf_counter() - start
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mu", type=int, default=8)
    mu = parser.parse_args().mu
    start = time.perf_counter()
    fixed_mu.table("q", keys.selected(mu))
    ours = time.perf_counter() - start
    steps = (
        "SymPy: Gram–Schmidt alone",
        "… and the sums, unfactored",
        "… and factored, with band ends",
    )
    times = {
        "symbolic_bm: everything": ours,
        **dict(zip(steps, accumulate(baseline(mu)), strict=True)),
    }
    print(report.machine())
    rows = ((name, report.duration(value), f"{value / ours:.0f}") for name, value in times.items())
    report.table((f"μ = {mu}", "time", "ratio"), rows)


if __name__ == "__main__":
    main()
