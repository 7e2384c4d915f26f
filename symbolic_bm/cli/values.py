"""The command `values`, which gives the numbers of one irrep."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO, TypeAlias

import click

from symbolic_bm import inputs, labels
from symbolic_bm.bases import Basis
from symbolic_bm.cli import options
from symbolic_bm.cli.output import convention, destination, number_record, write_csv, write_json
from symbolic_bm.labels import Phase, Quantity
from symbolic_bm.progress import track

if TYPE_CHECKING:
    from symbolic_bm.algebra.surds import Surd

ValueRow: TypeAlias = "tuple[int, int, int, int, Surd]"
"""One row of a table: L, k, i, j and the value."""


def _rows(
    lam: int, mu: int, momenta: range, quantity: Quantity, basis: Basis
) -> Iterator[ValueRow]:
    from symbolic_bm.derivation import numbers

    evaluate = numbers.BY_QUANTITY[quantity]
    for L in track(momenta, "Angular momenta"):
        for element in numbers.elements(lam, mu, L, labels.STEPS[quantity], basis):
            yield L, element.k, element.i, element.j, evaluate(lam, mu, element, basis)


def _title(quantity: Quantity, basis: Basis) -> str:
    from symbolic_bm.notation import conventions

    i, j = basis.letters
    phase = f", in the {basis.phase} phase" if basis.phase and quantity != "be2" else ""
    zeros = "of distant bands" if basis.rotated else f"with |{i} - {j}| > {basis.stride}"
    where = " up to L = max(lambda, mu) + 1" * basis.rotated
    return (
        f"{conventions.definition(quantity, basis)}{phase}{conventions.in_basis(basis)}\n"
        f"Pairs {zeros} are zero{where}, and left out.\n"
    )


def _write_table(stream: TextIO, basis: Basis, rows: Iterable[ValueRow], exact: bool) -> None:
    # Fixed columns, since a table that is measured first cannot stream.
    i, j = basis.letters
    width = max(3, len(j))
    heading = f"{'L':>7} {'k':>3} {i:>{width}} {j:>{width}} {'value':>22}" + "   exact" * exact
    stream.write(f"{heading}\n{'-' * len(heading)}\n")
    for L, k, ket, bra, value in rows:
        closed = f"   {value}" if exact else ""
        stream.write(f"{L:7} {k:3} {ket:{width}} {bra:{width}} {float(value):#22.15g}{closed}\n")


def _record(row: ValueRow, exact: bool) -> dict[str, object]:
    L, k, i, j, value = row
    return {"L": L, "k": k, "i": i, "j": j, **number_record(value, exact)}


@click.command(context_settings=options.TAKES_NUMBERS)
@options.irrep
@click.option("-L", "L", type=options.Integer(), help="Only this initial angular momentum.")
@options.choice("--quantity", labels.QUANTITIES_OF_Q)
@click.option("--exact", is_flag=True, help="Integers and square roots.")
@options.coupling
@options.basis
@options.phase
@options.choice("--format", ("table", "csv", "json"))
@options.output
def values(
    lam: int,
    mu: int,
    L: int | None,
    quantity: Quantity,
    exact: bool,
    basis: str,
    phase: Phase | None,
    format: str,
    output: Path | None,
    **rest: Any,
) -> None:
    """Numbers for the irrep (LAM, MU)."""
    coupling = options.coupling_labels(rest)
    inputs.checked_irrep(lam, mu)
    if L is not None:
        inputs.require_angular_momentum(lam, mu, L)
    chosen = inputs.checked_basis(basis, phase)
    momenta = range(lam + mu + 1) if L is None else range(L, L + 1)
    if coupling:
        from symbolic_bm.api.selection import checked_couplings
        from symbolic_bm.cli.coupling_tables import write_couplings

        couplings = checked_couplings(lam, mu, **coupling)
        with destination(output) as stream:
            write_couplings(stream, (lam, mu), momenta, couplings, chosen, format, exact)
        return
    rows = _rows(lam, mu, momenta, quantity, chosen)
    with destination(output) as stream:
        if format == "csv":
            named = {"basis": basis} if chosen.reflected else {}
            cells = (
                (lam, mu, *row[:4], row[4] if exact else float(row[4]), *named.values())
                for row in rows
            )
            write_csv(stream, ("lambda", "mu", "L", "k", "i", "j", "value", *named), cells)
        elif format == "json":
            header = {"quantity": quantity, **convention(chosen), "lambda": lam, "mu": mu}
            write_json(stream, "values", header, values=(_record(row, exact) for row in rows))
        else:
            stream.write(f"({lam},{mu}): {_title(quantity, chosen)}\n")
            shown = (row for row in rows if chosen.may_join(lam, mu, row[0], *row[2:4], row[1]))
            _write_table(stream, chosen, shown, exact)
