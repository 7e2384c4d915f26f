"""Building C once, and finding it again: with a tiny source, so that each build is quick."""

import errno
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from support import FULL, run, tool

from symbolic_bm.bases import PUBLISHED
from symbolic_bm.codegen import compiled
from symbolic_bm.codegen.shared_library import load
from symbolic_bm.errors import CompilerError

SOURCE = {"n.c": "#ifndef N\n#define N 1\n#endif\nint number(void) { return N; }\n"}
SCRIPT = f"from symbolic_bm.codegen.shared_library import load; print(load({SOURCE}).number())"


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    """CC is a script that notes each build, in a folder whose name has a space."""
    compiler = tmp_path / "my tools" / "cc"
    compiler.parent.mkdir()
    compiler.write_text(
        f'#!/bin/sh\ncase "$*" in *-shared*) echo >> "{tmp_path}/builds";; esac\n'
        f'exec {tool("cc")} "$@"\n'
    )
    compiler.chmod(0o755)
    monkeypatch.setenv("CC", f"'{compiler}'")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return tmp_path / "cache" / "symbolic_bm"


def builds(cache):
    return len((cache.parent.parent / "builds").read_text())


def in_a_new_process():
    return subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True).stdout


def test_it_is_built_once_for_each_source_and_compiler(cache, monkeypatch):
    assert [load(SOURCE).number(), load(SOURCE).number(), builds(cache)] == [1, 1, 1]
    assert load({"n.c": SOURCE["n.c"].replace("N 1", "N 2")}).number() == 2
    monkeypatch.setenv("CC", os.environ["CC"] + " -DN=3")
    assert [load(SOURCE).number(), builds(cache), len(list(cache.iterdir()))] == [3, 3, 3]


def test_threads_and_processes_that_start_together(cache):
    jobs = [in_a_new_process, lambda: f"{load(SOURCE).number()}\n"] * (2 + FULL)
    with ThreadPoolExecutor(len(jobs)) as pool:
        assert list(pool.map(lambda job: job(), jobs)) == ["1\n"] * len(jobs)
    assert {path.suffix for path in cache.iterdir()} == {".so"}


@pytest.mark.parametrize("kept", [0, 5000])
def test_a_damaged_library_is_replaced(cache, kept):
    assert in_a_new_process() == "1\n"
    (path,) = cache.iterdir()
    path.write_bytes(path.read_bytes()[:kept])
    assert [load(SOURCE).number(), load(SOURCE).number(), builds(cache)] == [1, 1, 2]


def test_a_cache_that_cannot_be_made(cache):
    cache.parent.write_text("a file")
    assert load(SOURCE).number() == 1


def test_a_read_only_cache(cache):
    cache.mkdir(mode=0o500, parents=True)
    assert load(SOURCE).number() == 1


def test_a_cache_that_others_may_write_to_is_not_used(cache):
    load(SOURCE)
    cache.chmod(0o777)
    assert [load(SOURCE).number(), builds(cache)] == [1, 2]


@pytest.mark.parametrize(
    ("compiler", "cause"),
    [("no-such-cc", "Cannot run no-such-cc"), ("false", "status 1"), ("'cc", "Cannot read CC")],
)
def test_no_compiler_is_one_clear_error(monkeypatch, compiler, cause):
    monkeypatch.setenv("CC", compiler)
    with pytest.raises(CompilerError, match=rf"plain bm\.evaluator\(\).*{cause}"):
        load(SOURCE)


def wrapped(monkeypatch, path, script):
    """Make CC a script at this path, in which $CC is the usual compiler."""
    path.write_text(f"#!/bin/sh\n{script.replace('$CC', os.environ['CC'])}\n")
    path.chmod(0o755)
    monkeypatch.setenv("CC", shlex.quote(str(path)))


@pytest.mark.parametrize("name", ["my own cc", r"tools\bin\cc", "it's"])
def test_a_path_in_cc_needs_no_quotes(monkeypatch, tmp_path, name):
    wrapped(monkeypatch, tmp_path / name, 'exec $CC "$@"')
    monkeypatch.setenv("CC", f"{tmp_path / name} '-DN=(2 + 3)'")
    assert load(SOURCE).number() == 5


def test_an_assembler_too_old_for_the_processor(cache, monkeypatch, tmp_path):
    script = 'case "$*" in *-march=native*-shared*) exit 1;; esac; exec $CC "$@"'
    wrapped(monkeypatch, tmp_path / "old", script)
    assert [load(SOURCE).number(), load(SOURCE).number(), builds(cache)] == [1, 1, 1]


def test_hidden_visibility(monkeypatch):
    monkeypatch.setenv("CC", os.environ["CC"] + " -fvisibility=hidden")
    assert load(SOURCE, ["number"]).number() == 1


def test_a_library_without_its_functions_is_not_kept(cache, monkeypatch):
    monkeypatch.setenv("CC", os.environ["CC"] + " -Dnumber=other")
    with pytest.raises(CompilerError, match="does not export number"):
        load(SOURCE, ["number"])
    assert list(cache.iterdir()) == []


@pytest.mark.parametrize(
    "flag", ["-ffast-math", "-Ofast", "-funsafe-math-optimizations"][: 1 + 2 * FULL]
)
def test_subnormal_numbers_stay_switched_on(monkeypatch, flag):
    monkeypatch.setenv("CC", f"{os.environ['CC']} {flag}")
    script = SCRIPT + "; import sys; print(sys.float_info.min / 4 * 4 == sys.float_info.min)"
    assert run(sys.executable, "-c", script).split() == ["1", "True"]


def test_a_full_temporary_folder(monkeypatch):
    def refuse(path, *arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_text", refuse)
    with pytest.raises(CompilerError, match=r"TMPDIR.*No space left"):
        load(SOURCE)


@pytest.mark.full
def test_cc_may_be_a_cpp_compiler(monkeypatch):
    monkeypatch.setenv("CC", tool("g++") + " -fvisibility=hidden")
    element = compiled.replacements.__wrapped__(PUBLISHED)["_element"]
    assert element(8, 3, 4, 1, 1, 0, is_q=True) == pytest.approx(-3088 / 341, rel=1e-14)
