"""C source as a loaded library: built by the system's compiler, and kept in the user's cache."""

import ctypes
import hashlib
import os
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from symbolic_bm import files
from symbolic_bm.errors import CompilerError, InputError

_FLAGS = ["-O3", "-shared", "-fPIC"]


def _failure(cause: str) -> CompilerError:
    return CompilerError(
        "compiled=True needs a working C compiler, which CC may name;"
        f" the plain bm.evaluator() has the same functions and needs none. {cause}"
    )


def _output(command: list[str]) -> str:
    try:
        done = subprocess.run(command, input=b"", capture_output=True)
    except OSError as error:
        raise _failure(f"Cannot run {command[0]}: {error.strerror}.") from None
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip()[:500]
        raise _failure(f"{command[0]} ended with status {done.returncode}. {said}".strip())
    return done.stdout.decode(errors="replace")


def _compiler() -> tuple[list[str], str]:
    """The command, and its macros: they name its version, and what this processor can do."""
    try:
        named = shlex.split(os.environ.get("CC", ""))
    except ValueError as error:
        raise _failure(f"Cannot read CC: {error}.") from None
    command = named or [next(filter(shutil.which, ("cc", "gcc", "clang")), "cc")]
    print_macros = ["-dM", "-E", "-"]
    if not any(word.startswith("-march") for word in command):
        with suppress(CompilerError):  # not every compiler has the flag
            return [*command, "-march=native"], _output([*command, "-march=native", *print_macros])
    return command, _output([*command, *print_macros])


def _cache_folder() -> Path | None:
    """None unless it is the user's own: what it holds will be run."""
    with suppress(OSError, RuntimeError):
        base = Path(os.environ.get("XDG_CACHE_HOME", ""))
        folder = (base if base.is_absolute() else Path.home() / ".cache") / "symbolic_bm"
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        status = folder.stat()
        if os.name != "posix" or (status.st_uid == os.getuid() and not status.st_mode & 0o022):
            return folder
    return None


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]


def _cached(folder: Path | None, key: str) -> ctypes.CDLL | None:
    """A file's name has the digest of its content, since loading a damaged one can crash."""
    for path in folder.glob(f"{key}-*.so") if folder else ():
        with suppress(OSError):
            if path.is_file() and path.stem == f"{key}-{_digest(path.read_bytes())}":
                return ctypes.CDLL(str(path))
    return None


def load(sources: Mapping[str, str]) -> ctypes.CDLL:
    """From the text of each file, by its name. Without a usable cache, it is built afresh."""
    command, macros = _compiler()
    key = _digest(repr((command, macros, _FLAGS, sources)).encode())
    folder = _cache_folder()
    if library := _cached(folder, key):
        return library
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        for file, text in sources.items():
            Path(name, file).write_text(text, "utf-8")
        built = Path(name, f"{key}.so")
        units = [str(Path(name, file)) for file in sources if file.endswith(".c")]
        _output([*command, *_FLAGS, *units, "-o", str(built), "-lm"])
        with suppress(OSError, InputError):
            content = built.read_bytes()
            if folder:
                with files.writing(folder / f"{key}-{_digest(content)}.so") as stream:
                    stream.write(content)
        try:
            return _cached(folder, key) or ctypes.CDLL(str(built))
        except OSError as error:
            raise _failure(f"What {command[0]} built cannot be loaded: {error}.") from None
