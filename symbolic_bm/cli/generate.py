"""The commands `generate` and `codegen`, which write files into a folder."""

from pathlib import Path

import click

from symbolic_bm import files, inputs
from symbolic_bm.cli import evidence, options
from symbolic_bm.cli.generated_files import Selection
from symbolic_bm.cli.output import destination, message
from symbolic_bm.codegen.languages import SUFFIXES, Request
from symbolic_bm.labels import Phase


def _compare(folder: Path, selection: Selection) -> None:
    """Name each file that is stale or missing, and exit with 1 if there is one."""
    stale = [
        f"{path} is {'stale' if path.is_file() else 'missing'}"
        for name, text in selection.produced(checked=False).texts.items()
        if not (path := folder / name).is_file() or path.read_bytes() != text.encode()
    ]
    message("\n".join(stale) or f"{folder} is up to date")
    if stale:
        raise click.exceptions.Exit(1)


@click.command()
@options.path("-o", "--output", "folder", metavar="DIR", default="generated")
@options.mu(inputs.MAX_MU_GENERATED, "generate", "[default: tables for 0..8, evaluators for all]")
@options.phase
@click.option("--check", is_flag=True, help="Write nothing; exit with 1 if a file would change.")
def generate(folder: Path, mus: list[int] | None, phase: Phase | None, check: bool) -> None:
    """Derive, verify and write all tables and evaluators."""
    selection = Selection(tuple(mus) if mus else None, inputs.checked_basis("bm", phase))
    if check:
        _compare(folder, selection)
        return
    names = selection.names()
    files.require_writable(folder, names)
    output = selection.produced(checked=True)
    if not any(finding.failures for finding in output.findings):
        files.write_generated(folder, output.texts)
    with destination(None) as stream:
        evidence.write_findings(stream, output.findings)
    evidence.require_success(output.findings)
    message(f"Wrote {len(names)} files for mu = {inputs.span(selection.mus)} to {folder}")
    if others := selection.left_over(folder):
        message(f"Left {len(others)} tables of other mu as they were, such as {others[0]}")


@click.command()
@options.mu(inputs.MAX_MU_NUMBERS, "evaluators", "[default: every mu]")
@click.option("--language", type=click.Choice(list(SUFFIXES)), required=True)
@options.basis
@options.phase
@click.option("--prefix", metavar="NAME", help="Of files and functions.  [default: the basis]")
@options.path("-o", "--output", "folder", metavar="DIR", required=True)
def codegen(
    mus: list[int] | None,
    language: str,
    basis: str,
    phase: Phase | None,
    prefix: str | None,
    folder: Path,
) -> None:
    """Write an evaluator."""
    chosen = inputs.checked_basis(basis, phase)
    request = Request(language, chosen, tuple(mus) if mus else None, prefix)
    files.require_writable(folder, request.files.values())
    from symbolic_bm.codegen.evaluator import render

    sources = render(request)
    files.write_generated(folder, sources)
    message(f"Wrote {' and '.join(str(folder / name) for name in sources)}")
