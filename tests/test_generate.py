"""generated/ is current, and nothing else is ever touched."""

import errno
import os
import tempfile
from pathlib import Path

import pytest
from support import PROGRAM, ROOT, run

from symbolic_bm import files


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_checked_in_output_is_current():
    """If this fails, run `make`."""
    run(*PROGRAM, "generate", "--check", cwd=ROOT, env=os.environ | {"PYTHONHASHSEED": "random"})


def test_check_compares_and_writes_nothing(cli, tmp_path):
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


def test_the_other_phase(cli):
    cli("generate --mu 2 --phase positive")
    assert ":positive}" in Path("generated/latex/q_mu2.tex").read_text()
    cli("generate --mu 2 --phase positive --check")
    cli("generate --mu 2 --check", status=1)
    assert "bm_quadrupole.c is stale" in cli.err


def test_other_files_in_the_folder_stay(cli):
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
