"""C source as a loaded library: built by the system's compiler, and kept in the user's cache."""

import ctypes
import hashlib
import os
import re
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from symbolic_bm import files
from symbolic_bm.errors import CompilerError, InputError

_FLAGS = ["-O3", "-shared", "-fPIC"]
_EXPORT = "#pragma GCC visibility push(default)\n"  # whatever -fvisibility says
_ROOM_FOR_FENV_T = 512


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


def _named_compiler() -> list[str]:
    """The words of CC. A program's path needs no quotes, even with spaces or backslashes in it."""
    text, program = os.environ.get("CC", "").strip(), []
    for gap in reversed(list(re.finditer(r"\s+|$", text))):
        if text and shutil.which(text[: gap.start()]):
            text, program = text[gap.end() :], [text[: gap.start()]]
            break
    words = shlex.shlex(text, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if os.name == "nt":
        words.escape = ""
    try:
        return [*program, *words]
    except ValueError as error:
        raise _failure(f"Cannot read CC: {error}.") from None


def _compiler() -> tuple[list[list[str]], str]:
    """The commands to try, best first, and the macros of the first.

    The macros name the compiler's version, and what this processor can do.
    """
    plain = _named_compiler() or [next(filter(shutil.which, ("cc", "gcc", "clang")), "cc")]
    native, print_macros = [*plain, "-march=native"], ["-dM", "-E", "-"]
    if not any(word.startswith("-march") for word in plain):
        with suppress(CompilerError):  # not every compiler has the flag
            return [native, plain], _output([*native, *print_macros])
    return [plain], _output([*plain, *print_macros])


def _cache_folder() -> Path | None:
    """The folder of the cache, or None unless it is the user's own: what it holds will be run."""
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


@contextmanager
def _keeping_the_arithmetic() -> Iterator[None]:
    """Put back the processor's floating-point settings.

    A library that was linked with -ffast-math switches off subnormal numbers as it is loaded.
    """
    settings = ctypes.create_string_buffer(_ROOM_FOR_FENV_T)
    with ExitStack() as stack:
        with suppress(OSError, AttributeError):
            c = ctypes.CDLL("ucrtbase" if os.name == "nt" else None)
            if not c.fegetenv(settings):
                stack.callback(c.fesetenv, settings)
        yield


def _opened(path: Path, functions: Collection[str]) -> ctypes.CDLL:
    """The loaded library. Raises OSError if it cannot be loaded, or lacks one of the functions."""
    with _keeping_the_arithmetic():
        library = ctypes.CDLL(str(path))
    if missing := [name for name in functions if not hasattr(library, name)]:
        raise OSError(f"it does not export {', '.join(missing)}")
    return library


def _cached(folder: Path | None, key: str, functions: Collection[str]) -> ctypes.CDLL | None:
    """The library from the cache, or None. One that is of no use is removed.

    A file's name has the digest of its content, since loading a damaged one can crash.
    """
    for path in folder.glob(f"{key}-*.so") if folder else ():
        with suppress(OSError):
            if path.is_file() and path.stem == f"{key}-{_digest(path.read_bytes())}":
                return _opened(path, functions)
        with suppress(OSError):
            path.unlink()
    return None


def _build(commands: list[list[str]], sources: Mapping[str, str], built: Path) -> None:
    """Compile into the file `built`, with the first of the commands that works."""
    units = [built.with_name(file) for file in sources if file.endswith(".c")]
    for file, text in sources.items():
        built.with_name(file).write_text(_EXPORT * file.endswith(".c") + text, "utf-8")
    arguments = [*_FLAGS, *map(str, units), "-o", str(built), "-lm"]
    for command in commands[:-1]:
        with suppress(CompilerError):  # as when the assembler is older than the processor
            _output([*command, *arguments])
            return
    _output([*commands[-1], *arguments])


def load(sources: Mapping[str, str], functions: Collection[str] = ()) -> ctypes.CDLL:
    """The library of these sources, which are texts by file name. It must have these functions.

    Without a usable cache, it is built afresh.
    """
    commands, macros = _compiler()
    key = _digest(repr((commands, macros, _FLAGS, _EXPORT, sources)).encode())
    folder = _cache_folder()
    if library := _cached(folder, key, functions):
        return library
    with ExitStack() as stack:
        try:
            scratch = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
            built = Path(scratch, f"{key}.so")
            _build(commands, sources, built)
        except OSError as error:
            cause = f"Cannot write to the temporary folder, which TMPDIR may name: {error}."
            raise _failure(cause) from None
        with suppress(OSError, InputError):
            content = built.read_bytes()
            if folder:
                with files.writing(folder / f"{key}-{_digest(content)}.so") as stream:
                    stream.write(content)
        try:
            return _cached(folder, key, functions) or _opened(built, functions)
        except OSError as error:
            raise _failure(f"What {commands[0][0]} built cannot be used: {error}.") from None
