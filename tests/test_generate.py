"""generated/ is current, and nothing else is ever touched."""

import errno
import os
import tempfile
from functools import cache, partial
from pathlib import Path

import pytest
from support import FULL, PROGRAM, ROOT, run

from symbolic_bm import files, workers
from symbolic_bm.bases import DRAAYER, PUBLISHED, VERGADOS
from symbolic_bm.cli import generated_files
from symbolic_bm.codegen import evaluator, trial_run
from symbolic_bm.codegen.languages import Request
from symbolic_bm.derivation.every_mu import nine_elements
from symbolic_bm.verification import suite, vector_pages

rendered, of_q = cache(evaluator.render), cache(suite.of_q)


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@cache
def of_every_mu(checked, honest=generated_files._of_every_mu):
    return honest(checked)


@pytest.fixture
def quickly(monkeypatch):
    """The quick range does in one process, and only once, what is the same in each run."""
    if not FULL:
        monkeypatch.setattr(workers, "cores", partial(int, 1))
        monkeypatch.setattr(generated_files, "_of_every_mu", lambda checked: of_every_mu(True))
        monkeypatch.setattr(evaluator, "render", rendered)
        monkeypatch.setattr(trial_run, "of_evaluator", lambda *given: iter([(True, None)]))
        monkeypatch.setattr(suite, "of_q", lambda mu, source: list(of_q(mu)))


@pytest.mark.full
def test_the_checked_in_output_is_current():
    """If this fails, run `make`."""
    run(*PROGRAM, "generate", "--check", cwd=ROOT, env=os.environ | {"PYTHONHASHSEED": "random"})


def test_the_checked_in_evaluators_documents_and_two_tables_are_current():
    """If this fails, run `make`."""
    selection = generated_files.Selection(None, PUBLISHED)
    texts = of_every_mu(True).texts | generated_files._evaluators(selection._requests()).texts
    for mu in (0, 3):
        texts |= selection._of_mu(mu, {}, checked=False).texts
    assert {name.split("/")[0] for name in texts} == {p.name for p in ROOT.glob("generated/*/")}
    on_disk = {name: (ROOT / "generated" / name).read_text("utf-8") for name in texts}
    assert [name for name in texts if texts[name] != on_disk[name]] == []


def test_check_compares_and_writes_nothing(quickly, cli, tmp_path):
    cli("generate --mu 1 --check", status=1)
    assert "is missing" in cli.err
    assert list(tmp_path.iterdir()) == []
    cli("generate --mu 1")
    cli("generate --mu 1 --check")
    table = Path("generated/latex/q_mu1.tex")
    table.write_text(table.read_text().replace("=-", "=", 1))
    before = snapshot(tmp_path)
    cli("generate --mu 1 --check", status=1)
    assert cli.err == f"{table} is stale\n"
    assert snapshot(tmp_path) == before
    assert all(map(files.is_generated, before))


def test_the_same_bytes_on_any_number_of_cores(quickly, cli, monkeypatch):
    tables = []
    for count in (1, 3):
        monkeypatch.setattr(workers, "cores", partial(int, count))
        tables.append(cli(f"generate --mu {'0..5' if FULL else '0,1'} -o {count}"))
    one, three = ({p.relative_to(n): text for p, text in snapshot(Path(n)).items()} for n in "13")
    assert (one, tables[0]) == (three, tables[1])
    for check in (suite.BOSONS, vector_pages.W_GENERAL, trial_run.EVALUATORS, trial_run.FUNCTIONS):
        assert check.name in tables[0]
    assert "proof, C1" in tables[0]


def evaluator_source(basis):
    return rendered(Request("python", basis))[f"{basis.name}_quadrupole.py"]


# In the generated Python: what to turn over, and the ways of calling it that must then fail.
FLIPS = [
    (PUBLISHED, "float(value * sign)", "float(-value * sign)", {"single call"}),
    (
        PUBLISHED,
        "values[at] = _from_tables(",
        "values[at] = -_from_tables(",
        {"array", "masked array"},
    ),
    (PUBLISHED, "result[shown] = values", "result[shown] = -values", {"masked array"}),
    (PUBLISHED, "block.T * (-1) ** k", "block.T", {"block"}),
    (PUBLISHED, "values = sign * _from_tables(", "values = -sign * _from_tables(", {"whole irrep"}),
    (PUBLISHED, "values = sign *", "values = (-1 if first else 1) *", {"whole irrep"}),
    (VERGADOS, "values = sign *", "values = 1 *", {"whole irrep"}),
    (PUBLISHED, "R[K - 1, dL - 1] + gain", "R[K - 1, dL - 1] - gain", {"scan over lambda"}),
    (VERGADOS, "(first + second) / divisor", "(first - second) / divisor", {"scan over lambda"}),
    (
        DRAAYER,
        "return _upward(lam, mu, L, K, k, step, H[K",
        "return -_upward(lam, mu, L, K, k, step, H[K",
        {"scan over lambda"},
    ),
    (DRAAYER, "[found[tuple(row)] for", "[-found[tuple(row)] for", {"array"}),
    (PUBLISHED, "(highest - lowest) // 2 + 1", "(highest + lowest) // 2 + 1", {"multiplicity"}),
]

if not FULL:  # one for each way
    FLIPS = list({frozenset(flip[3]): flip for flip in FLIPS}.values())


@pytest.mark.filterwarnings("ignore:invalid value")
@pytest.mark.parametrize(("basis", "right", "wrong", "ways"), FLIPS, ids=range(len(FLIPS)))
def test_the_trial_run_catches_a_sign_in_each_path(basis, right, wrong, ways):
    source = evaluator_source(basis)
    assert source.count(right) == 1
    compared = trial_run.of_evaluator(source.replace(right, wrong), basis, 4)
    failed = {word for agrees, where in compared if not agrees for word in where[:2]}
    assert failed & set().union(*(flip[3] for flip in FLIPS)) == ways


def test_the_trial_run_calls_every_public_function(monkeypatch):
    module, called = trial_run._executed(evaluator_source(PUBLISHED)), set()
    public = {name for name in module.__all__ if name.islower()}

    def noting(function):
        return lambda *labels: called.add(function.__name__) or function(*labels)

    vars(module).update({name: noting(getattr(module, name)) for name in public})
    monkeypatch.setattr(trial_run, "_executed", lambda source: module)
    assert all(agrees for agrees, _ in trial_run.of_evaluator("", PUBLISHED, 1))
    assert called == public


def test_a_wrong_page_of_a_vector_is_not_written(cli, monkeypatch, tmp_path):
    honest = nine_elements.element

    def spoiled(k, step, basis, *coupling):
        body = honest(k, step, basis, *coupling)
        return body.times(-1) if (k, step) == (1, 1) else body  # only a vector changes K by 1

    monkeypatch.setattr(nine_elements, "element", spoiled)
    monkeypatch.setattr(vector_pages, "_MUS", [1])
    monkeypatch.setattr(vector_pages, "_BOSON_IRREP", (1, 0))
    monkeypatch.setattr(suite, "proof", list)
    cli("generate --mu 0", status=1)
    assert cli.err.startswith(f"FAILED: {vector_pages.W_GENERAL.name}, first at")
    assert list(tmp_path.iterdir()) == []


def test_the_other_phase(quickly, cli):
    mu = 2 if FULL else 1
    cli(f"generate --mu {mu} --phase positive")
    assert ":positive}" in Path(f"generated/latex/q_mu{mu}.tex").read_text()
    cli(f"generate --mu {mu} --phase positive --check")
    cli(f"generate --mu {mu} --check", status=1)
    assert "bm_quadrupole.c is stale" in cli.err


def test_other_files_in_the_folder_stay(quickly, cli):
    cli("generate --mu 0,1")
    Path("generated/latex/mine.tex").write_text("mine")
    cli("generate --mu 0")
    assert Path("generated/latex/mine.tex").read_text() == "mine"
    assert "Left 7 tables of other mu" in cli.err


@pytest.mark.parametrize(
    "command", ["generate --mu 0 -o out", "codegen --mu 0 --language c -o out/c"]
)
def test_a_foreign_file_of_the_same_name_stops_everything(cli, tmp_path, command):
    Path("out/c").mkdir(parents=True)
    Path("out/c/bm_quadrupole.h").write_text("/* mine */")
    before = snapshot(tmp_path)
    cli(command, status=2)
    assert "was not written by symbolic_bm" in cli.err
    assert snapshot(tmp_path) == before


def test_a_file_in_place_of_the_folder(cli):
    Path("out").write_text("mine")
    cli("generate -o out", status=2)
    assert "is not a directory" in cli.err


def test_a_failure_while_writing_replaces_nothing(tmp_path):
    files.write_generated(tmp_path, {"a": files.BANNER, "b": files.BANNER})
    before = snapshot(tmp_path)
    with pytest.raises(UnicodeError):
        files.write_generated(tmp_path, {"a": "new", "b": "\ud800"})
    assert snapshot(tmp_path) == before


def test_a_replaced_file_keeps_its_mode_and_its_link(cli):
    Path("real").write_text("old")
    Path("real").chmod(0o640)
    Path("link").symlink_to("real")
    cli("values 1 0 --format csv -o link")
    assert Path("link").is_symlink()
    assert Path("real").read_text().startswith("lambda")
    assert Path("real").stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize(("call", "verb"), [("replace", "replace"), ("fsync", "write")])
def test_a_file_that_cannot_be_replaced_is_named(cli, monkeypatch, tmp_path, call, verb):
    """A bind mount answers so."""

    def refuse(temporary, *arguments):
        raise OSError(errno.EBUSY, "Device or resource busy", temporary)

    Path("mounted").write_text("old")
    monkeypatch.setattr(os, call, refuse)
    cli("values 1 0 -o mounted", status=2)
    assert cli.err == f"symbolic-bm: cannot {verb} mounted: Device or resource busy\n"
    assert snapshot(tmp_path) == {tmp_path / "mounted": b"old"}


def test_a_folder_that_refuses_files_is_tried_once(cli, monkeypatch):
    tries = []

    def refuse(path, *arguments, **options):
        tries.append(path)
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(os, "open", refuse)
    monkeypatch.setattr(tempfile, "TemporaryFile", None)
    cli("codegen --mu 0 --language c -o out", status=2)
    assert len(tries) == 1
    assert "Permission denied" in cli.err
