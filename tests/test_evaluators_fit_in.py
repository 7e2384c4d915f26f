"""The evaluators in the tools that people pass them to."""

import gc
import multiprocessing
import os
import pickle
import re
import sys
import weakref
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import sympy
from support import FULL, ROOT, STRICT_C, run, tool

import symbolic_bm as bm
from symbolic_bm.bases import PUBLISHED
from symbolic_bm.codegen import compiled, in_memory


@pytest.fixture(params=[False, True], ids=["plain", "compiled"])
def evaluator(request):
    if request.param:
        tool("cc")
    return partial(bm.evaluator, compiled=request.param)


# For the tests that start a process. The compiled evaluator is the harder one to send there.
compiled_unless_full = pytest.mark.parametrize("evaluator", [True, *[False] * FULL], indirect=True)


@pytest.mark.parametrize(
    "kind", [np.uint8, np.int16, np.int32, np.uint32, np.int64, np.uint64, float, object]
)
def test_python_takes_every_integer_type(evaluator, kind):
    module = evaluator(4)
    rows = np.array([(200, 4, 100, 1, 0, 2), (255, 4, 255, 0, 1, 1), (0, 4, 1, 0, 0, 0)])
    assert list(module.q(*rows.T.astype(kind))) == list(module.q(*rows.T))
    assert module.q(*rows[0].astype(kind)) == pytest.approx(module.q(*rows.T)[0], rel=1e-15)
    assert module.reduced_irrep(*np.array([255, 4], kind)).shape == (3, 3, 3, 260)
    assert module.q(8, 4, 10**40, 0, 0, 0) == module.q(8, 4, 4, -(10**40), 0, 0) == 0


@pytest.mark.parametrize("basis", ["bm", "draayer", *["vergados"] * FULL])
def test_python_broadcasts(evaluator, basis):
    module, i = evaluator([2, 4], basis=basis), 2 if basis == "vergados" else 1
    found = module.q(8, [[2], [4]], np.arange(11), i, i, sympy.Integer(2))
    assert found.shape == (2, 11)
    for L in (4, 8):
        assert found[1, L] == pytest.approx(
            float(bm.Irrep(8, 4, basis=basis).q(L, i, i, 2)), rel=1e-14
        )
    assert module.q(8, 2, [], 0, 0, 0).shape == module.q([], [], 2, 0, 0, 0).shape == (0,)


def test_many_scattered_labels(evaluator):
    random, module = np.random.default_rng(1).integers, evaluator()
    lam, mu, i = (random(end, size=200_000 if FULL else 30_000) for end in (300, 9, 5))
    rows = np.stack(
        [lam, mu, random(lam + mu + 1), i, i + random(-1, 2, len(i)), random(-2, 3, len(i))]
    )
    single = [module.reduced(*row) for row in rows.T[::401].tolist()]
    assert list(module.reduced(*rows)[::401]) == pytest.approx(single, rel=1e-12, abs=1e-11)


@pytest.mark.parametrize(
    "label", [2.5, [2, 2.5], np.nan, np.inf, "2", None, True, 2j, sympy.Rational(5, 2)]
)
def test_python_refuses_what_is_not_an_integer(evaluator, label):
    with pytest.raises((TypeError, ValueError), match="L must hold integers"):
        evaluator(4).q(8, 4, label, 1, 1, 0)


def test_a_mask_is_kept_and_what_it_hides_is_not_read(evaluator):
    module, lam = evaluator(4), np.ma.array([18.0, np.nan, -5], mask=[0, 1, 1])
    found = module.reduced(lam, 4, np.ma.array([[0], [2]], mask=[[0], [1]]), 2, 2, 2)
    assert found.tolist() == [
        [pytest.approx(module.reduced(18, 4, 0, 2, 2, 2)), None, None],
        [None] * 3,
    ]
    assert module.multiplicity(lam, 4, 4).tolist() == [3, None, None]


def test_the_compiled_evaluator_has_the_same_face():
    tool("cc")
    phase = "positive" if FULL else "published"  # each has a library of its own to build
    plain, in_c = (bm.evaluator(4, phase=phase, compiled=c) for c in (False, True))
    assert (in_c.__all__, in_c.MU_VALUES, in_c.PHASE) == (
        plain.__all__,
        (4,),
        phase,
    )
    assert pickle.loads(pickle.dumps(in_c.q)) is in_c.q is not plain.q
    assert type(in_c.q(8, 4, 4, 1, 1, 0)) is float
    assert in_c._whole_irrep.__module__ == "symbolic_bm.codegen.compiled"
    with pytest.raises(ValueError, match="True or False"):
        bm.evaluator(compiled="no")


@pytest.mark.full
@compiled_unless_full
def test_a_process_pool(evaluator):
    functions = [evaluator(4).reduced, evaluator(basis="draayer").q][: 1 + FULL]
    rows = [(18, 4, L, 2, 2, 2) for L in (2, 4)]
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        for function in functions:
            assert pool.starmap(function, rows) == [function(*row) for row in rows] != [0, 0]
        form = bm.be2(4, 2, 2, -2, "even").lambdify()
        assert pool.apply(form, (18, 2)) == form(18, 2)


@compiled_unless_full
def test_the_whole_evaluator_can_be_pickled(evaluator):
    """cloudpickle, and so joblib, do that to a function that closes over it."""
    module = evaluator([2, 4])
    assert pickle.loads(pickle.dumps(module)) is module
    script = f"import pickle; print(pickle.loads({pickle.dumps(module)}).q(8, 4, 4, 1, 0, 0))"
    assert float(run(sys.executable, "-c", script)) == module.q(8, 4, 4, 1, 0, 0) != 0


def test_an_evaluator_is_kept_as_long_as_it_is_in_use():
    function, unused = bm.evaluator(17).q, weakref.ref(bm.evaluator(19))
    in_memory.module.cache_clear()
    gc.collect()
    assert pickle.loads(pickle.dumps(function)) is function
    assert unused() is None


FORK = """
import os, signal, sys, threading, time, symbolic_bm as bm
threading.Thread(target=lambda: bm.evaluator()).start()
while not {moment}:
    time.sleep(0.001)
if not (child := os.fork()):
    signal.alarm(60)
    os._exit(bm.evaluator().multiplicity(8, 4, 4))
print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
"""


@pytest.mark.parametrize(
    "moment", ["'evaluator' in vars(bm)", "'numpy' in sys.modules"][: 1 + FULL]
)
def test_a_fork_while_another_thread_makes_the_first_evaluator(moment):
    assert run(sys.executable, "-c", FORK.format(moment=moment)) == "3\n"


def test_long_work_is_cut_into_short_calls_of_c(monkeypatch):
    """Python can be interrupted only between them."""
    tool("cc")
    library, calls = compiled._library(PUBLISHED), []

    def counted(name):
        return lambda *arguments: calls.append(name) or getattr(library, name)(*arguments)

    spy = SimpleNamespace(**{name: counted(name) for name in ("su3_rows", "su3_irrep_between")})
    monkeypatch.setattr(compiled, "_library", lambda basis: spy)
    functions, plain = compiled.replacements.__wrapped__(PUBLISHED), bm.evaluator()
    labels = list(map(np.asarray, (1000, 200, np.arange(300, 340), 50, 50, 0)))
    found = functions["_elements"](*labels, is_q=True)
    assert found == pytest.approx(plain.q(*labels), rel=1e-11)
    assert len(calls) == 3
    monkeypatch.setattr(compiled, "_CELLS_AT_ONCE", 2**12)
    assert np.allclose(functions["_whole_irrep"](90, 8), plain.reduced_irrep(90, 8), 1e-12, 1e-11)
    assert calls.count("su3_irrep_between") == 7


def test_the_header_from_cpp(cli):
    cli("codegen --language c -o .")
    run(tool("gcc"), *STRICT_C.split(), "-c", "bm_quadrupole.c")
    source = '#include "bm_quadrupole.h"\nint main() { return bm_reduced_irrep(4, 0, 0) != 2; }'
    run(tool("g++"), "-Wall", "-Werror", "bm_quadrupole.o", "-x", "c++", "-", input=source)
    run("./a.out")
    run("g++", "-Wall", "-Werror", "-x", "c++", "bm_quadrupole.c", "-", input=source)
    run("./a.out")


PAIR = {
    "c": """#include <stdio.h>
#include "bm_quadrupole.h"
#include "plus_quadrupole.h"
int main(void) { printf("%f %f", bm_q(8, 3, 5, 1, 0, 0), plus_q(8, 3, 5, 1, 0, 0)); }
""",
    "f90": """use bm_quadrupole
use plus_quadrupole
print *, bm_q(8, 3, 5, 1, 0, 0), plus_q(8, 3, 5, 1, 0, 0)
end
""",
}
LANGUAGES = [("c", "gcc", "c"), ("fortran", "gfortran", "f90")]


@pytest.mark.parametrize(("language", "compiler", "suffix"), LANGUAGES if FULL else LANGUAGES[1:])
def test_two_evaluators_in_one_program(cli, language, compiler, suffix):
    cli(f"codegen --language {language} -o .")
    cli(f"codegen --language {language} --phase positive --prefix plus --mu 3 -o .")
    Path(f"main.{suffix}").write_text(PAIR[suffix])
    run(
        tool(compiler),
        *(f"{n}.{suffix}" for n in ("bm_quadrupole", "plus_quadrupole", "main")),
        "-lm",
    )
    value = float(bm.Irrep(8, 3).q(5, 1, 0, 0))
    assert list(map(float, run("./a.out").split())) == pytest.approx([value, -value], abs=1e-6)


THREADS = """#include <stdlib.h>
#include <string.h>
int su3_reduced_block(int, int, int, int, double *);
int main(int count, char **words) {
    const int mu = atoi(words[count - 1]);
    static double alone[8][101 * 101], together[8][101 * 101];
    int failed = 0;
    for (int n = 0; n < 8; n++) failed |= su3_reduced_block(900 + n, mu, 905, 1, alone[n]);
#pragma omp parallel for num_threads(4) reduction(| : failed)
    for (int n = 0; n < 8; n++)
        for (int repeat = 0; repeat < 4000 / mu / mu + 2; repeat++) {
            failed |= su3_reduced_block(900 + n, mu, 905, 1, together[n]);
            failed |= memcmp(alone[n], together[n], sizeof alone[n]) || alone[n][0] == 0;
        }
    return failed;
}
"""


@pytest.mark.parametrize(("language", "compiler", "suffix"), LANGUAGES if FULL else LANGUAGES[:1])
@pytest.mark.parametrize(
    ("options", "mu"), [("", 200), *[("--mu 0..24", 24), ("--basis draayer", 24)] * FULL]
)
def test_openmp_threads_with_small_stacks(cli, language, compiler, suffix, options, mu):
    cli(f"codegen --language {language} {options} --prefix su3 -o .")
    flags = [
        "-O0" if mu > 24 else "-O2",
        "-DBLOCKS_ONLY",
        *["-fno-automatic"] * (language == "fortran"),
    ]
    run(tool(compiler), *flags, "-c", f"su3_quadrupole.{suffix}")
    if mu == 24:
        assert not re.search("alloc", run(tool("nm"), "-u", "su3_quadrupole.o"))
    bindings = [ROOT / "benchmarks/bindings.F90"] * (language == "fortran")
    Path("main.c").write_text(THREADS)
    run(compiler, "-fopenmp", "-DBLOCKS_ONLY", "main.c", *bindings, "su3_quadrupole.o", "-lm")
    run("./a.out", mu, env=os.environ | {"OMP_STACKSIZE": "96K"})


@pytest.mark.full
@pytest.mark.parametrize("basis", ["bm", "draayer"])
def test_f2py(cli, basis):
    tool("gfortran")
    cli(f"codegen --language fortran --basis {basis} -o .")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    command = f"-m numpy.f2py -c {basis}_quadrupole.f90 -m w --backend meson".split()
    run(sys.executable, *command, env=os.environ | {"PATH": path})
    script = (
        f"import numpy, w; m = w.{basis}_quadrupole; out = numpy.zeros(9)\n"
        f"print(m.{basis}_reduced_block(18, 4, 4, 0, out), m.{basis}_q(18, 4, 4, 2, 2, 2), out[0])"
    )
    irrep = bm.Irrep(18, 4, basis=basis)
    expected = [0, float(irrep.q(4, 2, 2, 2)), float(irrep.block(4, 0)[0, 0])]
    assert list(map(float, run(sys.executable, "-c", script).split())) == pytest.approx(
        expected, rel=1e-14
    )


def test_the_files_are_short_and_keep_to_the_standards():
    lengths = [len(p.read_text().splitlines()) for p in ROOT.glob("generated/*/bm_quadrupole.*")]
    assert max(lengths) <= 600
    for path in (ROOT / "generated/fortran").iterdir():
        assert max(map(len, path.read_text().splitlines())) <= 132
        code = re.sub("!.*", "", path.read_text())
        assert not re.search(r"\d\.\d*(e[-+]?\d+)?(?![\d_ed])", code), "single precision"
