"""The command `bands`, which gives the rotational bands of an irrep and their E2 strengths."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TextIO

import click

from symbolic_bm import inputs, labels
from symbolic_bm.cli import options, pictures
from symbolic_bm.cli.output import destination, write_csv, write_json

_TERMS = {
    "beta": "L.L",
    "x3": "X3 = L.Q.L",
    "x4": "X4 = L.Q.Q.L",
    "k2": "K^2, which lifts the band K by about K^2",
    "ada": "the pairing A+A",
}
_COLUMNS = {
    "energy": ("L", "n", "energy", "K", "weight"),
    "be2": ("L", "n", "L_final", "n_final", "be2"),
    "moment": ("L", "n", "moment"),
}
_MEANINGS = {
    "energy": "K is the largest component in Vergados's basis, and the weight is its square.",
    "be2": "B(E2; initial -> final) = <final||Q||initial>^2/(2L+1), in units where T(E2) = Q.",
    "moment": "moment = <L, M=L|Q_0|L, M=L>, in units where T(E2) = Q.",
}


def _write_table(stream: TextIO, columns: Sequence[str], rows: Iterable[Sequence[float]]) -> None:
    # Fixed columns, since a table that is measured first cannot stream.
    reals = {"energy": "#17.10g", "be2": "#17.10g", "moment": "#17.10g", "weight": "8.5f"}
    formats = [reals.get(name, "7") for name in columns]
    widths = [len(format(0, spec)) for spec in formats]
    heading = " ".join(map(str.rjust, columns, widths))
    stream.write(f"{heading}\n{'-' * len(heading)}\n")
    stream.writelines(" ".join(map(format, row, formats)) + "\n" for row in rows)


@click.command(context_settings=options.TAKES_NUMBERS)
@options.irrep
@pictures.coupling_options(_TERMS)
@click.option("--max-L", "max_L", type=options.Integer(), default=10, help="The highest L.")
@options.choice("--quantity", tuple(_COLUMNS))
@options.choice("--format", ("table", "csv", "json"))
@options.path("--plot", metavar="FILE", help="Draw the bands, as PNG, SVG or PDF.")
@options.output
def bands(
    lam: int,
    mu: int,
    max_L: int,
    quantity: str,
    format: str,
    plot: Path | None,
    output: Path | None,
    **given: float,
) -> None:
    """Rotational bands and E2 strengths in the irrep (LAM, MU).

    H = beta L^2 + x3 X3 + x4 X4 + k2 K^2 + ada A+A

    Use this to describe a nucleus. For the paper's tetrahedral and octahedral terms, use spectrum.
    """
    couplings = {name: inputs.coupling(name, given[name]) for name in _TERMS}
    highest = inputs.checked_highest_L(*inputs.checked_irrep(lam, mu), max_L)
    count = sum(len(labels.alphas(lam, mu, L)) for L in range(highest + 1))
    title = f"({lam},{mu}){pictures.listed(couplings)}"
    with pictures.picture(plot, output, count) as save, destination(output) as stream:
        from symbolic_bm.model import rotational_bands

        found = rotational_bands.bands(lam, mu, max_L=max_L, **couplings)
        if save:
            save(found.plot(title))
        columns = _COLUMNS[quantity]
        items = found._each_transition() if quantity == "be2" else found
        rows = ([getattr(item, name) for name in columns] for item in items)
        if format == "csv":
            write_csv(stream, columns, rows)
        elif format == "json":
            header = {"quantity": quantity, "basis": "vergados", "lambda": lam, "mu": mu}
            records = (dict(zip(columns, row, strict=True)) for row in rows)
            lists = {"transitions" if quantity == "be2" else "levels": records}
            write_json(stream, "bands", header | {"couplings": couplings, "max_L": max_L}, **lists)
        else:
            stream.write(f"{title}\n{_MEANINGS[quantity]}\n\n")
            _write_table(stream, columns, rows)
