"""The program: its commands, and how it ends."""

import os
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

import click

from symbolic_bm import __version__
from symbolic_bm.cli import (
    bands,
    check,
    evidence,
    formulas,
    generate,
    progress_bars,
    spectrum,
    supervisor,
    values,
)
from symbolic_bm.errors import CheckError, InputError, MissingPackageError, WorkerError

_CHECK_FAILED, _BAD_INPUT, _BUG = 1, 2, 70
_COMPLETION = "_SYMBOLIC_BM_COMPLETE"


@click.group(context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(__version__, prog_name="symbolic-bm")
def program() -> None:
    """Closed forms of the SU(3) quadrupole matrix elements in three bases.

    Exit status: 0 done, 1 a check failed, 2 bad input, 70 a bug.
    """


for command in (
    generate.generate,
    generate.codegen,
    evidence.appendix,
    evidence.derive,
    evidence.verify,
    formulas.formulas,
    formulas.general,
    values.values,
    check.check,
    bands.bands,
    spectrum.spectrum,
):
    program.add_command(command)


def _complain(text: str, status: int) -> int:
    print("symbolic-bm: " + " ".join(text.split()), file=sys.stderr)
    return status


def run(arguments: Sequence[str]) -> int:
    """Run one command in this process, and return its exit status."""
    try:
        with (
            progress_bars.on_a_terminal(),
            program.make_context("symbolic-bm", list(arguments)) as context,
        ):
            program.invoke(context)
        sys.stdout.flush()
    except click.exceptions.Exit as end:
        return end.exit_code
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return _BAD_INPUT
    except click.ClickException as error:
        return _complain(error.format_message(), _BAD_INPUT)
    except (InputError, MissingPackageError) as error:
        return _complain(str(error), _BAD_INPUT)
    except CheckError as error:
        return _complain(f"a check within the derivation failed: {error}", _CHECK_FAILED)
    except WorkerError as error:
        if error.exit_code >= 0:
            raise
        cause = signal.strsignal(-error.exit_code)
        return _complain(f"a worker was ended by the system ({cause})", 128 - error.exit_code)
    except BrokenPipeError:
        return 128 + 13  # as if by SIGPIPE, which not every system names
    except OSError as error:
        return _complain(
            f"cannot write {error.filename or 'the output'}: {error.strerror}", _BAD_INPUT
        )
    except KeyboardInterrupt:
        return _complain("interrupted", 128 + signal.SIGINT)
    return 0


def main() -> NoReturn:
    if instruction := os.environ.get(_COMPLETION):
        from click.shell_completion import shell_complete

        sys.exit(shell_complete(program, {}, "symbolic-bm", _COMPLETION, instruction))
    supervisor.start()
    try:
        status = run(sys.argv[1:])
    except Exception as error:  # Python's own status, 1, would pass for a failed check
        sys.excepthook(type(error), error, error.__traceback__)
        status = _complain("this is a bug in symbolic-bm, not a fault of your input", _BUG)
    try:
        sys.stdout.flush()
    except OSError:  # or Python reports it again on the way out
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(status)
