"""The generated Python, C and Fortran, built with warnings as errors, against exact values."""

import math
import platform
import re
import subprocess
import tempfile
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from support import FULL, ROOT, STRICT_C, STRICT_FORTRAN, exact, imported, run, tool

import symbolic_bm as bm
from symbolic_bm import files, inputs, labels
from symbolic_bm.bases import DRAAYER, POSITIVE, PUBLISHED, VERGADOS
from symbolic_bm.codegen.evaluator import render
from symbolic_bm.codegen.languages import Request
from symbolic_bm.derivation import numbers

pytestmark = pytest.mark.xdist_group("evaluators")  # one worker finds the exact values, once

SANITIZERS = "-fsanitize=address,undefined -fno-sanitize-recover=all"
TRAPS = "-ffpe-trap=invalid,zero,overflow"
COMPILED = {
    "c": f"gcc {STRICT_C} -O3 -march=native",
    "c, sanitized": f"gcc {STRICT_C} -O1 {SANITIZERS}",
    "fortran": f"gfortran {STRICT_FORTRAN} -O3 -march=native {TRAPS}",
    "fortran, checked": f"gfortran {STRICT_FORTRAN} -fcheck=all -ftrapv -fno-automatic {TRAPS}",
}
# Flags that change kinds, storage or rounding.
USERS_FLAGS = [
    "gfortran -O1 -fdefault-real-8",
    f"gfortran -fdefault-integer-8 -finit-real=snan -finit-derived -fno-automatic {TRAPS}",
    "gcc -O1 -mfpmath=387",
    "gfortran -O2 -fdefault-real-8 -fdefault-double-8",
    "gfortran -O2 -freal-4-real-8",
    "gfortran -O2 -freal-8-real-10",
    "gfortran -O2 -fdefault-integer-8 -fdefault-real-8 -fopenmp",
    f"gfortran -O3 -march=native -finit-real=snan {TRAPS},underflow,denormal",
    "gfortran -O2 -fno-automatic",
    "gfortran -Ofast -march=native",
    "gcc -O2 -mfpmath=387 -std=c99",
    "gcc -O3 -march=native -ffp-contract=fast",
    "gcc -O3 -march=native -ffp-contract=off",
    "gcc -O2 -fsingle-precision-constant",
    "gcc -Ofast -march=native",
]
NAMED = {POSITIVE: (3, 6)}
MUS = (*range(13), 23, 24, 25) if FULL else (0, 1, 3, 6, 24)
BUILDS = [
    *product(["python", "python, compiled", *COMPILED], (PUBLISHED, POSITIVE, VERGADOS, DRAAYER))
]
if not FULL:  # every branch of each template, once
    BUILDS = [
        *product(["python", "fortran, checked"], (PUBLISHED, VERGADOS, DRAAYER)),
        *product(["python, compiled"], (PUBLISHED, DRAAYER)),
        ("c, sanitized", VERGADOS),
        ("python", POSITIVE),
    ]
INT_MAX = 2**31 - 1


def irrep_shape(basis, lam, mu):
    return 3, max(basis.oriented(lam, mu)[1], 0) // 2 + 1, 3, lam + mu + 1


class Compiled:
    def __init__(self, folder, command, basis):
        compiler, *flags = command.split()
        self.program, self.is_fortran = folder / "driver", compiler == "gfortran"
        language, own, driver = ("fortran", "f90", "F90") if self.is_fortran else "ccc"
        files.write_generated(folder, render(Request(language, basis, NAMED.get(basis), "su3")))
        flags += ["-DBLOCKS_ONLY"] * basis.rotated
        sources = f"su3_quadrupole.{own}", ROOT / f"tests/driver.{driver}"
        run(tool(compiler), *flags, *sources, "-lm", "-o", "driver", cwd=folder)

    def _ask(self, rows):
        text = "".join(" ".join(map(str, row)) + "\n" for row in rows)
        printed = run(self.program, input=text, env={"ASAN_OPTIONS": "detect_leaks=0"})
        return np.array(printed.split(), float)

    def elements(self, rows):
        """The multiplicities, q and the reduced elements."""
        return self._ask((0, *row) for row in rows).reshape(-1, 3).T

    def irrep(self, lam, mu, shape):
        status, *values = self._ask([(1, lam, mu, 0, math.prod(shape), 0, 0)])
        assert not status or set(values) == {99}
        return None if status else np.reshape(values, shape)

    def block(self, lam, mu, L, k, shape):
        status, *values = self._ask([(2, lam, mu, L, math.prod(shape), 0, k)])
        return None if status else np.reshape(values, shape, order="CF"[self.is_fortran])


class Interpreted:
    def __init__(self, folder, basis, compiled):
        if compiled:
            tool("cc")
            names = {"basis": basis.name, "phase": basis.phase}
            self.module = bm.evaluator(NAMED.get(basis), **names, compiled=True)
        else:
            files.write_generated(folder, render(Request("python", basis, NAMED.get(basis), "su3")))
            self.module = imported(folder / "su3_quadrupole.py")

    @np.errstate(all="raise")
    def elements(self, rows):
        columns = np.array(rows).T
        values = [f(*columns) for f in (self.module.q, self.module.reduced)]
        for row, q, reduced in list(zip(columns.T.tolist(), *values, strict=True))[::11]:
            alone = self.module.q(*row), self.module.reduced(*row)
            assert type(alone[0]) is float
            assert alone == pytest.approx(
                (q, reduced), rel=1e-13, abs=1e-14 * (row[0] + row[1]) ** 1.5
            )
        return self.module.multiplicity(*columns[:3]), *values

    @np.errstate(all="raise")
    def irrep(self, lam, mu, shape):
        return self.module.reduced_irrep(lam, mu)

    @np.errstate(all="raise")
    def block(self, lam, mu, L, k, shape):
        return self.module.reduced_block(lam, mu, L, k)


@cache
def built_once(name, basis, root):
    folder = Path(tempfile.mkdtemp(prefix="evaluator", dir=root))
    if name in COMPILED:
        built = Compiled(folder, COMPILED[name], basis)
    else:
        built = Interpreted(folder, basis, compiled=name != "python")
    built.basis, built.mus = basis, NAMED.get(basis, MUS)
    return built


@pytest.fixture
def evaluator(build, tmp_path_factory):
    return built_once(*build, tmp_path_factory.getbasetemp())


def each_build(without=()):
    """Run a test with each evaluator, except those of these bases."""
    builds = [(name, basis) for name, basis in BUILDS if basis not in without]
    return pytest.mark.parametrize(
        "build", builds, ids=lambda b: f"{b[0]}-{b[1].phase or b[1].name}"
    )


def as_float(square):
    return math.copysign(math.sqrt(abs(square)), -1 if square < 0 else 1)


def points(mu, basis):
    """Where integers overflow, where 0/0 lurks, and the band ends."""
    if mu > 25:
        wide = {(7, 40), (3, mu)} | {(mu + 9, 3), (mu + 1, 2 * mu - 4)}
        return {(lam, L) for lam, L in wide if not basis.rotated or lam < 9}
    if mu > 12 and not FULL:
        return {(1, mu), (mu + 1, 2 * mu - 4), (127, 5), (1000, 1000 + 3 * mu // 4), (10**6, 2)}
    found = {
        (lam, L) for lam in (0, 1, mu, mu + 1) for L in range(0, lam + mu + 1, 1 + 6 * (mu > 12))
    }
    found |= {(200, 100), (46341, 46340), (10**6, 500_001), (1000, 1000 + 3 * mu // 4)}
    found |= {(126, 3), (127, 130), (1000, 40)}  # the unit changes where lambda + 1 is a power of 2
    far = (10**6 - 1, 10**6) if FULL or mu < 4 else (10**6,)
    return found | {(lam, L) for lam in far for L in (0, 1, 2, mu, lam, lam + 2, lam + mu - 1)}


@cache
def hard_cases(mu, basis):
    rows = [
        (lam, mu, *element)
        for lam, L in sorted(points(mu, basis))
        for element in numbers.elements(lam, mu, L, range(-2 * (mu < 9), 3), basis)
        if not (basis.rotated and min(lam, mu) > inputs.MAX_MU_ROTATED)
        if abs(element.i - element.j) <= 2 * basis.stride and (mu < 99 or element.i % 7 < 2)
    ]
    values = [[as_float(exact(name, *row, basis)) for name in ("q", "reduced")] for row in rows]
    return np.array(rows), np.array(values).T


def assert_exact_to_rounding(evaluator, basis, mus, is_fast_math=False):
    for mu in mus:
        rows, expected = hard_cases(mu, basis)
        assert len(rows)
        lam, _, L, i, j, k = rows.T
        scale = np.sqrt(labels.casimir(lam, mu))
        scales = scale, scale * np.sqrt(2 * np.maximum(L, L + k) + 1)
        counts, *values = evaluator.elements(rows)
        assert list(counts) == [len(labels.alphas(*row[:3])) for row in rows.tolist()]
        weak = (i != j) & (not basis.rotated)
        for found, wanted, size in zip(values, expected, scales, strict=True):
            assert np.all(abs(found - wanted) <= 1e-13 * size)
            assert np.all(abs(found - wanted)[weak] <= 1e-12 * abs(wanted)[weak])
            assert is_fast_math or not np.signbit(found[found == 0]).any()


@each_build()
def test_exact_to_rounding(evaluator):
    largest = () if evaluator.basis in NAMED else (61, 200) if FULL else (26,)
    assert_exact_to_rounding(evaluator, evaluator.basis, (*evaluator.mus, *largest))


@pytest.mark.parametrize(
    ("command", "basis"),
    list(product(USERS_FLAGS, (PUBLISHED, VERGADOS, DRAAYER)))
    if FULL
    else [(USERS_FLAGS[0], PUBLISHED)],
    ids=lambda value: getattr(value, "name", value),
)
def test_exact_under_users_flags(tmp_path, command, basis):
    if re.search("387|real-10", command) and platform.machine() != "x86_64":
        pytest.skip("only x86 has this flag")
    built = Compiled(tmp_path, command, basis)
    assert_exact_to_rounding(built, basis, (3, 24, *[0, 6, 61] * FULL), "-Ofast" in command)
    if FULL and not basis.rotated:
        assert_largest_irreps(built, basis)


def assert_largest_irreps(evaluator, basis):
    """Exact numbers take minutes here. But Q·Q + 3L·L = C, and NumPy's signs agree."""
    module = bm.evaluator(basis=basis.name)
    largest = [(10**6, 200, 10**6 + 50), (10**6, 199, 150), (200, 200, 250), (200, 199, 150)]
    for lam, mu, L in largest if FULL else largest[:1]:
        squares, casimir = 0, labels.casimir(lam, mu)
        for k in range(-2, 3):
            wanted = module.reduced_block(lam, mu, L, k)
            found = evaluator.block(lam, mu, L, k, wanted.shape)
            assert np.all(abs(found - wanted) <= 1e-13 * (casimir * (2 * L + 1)) ** 0.5)
            squares += (found**2).sum(axis=0) / (2 * L + 1)
        assert np.all(abs(squares + 3 * L * (L + 1) - casimir) <= 1e-13 * casimir)


@each_build(without=(DRAAYER, *NAMED, *[VERGADOS] * (not FULL)))
def test_the_largest_irreps(evaluator):
    assert_largest_irreps(evaluator, evaluator.basis)


def test_a_flag_that_narrows_double_precision_is_named(tmp_path):
    files.write_generated(tmp_path, render(Request("fortran")))
    command = [tool("gfortran"), "-freal-8-real-4", "-c", "bm_quadrupole.f90"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode
    assert "a flag narrows double precision" in done.stderr


@pytest.mark.parametrize("basis", [PUBLISHED, VERGADOS, DRAAYER], ids=lambda basis: basis.name)
@pytest.mark.parametrize("mu", [*range(8), 11, 24, 41] if FULL else [4, 7])
def test_a_scan_over_lambda_equals_single_calls(basis, mu):
    """A scan has a recurrence of its own, which branches by the distance to the ends of bands."""
    module, far = bm.evaluator(basis=basis.name), 2 * mu + 5
    lam = np.arange(10**6 - 80, 10**6 + 1)
    if basis.rotated and mu > inputs.MAX_MU_ROTATED:
        with pytest.raises(ValueError, match="smaller of lam and mu must be at most"):
            module.reduced(lam, mu, 2, 1, 1, 0)
        return
    near_the_start = [lam * 0 + L for L in range(far)]
    near_the_end = [lam + mu - short for short in range(far) if not basis.rotated or short > mu]
    scans = [
        (L, i, j, k)
        for L in (*near_the_start, lam // 2, *near_the_end)
        for k in range(-1, 3)
        for i in basis.labels(10**6, mu, int(L[-1]))
        for j in (i - basis.stride, i, i + basis.stride)
    ]
    assert scans
    for L, *rest in scans[:: 1 + len(scans) // (400 if FULL else 40)]:
        found = module.reduced(lam, mu, L, *rest)
        alone = [module.reduced(int(lam[n]), mu, int(L[n]), *rest) for n in (-2, -1)]
        assert list(found[-2:]) == pytest.approx(alone, rel=1e-12, abs=1e-8 * (L[-1] + 1) ** 0.5)


@pytest.mark.parametrize("language", ["python", "c", "fortran"])
def test_draayers_basis_has_no_whole_irrep(language):
    for basis in (VERGADOS, DRAAYER):
        source = "".join(render(Request(language, basis)).values())
        assert ("reduced_irrep(" in source) == (basis is VERGADOS)


@each_build(without=[DRAAYER])
def test_a_whole_irrep_equals_its_elements(evaluator):
    basis = evaluator.basis
    irreps = [(lam, mu) for mu in evaluator.mus for lam in (1, 28, *[0, 59] * FULL)] + [(601, 3)]
    irreps += [] if basis in NAMED else [(130, 26), *[(5, 200)] * FULL]
    for lam, mu in irreps:
        whole = evaluator.irrep(lam, mu, irrep_shape(basis, lam, mu))
        assert whole.shape == irrep_shape(basis, lam, mu)
        chosen = np.s_[:: 1 + whole.size // (1500 if FULL else 200)]
        k, band, side, L = np.indices(whole.shape).reshape(4, -1)[:, chosen]
        i = 2 * band + min(lam, mu) % 2 if basis.reflected else band
        rows = np.stack(
            np.broadcast_arrays(lam, mu, L, i, i + (side - 1) * basis.stride, k), axis=1
        )
        single = evaluator.elements(rows)[2]
        scale = np.sqrt(labels.casimir(lam, mu) * (2 * (L + k) + 1))
        assert np.all(abs(whole.ravel()[chosen] - single) <= 1e-14 * scale)
        assert np.all(whole.ravel()[chosen][(side != 1) & (single == 0)] == 0)
        assert not np.signbit(whole[whole == 0]).any()


@each_build()
def test_blocks(evaluator):
    basis = evaluator.basis
    for (lam, mu, L), k in product(
        [(9, 6, 6), (8, 6, 11), (4, 6, 7), (4, 6, 0), (5, 3, 9)], range(-3, 4)
    ):
        initial, final = (basis.labels(lam, mu, own) for own in (L, L + k))
        found = evaluator.block(lam, mu, L, k, (len(final), len(initial)))
        wanted = [
            as_float(exact("reduced", lam, mu, L, i, j, k, basis)) for j in final for i in initial
        ]
        assert found.shape == (len(final), len(initial))
        assert list(found.ravel()) == pytest.approx(wanted, abs=1e-12)
    for L, k in product((-INT_MAX - 1, 3, INT_MAX), (-INT_MAX - 1, INT_MAX)):
        assert evaluator.block(9, 6, L, k, (0, 0)).size == 0


@each_build()
def test_states_that_do_not_exist_give_zero(evaluator):
    wild = (-INT_MAX - 1, -1, 0, 1, 3, INT_MAX, *[-3, 2, 40] * FULL)
    rows = [(5, 3, *rest) for rest in product((*wild, 8, 9), wild, wild, wild)]
    for quantity, found in zip(("q", "reduced"), evaluator.elements(rows)[1:], strict=True):
        expected = [as_float(exact(quantity, *row, evaluator.basis)) for row in rows]
        assert found == pytest.approx(expected, rel=1e-13, abs=0)
        assert np.count_nonzero(found) > 0


@each_build()
def test_an_irrep_that_is_not_served_is_never_a_number(evaluator):
    absent = 4 if evaluator.basis in NAMED else 201
    irreps = [(4, absent), (4, -1), (4, INT_MAX), (-1, 3), (10**6 + 1, 3), (INT_MAX, 3)]
    irreps += [(inputs.MAX_MU_ROTATED + 1,) * 2] * evaluator.basis.rotated
    for lam, mu in irreps:
        rows = [(lam, mu, 2, 0, 0, k) for k in (0, -1, 7)]
        calls = [(evaluator.block, lam, mu, 2, 0, (1, 1))]
        calls += [(evaluator.irrep, lam, mu, (1,))] * (not evaluator.basis.rotated)
        if isinstance(evaluator, Interpreted):
            module = evaluator.module
            calls += [(module.q, *rows[0]), (module.reduced, [lam], *rows[1][1:])]
            for function, *arguments in [*calls, (module.multiplicity, lam, mu, 2)]:
                with pytest.raises(ValueError, match=r"not generated|between|at most"):
                    function(*arguments)
        else:
            counts, *values = evaluator.elements(rows)
            assert np.isnan(values).all()
            assert list(counts) == [-1] * 3
            assert all(function(*arguments) is None for function, *arguments in calls)
