"""Signals, pipes and terminals, with the real program."""

import os
import pty
import signal
import subprocess
import time
from contextlib import suppress
from subprocess import PIPE

import pytest
from support import PROGRAM, run

ENDLESS = [*PROGRAM, "values", "1000000", "8", "--format", "csv"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_leaves_the_old_file_whole(tmp_path, number):
    old = tmp_path / "table.csv"
    old.write_text("old")
    with subprocess.Popen(
        [*ENDLESS, "-o", old],
        stderr=PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while process.poll() is None and not any(p.stat().st_size > 9 for p in tmp_path.iterdir()):
            time.sleep(0.02)
        process.send_signal(number)
        assert b"Traceback" not in process.stderr.read()
    assert process.returncode == 128 + number
    assert list(tmp_path.iterdir()) == [old]
    assert old.read_text() == "old"


@pytest.mark.parametrize(
    "command", [ENDLESS, [*PROGRAM, "verify", "--mu", "0"], [*PROGRAM, "--help"]]
)
def test_a_closed_pipe_is_quiet(command):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(command, stdout=writer, stderr=PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize(
    "command", ["appendix", "derive", "verify --mu 2", "formulas --mu 4 --quantity basis"]
)
def test_a_terminal_without_utf8(command):
    text = run(*PROGRAM, *command.split(), env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert "lambda" in text
    assert "?" not in text


def test_a_long_run_shows_progress_on_a_terminal():
    screen, terminal = pty.openpty()
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(
        ENDLESS, stdout=subprocess.DEVNULL, stderr=terminal, env=environment
    ) as process:
        os.close(terminal)
        shown, deadline = b"", time.monotonic() + 60
        os.set_blocking(screen, False)
        while b"/1000009" not in shown and time.monotonic() < deadline:
            with suppress(BlockingIOError):
                shown += os.read(screen, 4096)
            time.sleep(0.05)
        process.kill()
    os.close(screen)
    assert b"Angular momenta" in shown


def test_a_long_run_streams_and_shows_no_progress_in_a_pipe():
    with subprocess.Popen(ENDLESS, stdout=PIPE, stderr=PIPE) as process:
        assert process.stdout.readline() == b"lambda,mu,L,k,i,j,value\n"
        deadline = time.monotonic() + 1.5
        while time.monotonic() < deadline:
            process.stdout.readline()
        process.kill()
        assert process.stderr.read() == b""
