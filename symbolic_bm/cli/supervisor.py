"""Stopping a command on time, whatever it is doing.

Python answers a signal only between its own instructions, and one call of LAPACK or FLINT can last
for many minutes. So the command runs in a child process, and its parent only waits. On a signal
the parent asks the child to stop, kills it if it has not done so within a second, and removes the
temporary files that are left.
"""

import gc
import os
import select
import signal
import sys
import time
from contextlib import suppress
from pathlib import Path
from types import FrameType
from typing import NoReturn

from symbolic_bm import files, workers

_SECONDS_OF_GRACE = 1
_SECONDS_BETWEEN_LOOKS = 0.05
_LOWEST_DESCRIPTOR = 100  # clear of those that a user may name, as in -o /dev/fd/3


def _unwind(number: int, frame: FrameType | None) -> NoReturn:
    signal.signal(number, signal.SIG_IGN)  # `timeout` signals both the parent and the child
    raise SystemExit(128 + number)  # unwinding removes the half-written files


def _become_command(parent: int, journal: int) -> None:
    """Make this child process ready to run the command.

    The name of each temporary file will go down the pipe `journal`, before the file is made.
    """
    import fcntl

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # a terminal sends it to the parent too
    workers.end_with(parent)
    with suppress(OSError):
        low, journal = journal, fcntl.fcntl(journal, fcntl.F_DUPFD_CLOEXEC, _LOWEST_DESCRIPTOR)
        os.close(low)
    files.watchers.append(lambda path: os.write(journal, bytes(path.absolute()) + b"\0"))


def _watch(child: int, journal: int, stops: list[int]) -> tuple[int, int | None]:
    """Wait for the command to end. Returns its exit code, and the signal that stopped it if any."""
    received: list[int] = []
    for number in stops:
        signal.signal(number, lambda number, frame: received.append(number))
    signal.pthread_sigmask(signal.SIG_UNBLOCK, stops)
    written, asked_at = b"", None
    while True:
        if received and asked_at is None:
            os.kill(child, signal.SIGTERM)
            asked_at = time.monotonic()
        elif asked_at is not None and time.monotonic() > asked_at + _SECONDS_OF_GRACE:
            os.kill(child, signal.SIGKILL)
        # A wait with no end would sleep through a signal that came just before it.
        if select.select([journal], [], [], _SECONDS_BETWEEN_LOOKS)[0]:
            if not (more := os.read(journal, 4096)):
                break  # the command and its workers have ended
            written += more
    *temporaries, _ = written.split(b"\0")
    _, status = os.waitpid(child, 0)
    for name in temporaries:
        with suppress(OSError):
            Path(os.fsdecode(name)).unlink()
    return os.waitstatus_to_exitcode(status), received[0] if received else None


def _leave(exit_code: int, stop: int | None) -> NoReturn:
    """End as the command did, or with the status of the signal that stopped it."""
    said = ""
    if exit_code < 0 and os.isatty(2):
        said += "\n"  # a progress bar may still be on the line
    if stop == signal.SIGINT:
        said += "symbolic-bm: interrupted\n"
    elif exit_code < 0 and not stop:
        said += f"symbolic-bm: ended by the system ({signal.strsignal(-exit_code)})\n"
    with suppress(OSError):
        os.write(2, said.encode())
    if stop:
        os._exit(128 + stop)
    os._exit(exit_code if exit_code >= 0 else 128 - exit_code)


def start() -> None:
    """Fork the process that is to run the command, and return only in that one.

    Where no fork is to be had, the command runs in this process.
    """
    signal.signal(signal.SIGTERM, _unwind)
    if sys.platform == "win32":
        return
    # A signal that the caller has switched off, as nohup does, stays off.
    stops: list[int] = [
        number
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
        if signal.getsignal(number) != signal.SIG_IGN
    ]
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # or the child's status would be thrown away
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, stops)  # until both are ready for them
    gc.freeze()  # or the child's collector touches, and so copies, every page of its parent
    parent, (reader, writer) = os.getpid(), os.pipe()
    try:
        child = os.fork()
    except OSError:  # no process is to be had, so the command runs unwatched
        os.close(reader)
        os.close(writer)
    else:
        if child:
            os.close(writer)
            _leave(*_watch(child, reader, stops))
        os.close(reader)
        _become_command(parent, writer)
    signal.pthread_sigmask(signal.SIG_SETMASK, mask)
