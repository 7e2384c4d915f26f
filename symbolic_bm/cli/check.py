"""The command `check`, which holds a user's table against the exact values."""

from typing import Any

import click

from symbolic_bm import bases, labels
from symbolic_bm.cli import options
from symbolic_bm.cli.output import destination

_OTHERWISE = "[default: what the file says, or else {}]"


@click.command()
@click.argument("file", type=click.Path(allow_dash=True, readable=False))
@click.option("--quantity", type=click.Choice(labels.QUANTITIES_OF_Q), help=_OTHERWISE.format("q"))
@click.option("--basis", type=click.Choice(tuple(bases.BY_NAME)), help=_OTHERWISE.format("bm"))
@options.phase
@click.option(
    "--tolerance",
    type=float,
    metavar="SHARE",
    help="A value within this share of the size of Q is right, as in 1e-9.",
)
def check(file: str, **choices: Any) -> None:
    """Hold a table against the exact values, and say why they differ.

    FILE has the columns lambda, mu, L, k, i, j and value, or their usual synonyms; - is standard
    input. Exit status: 0 all agree, 1 they do not, 2 it cannot be read.
    """
    from symbolic_bm.checking import diagnosis

    found = diagnosis.check(file, **choices)
    with destination(None) as stream:
        print(found, file=stream)
    if not found:
        raise click.exceptions.Exit(1)
