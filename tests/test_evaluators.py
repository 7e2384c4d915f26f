"""The generated Python, C and Fortran, built with warnings as errors, against exact values."""

import importlib.util
import math
import re
import threading
from functools import cache
from itertools import product

import numpy as np
import pytest
import sympy
from support import FULL, ROOT, exact, run, tool

import symbolic_bm as bm
from symbolic_bm import files, labels
from symbolic_bm.codegen.languages import printer
from symbolic_bm.derivation import numbers

pytestmark = pytest.mark.xdist_group("evaluators")  # one worker derives μ = 24, once

BUILDS = {"published": (*range(25),) if FULL else (0, 1, 2, 3, 4, 7, 12, 24), "positive": (5, 6)}
ABSENT = {"published": 25, "positive": 3}
STRICT_C = "-std=c99 -pedantic -Wall -Wextra -Werror"
STRICT_FORTRAN = "-std=f2008 -Wall -Wextra -Werror"
SANITIZERS = "-fsanitize=address,undefined -fno-sanitize-recover=all"
TRAPS = "-fcheck=all -ftrapv -ffpe-trap=invalid,zero,overflow"
COMPILED = {
    "c": ("c", f"gcc {STRICT_C} -O3 -march=native bm_quadrupole.c", "driver.c", "-lm"),
    "c, sanitized": ("c", f"gcc {STRICT_C} -O1 {SANITIZERS} bm_quadrupole.c", "driver.c", "-lm"),
    "fortran": (
        "fortran",
        f"gfortran {STRICT_FORTRAN} -O3 -march=native bm_quadrupole.f90",
        "driver.f90",
    ),
    "fortran, checked": (
        "fortran",
        f"gfortran {STRICT_FORTRAN} {TRAPS} bm_quadrupole.f90",
        "driver.f90",
    ),
}
INT_MAX = 2**31 - 1


class Compiled:
    def __init__(self, folder, name):
        _, command, driver, *libraries = COMPILED[name]
        compiler, *flags = command.split()
        self.program = folder / "driver"
        run(
            tool(compiler),
            *flags,
            ROOT / "tests" / driver,
            *libraries,
            "-o",
            self.program,
            cwd=folder,
        )

    def _ask(self, rows):
        text = "".join(" ".join(map(str, row)) + "\n" for row in rows)
        return np.array(
            run(self.program, input=text, env={"ASAN_OPTIONS": "detect_leaks=0"}).split(), float
        )

    def elements(self, rows):
        return self._ask((0, *row) for row in rows).reshape(-1, 2).T

    def irrep(self, lam, mu):
        status, *values = self._ask([(1, lam, mu, 0, 0, 0, 0)])
        return None if status else np.reshape(values, (3, mu // 2 + 1, 3, lam + mu + 1))


class Interpreted:
    def __init__(self, folder):
        spec = importlib.util.spec_from_file_location("bm_quadrupole", folder / "bm_quadrupole.py")
        self.module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(self.module)

    def elements(self, rows):
        with np.errstate(all="raise"):
            return [f(*np.array(rows).T) for f in (self.module.q, self.module.reduced)]

    def irrep(self, lam, mu):
        with np.errstate(all="raise"):
            return self.module.reduced_irrep(lam, mu)


@pytest.fixture(scope="module", params=product(["python", *COMPILED], BUILDS), ids="-".join)
def evaluator(request, tmp_path_factory):
    name, phase = request.param
    folder, language = tmp_path_factory.mktemp("evaluator"), name.split(",")[0]
    files.write_generated(folder, printer(language).render(BUILDS[phase], phase))
    built = Interpreted(folder) if name == "python" else Compiled(folder, name)
    built.phase, built.mus = phase, BUILDS[phase]
    return built


def as_float(square):
    return math.copysign(math.sqrt(abs(square)), -1 if square < 0 else 1)


@cache
def hard_cases(mu, phase):
    """Where integers overflow, where 0/0 lurks, and the band ends."""
    points = {
        (lam, L) for lam in (0, 1, mu, mu + 1) for L in range(0, lam + mu + 1, 1 + 4 * (mu > 12))
    }
    points |= {(200, 100), (46341, 46340), (46341, 2**15), (10**6, 500_001)}
    points |= {
        (lam, L) for lam in (10**6 - 1, 10**6) for L in (0, 1, 2, mu, lam, lam + 2, lam + mu - 1)
    }
    rows = [
        (lam, mu, *element)
        for lam, L in sorted(points)
        for element in numbers.elements(lam, mu, L, range(-2, 3))
        if abs(element.i - element.j) <= 2
    ]
    values = [
        [as_float(exact(quantity, *row, phase)) for quantity in ("q", "reduced")] for row in rows
    ]
    return np.array(rows), np.array(values).T


def test_exact_to_rounding(evaluator):
    for mu in evaluator.mus:
        rows, expected = hard_cases(mu, evaluator.phase)
        lam, _, L, i, j, k = rows.T
        scale = np.sqrt(labels.casimir(lam, mu))
        scales = scale, scale * np.sqrt(2 * np.maximum(L, L + k) + 1)
        for found, wanted, size in zip(evaluator.elements(rows), expected, scales, strict=True):
            assert np.all(abs(found - wanted) <= 1e-13 * size)
            assert np.all(abs(found - wanted)[i != j] <= 1e-12 * abs(wanted)[i != j])
            assert not np.signbit(found[found == 0]).any()


def test_a_whole_irrep_equals_its_elements(evaluator):
    for mu in evaluator.mus:
        for lam in (0, 1, 28, 59) if mu > 4 else (0, 1, 28, 59, 601):
            whole = evaluator.irrep(lam, mu)
            k, i, step, L = np.indices(whole.shape).reshape(4, -1)
            rows = np.stack(np.broadcast_arrays(lam, mu, L, i, i + step - 1, k), axis=1)
            single = (bm.evaluator(mu, phase=evaluator.phase).reduced)(*rows.T)
            scale = np.sqrt(labels.casimir(lam, mu) * (2 * (L + k) + 1))
            assert np.all(abs(whole.ravel() - single) <= 1e-14 * scale)
            assert np.all(whole.ravel()[(step != 1) & (single == 0)] == 0)


def test_states_that_do_not_exist_give_zero(evaluator):
    mu, wild = evaluator.mus[1], (-INT_MAX - 1, -3, -1, 0, 1, 2, 3, 40, INT_MAX)
    rows = [(5, mu, *rest) for rest in product((*wild, 5 + mu, 6 + mu), wild, wild, wild)]
    for quantity, found in zip(("q", "reduced"), evaluator.elements(rows), strict=True):
        expected = [as_float(exact(quantity, *row, evaluator.phase)) for row in rows]
        assert found == pytest.approx(expected, rel=1e-13, abs=0)
        assert np.count_nonzero(found) > 0


def test_an_unsupported_irrep_is_never_a_number(evaluator):
    mu, absent = evaluator.mus[1], ABSENT[evaluator.phase]
    for lam, wrong in (
        (4, absent),
        (4, -1),
        (4, INT_MAX),
        (-1, mu),
        (10**6 + 1, mu),
        (INT_MAX, mu),
    ):
        rows = [(lam, wrong, 2, 0, 0, k) for k in (0, -1, 7)]
        if isinstance(evaluator, Interpreted):
            for function in (evaluator.module.q, evaluator.module.reduced):
                with pytest.raises(ValueError, match=r"not generated|between"):
                    function(*rows[0])
            with pytest.raises(ValueError, match=r"not generated|between"):
                evaluator.irrep(lam, wrong)
        else:
            assert np.isnan(evaluator.elements(rows)).all()
            assert evaluator.irrep(lam, wrong) is None


def test_single_python_calls():
    for mu in (3, 24):
        module, (rows, expected) = bm.evaluator(mu), hard_cases(mu, "published")
        for row, wanted in zip(rows[::7].tolist(), expected.T[::7], strict=True):
            found = module.q(*row), module.reduced(*row)
            assert type(found[0]) is float
            assert found == pytest.approx(
                wanted, rel=1e-12, abs=1e-13 * labels.casimir(*row[:2]) ** 0.5
            )
    assert module.q(8, 24, 10**40, 0, 0, 0) == module.q(8, 24, 4, -(10**40), 0, 0) == 0


@pytest.mark.parametrize(
    "kind", [np.uint8, np.int16, np.int32, np.uint32, np.int64, np.uint64, float, object]
)
def test_python_takes_every_integer_type(kind):
    module, rows = (
        bm.evaluator(4),
        np.array([(200, 4, 100, 1, 0, 2), (255, 4, 255, 0, 1, 1), (0, 4, 1, 0, 0, 0)]),
    )
    assert list(module.q(*rows.T.astype(kind))) == list(module.q(*rows.T))
    assert module.reduced_irrep(*np.array([255, 4], kind)).shape == (3, 3, 3, 260)


def test_python_broadcasts():
    module = bm.evaluator([2, 4])
    found = module.q(8, [[2], [4]], np.arange(5), 1, 1, sympy.Integer(2))
    assert found.shape == (2, 5)
    assert found[1, 4] == pytest.approx(float(bm.Irrep(8, 4).q(4, 1, 1, 2)), rel=1e-14)
    assert module.q(8, 2, [], 0, 0, 0).shape == (0,)


@pytest.mark.parametrize(
    "label", [2.5, [2, 2.5], np.nan, np.inf, "2", None, True, 2j, sympy.Rational(5, 2)]
)
def test_python_refuses_what_is_not_an_integer(label):
    with pytest.raises((TypeError, ValueError), match="L must hold integers"):
        bm.evaluator(4).q(8, 4, label, 1, 1, 0)


def test_the_header_from_cpp(cli):
    cli("codegen --mu 0 --language c -o .")
    run(tool("gcc"), *STRICT_C.split(), "-c", "bm_quadrupole.c")
    source = '#include "bm_quadrupole.h"\nint main() { return bm_reduced_irrep(4, 0, 0) != 2; }'
    run(tool("g++"), "-Wall", "-Werror", "bm_quadrupole.o", "-x", "c++", "-", input=source)
    run("./a.out")
    run("g++", "-Wall", "-Werror", "-x", "c++", "bm_quadrupole.c", "-", input=source)
    run("./a.out")


@pytest.mark.parametrize("language", ["c", "fortran"])
def test_threads_share_nothing(cli, tmp_path, language):
    import ctypes

    cli(f"codegen --mu 12 --language {language} -o .")
    bindings = ROOT / "benchmarks/timer_bindings.f90"
    sources = (
        ["gcc", "bm_quadrupole.c"]
        if language == "c"
        else ["gfortran", "bm_quadrupole.f90", bindings]
    )
    run(tool(sources[0]), *sources[1:], "-O2", "-shared", "-fPIC", "-lm", "-o", "bm.so")
    assert not re.search("malloc|calloc", run(tool("nm"), "-u", "bm.so"))
    function, results = ctypes.CDLL(str(tmp_path / "bm.so")).bm_reduced_irrep, {}

    def fill(lam):
        results[lam] = np.empty((3, 7, 3, lam + 13))
        function(lam, 12, results[lam].ctypes.data_as(ctypes.c_void_p))

    threads = [threading.Thread(target=fill, args=(lam,)) for lam in range(30_000, 30_004)]
    for action in (threading.Thread.start, threading.Thread.join):
        list(map(action, threads))
    for lam, together in dict(results).items():
        fill(lam)
        assert np.array_equal(together, results[lam])
        assert together.any()


def test_fortran_keeps_to_the_standards_limits():
    (source,) = printer("fortran").render(BUILDS["published"], "published").values()
    assert max(map(len, source.splitlines())) <= 132
    assert max(run.count("\n") for run in re.findall(r"(?m)(?:^.*&\n)+", source)) <= 255
    code = re.sub("!.*", "", source)
    assert not re.search(r"\d\.\d*(e[-+]?\d+)?(?![\d_e])", code), "a constant in single precision"
