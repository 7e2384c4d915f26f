"""Signals, pipes and terminals, with the real program."""

import multiprocessing
import os
import pty
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from subprocess import PIPE
from types import SimpleNamespace

import pytest
from support import FULL, PROGRAM, ROOT, run

from symbolic_bm import workers

ENDLESS = [*PROGRAM, "values", "1000000", "8", "--format", "csv"]


@pytest.mark.parametrize("number", [signal.SIGINT, *[signal.SIGTERM] * FULL])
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


STUCK = """
import os, sys, flint
from pathlib import Path
from symbolic_bm import inputs, workers
from symbolic_bm.cli.main import main
from symbolic_bm.verification import suite

def stuck(*labels):
    '''One native call that holds the GIL, and never returns.'''
    Path(f"../started/{os.getpid()}").touch()
    ((flint.fmpz(2) ** 521 - 1) * (flint.fmpz(2) ** 607 - 1) * 3 + 4).factor()

suite._at_mu, workers.cores = stuck, lambda: 2
main()
"""


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_running(pid):
    with suppress(FileNotFoundError, ProcessLookupError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] not in "ZX"
    return False


@contextmanager
def stuck_in_native_calls(tmp_path, count, preamble=""):
    """`verify` with this many jobs: yields its process, and the ids of those that are stuck."""
    for name in ("started", "work"):
        (tmp_path / name).mkdir()
    (tmp_path / "work/table").write_text("old")
    with subprocess.Popen(
        [sys.executable, "-c", preamble + STUCK, "verify", "--mu", f"1..{count}", "-o", "table"],
        cwd=tmp_path / "work",
        stderr=PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            wait_for(lambda: len(list((tmp_path / "started").iterdir())) == count)
            yield process, [int(path.name) for path in (tmp_path / "started").iterdir()]
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


STOPS = [
    (1, signal.SIGTERM, os.kill),
    (2, signal.SIGINT, os.killpg),  # as a terminal does
    (1, signal.SIGINT, os.killpg),
    (1, signal.SIGINT, os.kill),
    (2, signal.SIGTERM, os.kill),
    (2, signal.SIGTERM, os.killpg),
]


@pytest.mark.parametrize(("jobs", "number", "send"), STOPS if FULL else STOPS[:2])
def test_a_native_call_is_stopped_and_leaves_nothing(tmp_path, jobs, number, send):
    with stuck_in_native_calls(tmp_path, jobs) as (process, stuck):
        send(process.pid, number)
        assert process.wait(timeout=30) == 128 + number
        assert not any(map(is_running, stuck))
        assert process.stderr.read() == b"symbolic-bm: interrupted\n" * (number == signal.SIGINT)
    assert {path.name: path.read_text() for path in (tmp_path / "work").iterdir()} == {
        "table": "old"
    }


UNHEARD = """
import os, signal, threading, time

def terminate():
    while not os.listdir("../started"):
        time.sleep(0.02)
    time.sleep(0.2)
    signal.pthread_kill(threading.get_ident(), signal.SIGTERM)

threading.Thread(target=terminate, daemon=True).start()
"""


def test_a_signal_that_interrupts_no_system_call_stops_the_command(tmp_path):
    """One that comes just before the supervisor waits is like one that another thread takes."""
    with stuck_in_native_calls(tmp_path, 1, UNHEARD) as (process, stuck):
        assert process.wait(timeout=30) == 128 + signal.SIGTERM
        assert not any(map(is_running, stuck))


def test_nothing_outlives_a_command_that_is_killed(tmp_path):
    with stuck_in_native_calls(tmp_path, 2) as (process, stuck):
        assert all(map(is_running, stuck))
        process.kill()
        wait_for(lambda: not any(map(is_running, stuck)))


@pytest.mark.parametrize("jobs", [1, 2] if FULL else [2])
def test_work_that_the_system_kills_is_reported(tmp_path, jobs):
    with stuck_in_native_calls(tmp_path, jobs) as (process, stuck):
        os.kill(stuck[0], signal.SIGKILL)
        assert process.wait(timeout=30) == 137
        assert b"ended by the system (Killed)" in process.stderr.read()
        assert not any(map(is_running, stuck))
    assert [path.name for path in (tmp_path / "work").iterdir()] == ["table"]


@pytest.mark.parametrize("platform", ["linux", "win32"])
def test_workers_return_results_in_order_and_pass_errors_on(monkeypatch, platform):
    monkeypatch.setattr(workers, "cores", lambda: 2)
    monkeypatch.setattr(workers, "sys", SimpleNamespace(platform=platform))
    jobs = [partial(time.sleep, 0.1), os.getpid, *(partial(pow, 2, n) for n in range(5))]
    slept, pid, *powers = workers.results(jobs, "")
    assert (slept, powers) == (None, [1, 2, 4, 8, 16])
    assert pid != os.getpid()
    with pytest.raises(ZeroDivisionError):
        workers.results([partial(time.sleep, 600), partial(pow, 0, -1)], "")
    assert multiprocessing.active_children() == []


def test_the_work_is_done_where_no_process_can_be_started(cli):
    script = (
        "import os; from symbolic_bm import workers; from symbolic_bm.cli.main import main\n"
        "def refuse(): raise BlockingIOError\n"
        "os.fork, workers.cores = refuse, lambda: 2\n"
        "print(workers.results([int, str], '')); main()"
    )
    assert run(sys.executable, "-c", script, *TABLE, "-") == "[0, '']\n" + cli([*TABLE, "-"])


def test_a_descriptor_that_is_not_open_is_refused():
    done = subprocess.run([*PROGRAM, *TABLE, "/dev/fd/4"], capture_output=True)
    assert done.returncode == 2
    assert b"cannot write /dev/fd/4" in done.stderr


@pytest.mark.parametrize(
    "command", [ENDLESS, [*PROGRAM, "--help"], *[[*PROGRAM, "verify", "--mu", "0"]] * FULL]
)
def test_a_closed_pipe_is_quiet(command):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(command, stdout=writer, stderr=PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize(
    "command",
    [
        "derive",
        "formulas --mu 1 --tensor 2,0",
        "appendix",
        "verify --mu 2",
        "formulas --mu 4 --quantity basis",
        "general --tensor 1,0",
    ][: None if FULL else 1],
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


@pytest.mark.full
def test_a_long_run_streams_and_shows_no_progress_in_a_pipe():
    with subprocess.Popen(ENDLESS, stdout=PIPE, stderr=PIPE) as process:
        assert process.stdout.readline() == b"lambda,mu,L,k,i,j,value\n"
        deadline = time.monotonic() + 1.5
        while time.monotonic() < deadline:
            process.stdout.readline()
        process.kill()
        assert process.stderr.read() == b""


TABLE = ["values", "2", "0", "--format", "csv", "-o"]


@pytest.mark.parametrize(
    "path", ["link", *["log", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "-"] * FULL]
)
@pytest.mark.parametrize("mode", ["w", "a"][: 1 + FULL])
def test_a_redirected_stream_is_written_to_and_never_replaced(tmp_path, path, mode, cli):
    (tmp_path / "link").symlink_to("/dev/stdout")
    with (tmp_path / "log").open(mode) as log:
        print("kept", file=log, flush=True)
        for _ in range(2):
            subprocess.run([*PROGRAM, *TABLE, path], stdout=log, cwd=tmp_path, check=True)
        print("last", file=log)
    assert (tmp_path / "log").read_text() == "kept\n" + cli([*TABLE, "-"]) * 2 + "last\n"
    assert {path.name for path in tmp_path.iterdir()} == {"link", "log"}


def test_any_descriptor_a_pipe_and_a_device(cli, tmp_path):
    table = cli([*TABLE, "-"])
    with (tmp_path / "log").open("w") as log:
        print("kept", file=log, flush=True)
        cli([*TABLE, f"/dev/fd/{log.fileno()}"])
        run(*PROGRAM, *TABLE, f"/proc/{os.getpid()}/fd/{log.fileno()}")
    with (tmp_path / "log").open() as log:
        cli([*TABLE, f"/dev/fd/{log.fileno()}"], status=2)
        assert log.read() == "kept\n" + table * 2
    os.mkfifo("pipe")
    reader = os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)
    cli([*TABLE, "pipe"])
    assert os.read(reader, 9999).decode() == table
    os.close(reader)
    cli([*TABLE, os.devnull])
    assert (tmp_path / "pipe").is_fifo()


def test_files_get_no_colour(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("FORCE_COLOR", "1")
    cli("spectrum 2 0 --beta 1 -o levels")
    assert "\x1b" not in (tmp_path / "levels").read_text()


@pytest.mark.full
@pytest.mark.parametrize("encoding", ["cp1252", "ascii"][: 1 + FULL])
def test_print_on_a_console_without_utf8(encoding):
    script = "import symbolic_bm as bm; print(bm.q(3, 1, 0, 0, 'odd'), bm.closed_forms(4))"
    text = run(sys.executable, "-c", script, env=os.environ | {"PYTHONIOENCODING": encoding})
    assert "Yt_3(lambda,L)" in text
    assert "?" not in text


@pytest.mark.parametrize(
    ("words", "offered"),
    [
        ("ver", "plain,verify"),
        ("formulas --mu x --format js", "plain,json"),
        ("derive -o a", "file,a"),
    ][: None if FULL else 2],
)
def test_shell_completion(words, offered):
    request = {"COMP_WORDS": f"symbolic-bm {words}", "COMP_CWORD": str(len(words.split()))}
    environment = os.environ | request | {"_SYMBOLIC_BM_COMPLETE": "bash_complete"}
    assert run(*PROGRAM, env=environment).split() == [offered]


@pytest.mark.parametrize("error", ["ValueError", "ZeroDivisionError"][: 1 + FULL])
def test_a_bug_is_not_blamed_on_the_user(error):
    script = (
        "from symbolic_bm import inputs; from symbolic_bm.cli.main import main\n"
        f"def broken(*labels): raise {error}('oops')\n"
        "inputs.checked_irrep = broken; main()"
    )
    done = subprocess.run([sys.executable, "-c", script, "values", "2", "0"], capture_output=True)
    assert done.returncode == 70
    assert b"Traceback" in done.stderr


def test_threads_that_import_together():
    script = (
        "import sys, symbolic_bm as bm; from concurrent.futures import ThreadPoolExecutor\n"
        "sys.setswitchinterval(1e-5)\n"
        "jobs = [lambda: bm.Irrep(8, 3).q(4, 1, 1, 0), lambda: bm.q(3, 1, 1, 0, 'even')(8, 4)]\n"
        "print(*ThreadPoolExecutor(4).map(lambda job: job(), jobs * 2))"
    )
    assert run(sys.executable, "-c", script).split() == ["-3088/341"] * 4


@pytest.mark.full
def test_threads_that_start_together():
    run(sys.executable, ROOT / "tests/threads.py")


@pytest.mark.full
def test_a_picture_stays_when_the_pipe_closes(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    subprocess.run(
        [*PROGRAM, "bands", "4", "2", "--plot", "a.svg"],
        stdout=writer,
        cwd=tmp_path,
        env=os.environ | {"PYTHONUNBUFFERED": "1"},
    )
    os.close(writer)
    assert (tmp_path / "a.svg").read_text().endswith("</svg>\n")
