"""The command `spectrum`, which gives the energies of the paper's Hamiltonian."""

from pathlib import Path
from typing import TextIO

import click

from symbolic_bm import inputs, labels
from symbolic_bm.cli import options, pictures
from symbolic_bm.cli.output import destination, write_csv, write_json, write_table
from symbolic_bm.model import levels as model
from symbolic_bm.model.plot import level_scheme

_TERMS = {
    "gamma": "the Casimir operator C",
    "kappa": "-Q.Q",
    "beta": "L.L",
    "h3lq": "the tetrahedral term i H_3LQ",
    "h4q": "the octahedral term H_4Q",
}


def _write_table(stream: TextIO, title: str, found: list[model.Level]) -> None:
    columns = dict.fromkeys(("level", "energy", "excitation", "degeneracy"), "right")
    if found[0].angular_momenta:
        columns["L"] = "left"
    rows = (
        (
            number,
            f"{level.energy:#.10g}",
            f"{level.energy - found[0].energy:#.10g}",
            level.degeneracy,
            inputs.listing(level.angular_momenta),
        )[: len(columns)]
        for number, level in enumerate(found, start=1)
    )
    write_table(stream, title, columns, rows)


def _why_degenerate(dimension: int, mixed: bool) -> str:
    states = "the states of one level" if mixed else f"all {dimension} states"
    return (
        f"\nIn the intrinsic frame a degeneracy has as a factor {states} of the partner group.\n"
        "--frame lab counts the states of the irrep alone.\n"
    )


@click.command(context_settings=options.TAKES_NUMBERS)
@options.irrep
@pictures.coupling_options(_TERMS)
@options.choice("--frame", labels.FRAMES, "Where the last two terms act.")
@click.option("--levels", type=options.Integer(), default=20, help="How many distinct energies.")
@options.choice("--format", ("table", "csv", "json"))
@options.path("--plot", metavar="FILE", help="Draw the level scheme, as PNG, SVG or PDF.")
@options.output
def spectrum(
    lam: int,
    mu: int,
    frame: labels.Frame,
    levels: int,
    format: str,
    plot: Path | None,
    output: Path | None,
    **couplings: float,
) -> None:
    """Energies of the paper's Hamiltonian in the irrep (LAM, MU).

    H = (gamma - kappa) C + (3 kappa + beta) L^2 + h3lq i H_3LQ + h4q H_4Q

    Use this for the last two terms. To split the bands of a nucleus, and for B(E2), use bands.
    """
    couplings = {name: couplings[name] for name in _TERMS}
    title = f"({lam},{mu}), {frame} frame{pictures.listed(couplings)}"
    with pictures.picture(plot, output, levels) as save, destination(output) as stream:
        found = model.spectrum(lam, mu, frame=frame, levels=levels, **couplings)
        if save:
            save(level_scheme(found, title.replace("frame, ", "frame\n")))
        if format == "csv":
            rows = ((n.energy, n.degeneracy, " ".join(map(str, n.angular_momenta))) for n in found)
            write_csv(stream, ("energy", "degeneracy", "L"), rows)
        elif format == "json":
            header = {"lambda": lam, "mu": mu, "frame": frame, "couplings": couplings}
            records = (
                {"energy": n.energy, "degeneracy": n.degeneracy, "L": n.angular_momenta}
                for n in found
            )
            write_json(stream, "spectrum", header, levels=records)
        else:
            _write_table(stream, title, found)
            if frame == "intrinsic":
                mixed = bool(couplings["h3lq"] or couplings["h4q"])
                stream.write(_why_degenerate(labels.dimension(lam, mu), mixed))
