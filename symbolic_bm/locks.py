"""The package's locks. A fork waits until no other thread holds one.

A forked process has only the thread that forked. It would wait for ever on a lock of another
thread, and would find that thread's work half done.
"""

# logging takes its own lock before a fork. Loaded first, it does so after we have ours, so the
# thread that we wait for can still log.
import logging  # noqa: F401
import os
from threading import RLock

IMPORTING = RLock()
"""Two threads that enter a cycle of imports, as in SymPy, may each see a half-made module."""
BUILDING = RLock()
"""An evaluator is made once, however many threads ask for it."""
FACTORING = RLock()
"""SymPy extends one global sieve."""
DRAWING = RLock()
"""matplotlib has one parser of mathematics for all figures."""

if hasattr(os, "register_at_fork"):
    for _lock in (DRAWING, FACTORING, BUILDING, IMPORTING):  # a fork takes the last one first
        os.register_at_fork(
            before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
        )
