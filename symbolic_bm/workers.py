"""Independent jobs, shared among the cores. No worker outlives the call that started it.

The standard library's pools will not do: one cannot stop a job that is running, and the other
waits for ever on a worker that the system has killed.
"""

import ctypes
import gc
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from typing import TYPE_CHECKING, Any, TypeVar, cast

from symbolic_bm import progress
from symbolic_bm.errors import WorkerError

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

Result = TypeVar("Result")

_MOST_WORKERS = 8  # each keeps its own derivations in memory
_PR_SET_PDEATHSIG = 1


def cores() -> int:
    """The number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def end_with(parent: int) -> None:
    """End this process when its parent ends, even if the parent is killed without warning."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    # Linux does it for us, and so does not have to wait for a native call to return.
    is_arranged = sys.platform == "linux" and not ctypes.CDLL(None).prctl(
        _PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL)
    )
    if not is_arranged or os.getppid() != parent:
        threading.Thread(target=watch, daemon=True).start()


def _work(jobs: Sequence[Callable[[], Any]], connection: "Connection", parent: int) -> None:
    """A worker's life: it is sent the number of a job, and answers with (result, error)."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if os.name == "posix":
        end_with(parent)
    progress.listener.set(None)
    gc.set_threshold(50_000)  # derivations make many small objects, and hardly any cycles
    with suppress(EOFError, ConnectionError):  # the parent is gone
        while True:
            job = jobs[connection.recv()]
            try:
                answer: tuple[Any, Exception | None] = job(), None
            except Exception as error:
                error.add_note(f"In a worker:\n{traceback.format_exc()}")
                answer = None, error
            connection.send(answer)


def _started(jobs: Sequence[Callable[[], Any]], count: int, stack: ExitStack) -> dict[Any, Any]:
    """Up to `count` workers, each by our end of its pipe. Leaving the stack kills them."""
    import multiprocessing

    # A forked worker starts with all that is loaded and derived. Only on Linux is that safe.
    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    workers = {}
    with suppress(OSError):  # the system allows no more processes
        for _ in range(count):
            ours, theirs = context.Pipe()
            stack.enter_context(ours)
            with theirs:
                worker = context.Process(target=_work, args=(jobs, theirs, os.getpid()))
                worker.daemon = True
                worker.start()
            stack.callback(worker.join)
            stack.callback(worker.kill)
            workers[ours] = worker
    return workers


def _finished(workers: dict[Any, Any], count: int) -> Iterator[tuple[int, Any]]:
    """Hand out `count` jobs, and yield the number and the result of each as it ends."""
    from multiprocessing.connection import wait

    waiting, idle = list(reversed(range(count))), list(workers)
    busy: dict[Any, int] = {}
    while waiting or busy:
        try:
            while waiting and idle:
                connection = idle.pop()
                busy[connection] = waiting.pop()
                connection.send(busy[connection])
            connection = cast(Any, wait(list(busy))[0])
            result, error = connection.recv()
        except (EOFError, ConnectionError):
            workers[connection].join()
            raise WorkerError(workers[connection].exitcode) from None
        if error:
            raise error
        idle.append(connection)
        yield busy.pop(connection), result


def results(jobs: Sequence[Callable[[], Result]], task: str) -> list[Result]:
    """What each job returns, in their order. They start in that order, so put long ones first.

    The jobs and their results must be fit to pickle. `task` names the work in a progress bar.
    """
    count = min(cores(), len(jobs), _MOST_WORKERS)
    with ExitStack() as stack:
        workers = _started(jobs, count, stack) if count > 1 else None
        if not workers:
            return [job() for job in progress.track(jobs, task)]
        finished = _finished(workers, len(jobs))
        by_number = dict(next(finished) for _ in progress.track(jobs, task))
    return [by_number[number] for number in range(len(jobs))]
