"""The worst errors of the generated code against exact numbers."""

import argparse
import ctypes
import random
import tempfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import numpy as np
import report
from evaluators import FLAGS, output, sources

import symbolic_bm as bm
from symbolic_bm import bases, inputs, labels
from symbolic_bm.bases import Basis
from symbolic_bm.codegen import functions
from symbolic_bm.derivation import keys, numbers
from symbolic_bm.derivation.one_mu import fixed_mu

Points = Iterable[tuple[int, int]]


def edges(mu: int) -> Iterator[tuple[int, int]]:
    """Points (λ, L) at both ends of L and at random L between; fewer where numbers are slow."""
    generator = random.Random(mu)
    spread = (int(10 ** generator.uniform(1, 6)) for _ in range(3))
    for lam in sorted({0, 1, 2, mu, mu + 1, 200, 46341, 10**6, *spread}):
        ends = sorted({*range(mu + 3), *range(max(lam - 2, 0), lam + mu + 1)})
        between = [generator.randrange(lam + mu + 1) for _ in range(2)]
        if mu > 24:
            slow = mu > 100 and lam > 1000
            ends, between = (
                generator.sample(ends, 1 if slow else 3),
                between[: lam < 999 or lam == 10**6],
            )
        yield from ((lam, L) for L in (*ends, *between))


def band_ends(mu: int) -> Iterator[tuple[int, int]]:
    """Points (λ, L) at which Draayer's states are rotated. The worst λ is near μ²."""
    lams = (mu, 3 * mu // 2, 2 * mu, 4 * mu, 10 * mu, 1000, 10**4, 10**6)
    return ((lam, lam + d) for n, lam in enumerate(lams) for d in range(n % 2, mu + 1, 2))


def compiled(basis: Basis) -> dict[str, Callable[..., np.ndarray]]:
    found = {}
    with tempfile.TemporaryDirectory() as name:
        for language, title in (("c", "C"), ("fortran", "Fortran")):
            command = *sources(Path(name), language, basis), *FLAGS, "-shared", "-fPIC", "-lm"
            output(*command, "-o", f"{title}.so", folder=Path(name))
            function = ctypes.CDLL(f"{name}/{title}.so").su3_reduced
            function.restype, function.argtypes = ctypes.c_double, [ctypes.c_int] * 6
            found[title] = np.vectorize(function, otypes=[float])
    return found


def row(basis: Basis, mus: Iterable[int], points: Callable[[int], Points]) -> list[object]:
    evaluators = {"Python": bm.evaluator(basis=basis.name).reduced, **compiled(basis)}
    worst, count = {name: np.zeros(2) for name in evaluators}, 0
    for mu in mus:
        rows = [
            (lam, *element, float(numbers.reduced(lam, mu, element, basis)))
            for lam, L in points(mu)
            for element in numbers.elements(lam, mu, L, basis=basis)
            if basis.may_join(lam, mu, *element)
        ]
        *indices, exact = np.array(rows).T
        lam, L, i, j, k = (column.astype(int) for column in indices)
        count += len(exact)
        scale = np.sqrt(np.maximum(labels.casimir(lam, mu), 1) * (2.0 * (L + k) + 1))
        weak = (i != j) & (exact != 0) & (not basis.rotated)
        for name, function in evaluators.items():
            error = abs(function(lam, mu, L, i, j, k) - exact)
            errors = (error / scale).max(), (error[weak] / abs(exact[weak])).max(initial=0)
            worst[name] = np.maximum(worst[name], errors)  # keeps a NaN
    cells = (f"{a:.1e}" + f", {b:.1e}" * (not basis.rotated) for a, b in worst.values())
    return [basis.name, inputs.span(list(mus)), count, *cells]


def formula_error(mu: int, basis: Basis) -> str:
    """The worst error of the reduced elements as plain Python, relative to √(C(2L′+1))."""
    formulas, names = fixed_mu.table("reduced", keys.selected(mu, basis=basis)), {}
    exec(functions.render("python", formulas), names)
    by_key = dict(
        zip(
            (f.key for f in formulas),
            (f for n, f in names.items() if n[:8] == "reduced_"),
            strict=True,
        )
    )
    errors = [0.0]
    for lam, L in edges(mu):
        for element in numbers.elements(lam, mu, L, basis=basis):
            key = keys.covering(lam, mu, *element, basis)
            if key in by_key and key.domain.contains(lam, L):
                try:
                    found = by_key[key](lam, L) if key.at is None else by_key[key](lam)
                except OverflowError:
                    found = np.inf
                error = abs(found - float(numbers.reduced(lam, mu, element, basis)))
                errors.append(
                    error / max(labels.casimir(lam, mu) * (2 * (L + key.k) + 1), 1) ** 0.5
                )
    return f"{np.max(errors):.1e}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=("banded", "draayer", "formulas"))
    part = parser.parse_args().part
    print(report.machine())
    headings = ("basis", "μ", "elements", "Python", "C", "Fortran")
    banded = (bases.PUBLISHED, bases.VERGADOS)
    if part == "banded":
        groups = (range(25), (25, 40, 61, 100), (151, 200))
        report.table(headings, (row(basis, mus, edges) for basis in banded for mus in groups))
    elif part == "draayer":
        inputs.MAX_MU_ROTATED = 32  # to see past the limit
        groups = (range(17), range(17, 25), *([mu] for mu in (25, 26, 28, 32)))
        report.table(headings, (row(bases.DRAAYER, mus, band_ends) for mus in groups))
    else:
        mus = (4, 8, 9, 10, 11, 12, 13, 14)
        with np.errstate(all="ignore"):
            rows = ([basis.name, *(formula_error(mu, basis) for mu in mus)] for basis in banded)
            report.table(("basis", *(f"μ = {mu}" for mu in mus)), rows)


if __name__ == "__main__":
    main()
