"""`generate` and `codegen`."""

from pathlib import Path

import click

from symbolic_bm import files, labels
from symbolic_bm.cli import evidence, options
from symbolic_bm.cli.output import destination, message
from symbolic_bm.codegen.languages import LANGUAGES, printer
from symbolic_bm.labels import Phase


def _table_name(quantity: str, mu: int) -> str:
    return f"{quantity}_mu{mu}"


def _names(mus: list[int]) -> list[str]:
    tables = [_table_name(quantity, mu) for quantity in labels.QUANTITIES for mu in mus]
    return [
        *(f"latex/{name}.tex" for name in ("appendix", "derivation", "tables", *tables)),
        *(f"{language}/{name}" for language, names in LANGUAGES.items() for name in names),
    ]


def _latex(mus: list[int]) -> dict[str, str]:
    from symbolic_bm import templating
    from symbolic_bm.derivation import formulas, keys
    from symbolic_bm.latex import documents, markup
    from symbolic_bm.latex.page import Page
    from symbolic_bm.notation import conventions, reports, tables

    whole = Page(standalone=True)
    sources = {
        "appendix": documents.render(reports.appendix(), whole),
        "derivation": documents.render(reports.derivation(), whole),
    }
    parts = []
    for quantity in labels.QUANTITIES:
        for mu in mus:
            blocks = tables.formula_blocks(formulas.table(quantity, keys.selected(mu), "published"))
            document = conventions.document(quantity, "published", {mu: blocks})
            sources[_table_name(quantity, mu)] = documents.render(document, Page())
            parts.append((markup.prose(document.title), _table_name(quantity, mu)))
    title = "Quadrupole matrix elements in the Bargmann--Moshinsky basis"
    sources["tables"] = templating.render("latex/tables.tex", title=title, parts=parts, page=whole)
    return sources


def contents(mus: list[int]) -> dict[str, str]:
    """Everything under generated/, by path."""
    result = {f"latex/{name}.tex": source for name, source in _latex(mus).items()}
    for language in LANGUAGES:
        sources = printer(language).render(mus, "published")
        result |= {f"{language}/{name}": source for name, source in sources.items()}
    return result


def _left_over(folder: Path, mus: list[int]) -> list[Path]:
    """Our own tables of a μ that is not asked for."""
    tables = (
        folder / "latex" / f"{_table_name(quantity, mu)}.tex"
        for quantity in labels.QUANTITIES
        for mu in range(labels.MAX_MU_EVALUATORS + 1)
        if mu not in mus
    )
    return [path for path in tables if files.is_generated(path)]


def _compare(folder: Path, mus: list[int]) -> None:
    stale = [
        f"{path} is {'stale' if path.is_file() else 'missing'}"
        for name, text in contents(mus).items()
        if not (path := folder / name).is_file() or path.read_bytes() != text.encode()
    ]
    message("\n".join(stale) or f"{folder} is up to date")
    if stale:
        raise click.exceptions.Exit(1)


@click.command()
@options.path("-o", "--output", "folder", metavar="DIR", default="generated")
@options.mu(labels.MAX_MU_EVALUATORS, "evaluators", default="0..8")
@click.option("--check", is_flag=True, help="Write nothing; exit with 1 if a file would change.")
def generate(folder: Path, mus: list[int], check: bool) -> None:
    """Derive, verify and write all tables and evaluators."""
    if check:
        _compare(folder, mus)
        return
    files.require_writable(folder, _names(mus))
    from symbolic_bm.verification import suite

    findings, written = suite.verify(mus), contents(mus)
    if not any(finding.failures for finding in findings):
        files.write_generated(folder, written)
    with destination(None) as stream:
        evidence.write_findings(stream, findings)
    evidence.require_success(findings)
    message(f"Wrote {len(written)} files for mu = {labels.span(mus)} to {folder}")
    if others := _left_over(folder, mus):
        message(f"Left {len(others)} tables of other mu as they were, such as {others[0]}")


@click.command()
@options.mu(labels.MAX_MU_EVALUATORS, "evaluators")
@click.option("--language", type=click.Choice(list(LANGUAGES)), required=True)
@options.phase
@options.path("-o", "--output", "folder", metavar="DIR", required=True)
def codegen(mus: list[int], language: str, phase: Phase, folder: Path) -> None:
    """Write one evaluator for all the mu named."""
    files.require_writable(folder, LANGUAGES[language])
    sources = printer(language).render(mus, phase)
    files.write_generated(folder, sources)
    message(f"Wrote {' and '.join(str(folder / name) for name in sources)}")
