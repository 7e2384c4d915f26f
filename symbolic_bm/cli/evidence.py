"""The commands `appendix`, `derive` and `verify`, which show that the formulas are right."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

import click

from symbolic_bm import inputs, labels
from symbolic_bm.cli import options
from symbolic_bm.cli.output import destination, message, write_document, write_table

if TYPE_CHECKING:
    from symbolic_bm.verification.suite import Finding


def _report(name: str, output: Path | None, **layout: Any) -> None:
    page = options.page(**layout)
    with destination(output) as stream:
        from symbolic_bm import reports

        write_document(stream, getattr(reports, name)(), page)


@click.command()
@options.choice("--format", ("text", "latex"))
@options.latex
@options.output
def appendix(**arguments: Any) -> None:
    """Derive the appendix, and check the printed one."""
    _report("appendix", **arguments)


@click.command()
@options.choice("--format", ("text", "latex"))
@options.latex
@options.output
def derive(**arguments: Any) -> None:
    """Derive the action of Q_0, and check the printed one."""
    _report("derivation", **arguments)


def write_findings(stream: TextIO, findings: "list[Finding]") -> None:
    columns = dict.fromkeys(("check", "kind", "sides share", "μ"), "left")
    columns |= {"compared": "right", "result": "left"}
    rows = (
        (
            *f.check,
            inputs.span(f.mus) if f.mus else "all",
            f.compared,
            f"{len(f.failures)} FAILED" if f.failures else "passed",
        )
        for f in findings
    )
    title = (
        "A comparison is exact unless it names a tolerance. An identity holds for all λ and L.\n"
        "For Q the six bosons cover λ ≤ 10 up to μ = 10, and λ ≤ 2 above.\n"
        "For a coupling coefficient W they cover the tensors (1,0), (0,1), (2,0) and (0,2),\n"
        "at λ = 3 up to μ = 5, and at λ = 1 above."
    )
    write_table(stream, title, columns, rows)


def require_success(findings: "list[Finding]") -> None:
    failed = [finding for finding in findings if finding.failures]
    for finding in failed:
        message(f"FAILED: {finding.check.name}, first at {finding.failures[0]}")
    if failed:
        raise click.exceptions.Exit(1)


@click.command()
@options.mu(inputs.MAX_MU_NUMBERS, "verify")
@click.option("--phase", type=click.Choice(labels.PHASES), help="Only this phase.  [default: both]")
@options.output
def verify(mus: list[int], phase: labels.Phase | None, output: Path | None) -> None:
    """Run the independent checks."""
    with destination(output) as stream:
        from symbolic_bm.verification import suite

        findings = suite.verify(mus, [phase] if phase else labels.PHASES)
        write_findings(stream, findings)
    require_success(findings)
