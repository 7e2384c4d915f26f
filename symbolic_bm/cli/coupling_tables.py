"""The tables of coupling coefficients that `values --tensor` writes."""

from collections.abc import Iterable, Iterator
from itertools import product
from typing import NamedTuple, TextIO

from symbolic_bm.algebra.surds import Surd
from symbolic_bm.bases import Basis
from symbolic_bm.cli.output import convention, number_record, write_csv, write_json
from symbolic_bm.derivation.couplings.exact import coefficients
from symbolic_bm.progress import track
from symbolic_bm.tensors import ROUTES, Couplings, Pair, plus, written


class Coefficient(NamedTuple):
    """One row of a table. As in ndsu3lib, 1 is the initial irrep, 2 the tensor, 3 the final one."""

    lambda1: int
    mu1: int
    i: int
    L1: int
    lambda2: int
    mu2: int
    L2: int
    lambda3: int
    mu3: int
    j: int
    L3: int
    value: Surd
    kappa2: int
    rho: int


_LABELS = Coefficient._fields[: Coefficient._fields.index("value")]
_WIDTHS = {"lambda3": 7, "mu3": 4, "rho": 3, "L2": 3, "kappa2": 6, "L1": 7, "i": 3, "L3": 7, "j": 3}


def rows_of(
    initial: Pair, momenta: range, couplings: Couplings, basis: Basis
) -> Iterator[Coefficient]:
    """Every coefficient, in ascending L1: all final irreps then share the work on one L1."""
    for L in track(momenta, "Angular momenta"):
        kets = basis.labels(*initial, L)
        for step, rho in track(couplings.copies, "Final irreps") if kets else ():
            final = plus(initial, step)
            for coupling in couplings.of_copy(step, rho):
                between = *coupling.tensor, coupling.rank, *final
                for final_L in range(abs(L - coupling.rank), L + coupling.rank + 1):
                    if bras := basis.labels(*final, final_L):
                        values = coefficients(initial, L, final_L - L, basis, coupling, kets, bras)
                        for (i, j), value in zip(product(kets, bras), values, strict=True):
                            labels = *initial, i, L, *between, j, final_L
                            yield Coefficient(*labels, value, coupling.kappa, rho)


def _write_table(
    stream: TextIO, rows: Iterable[Coefficient], further: tuple[str, ...], exact: bool
) -> None:
    widths = {name: width for name, width in _WIDTHS.items() if name in (*_LABELS, *further)}
    heading = " ".join(name.rjust(width) for name, width in widths.items())
    heading += f" {'value':>22}" + "   exact" * exact
    stream.write(f"{heading}\n{'-' * len(heading)}\n")
    for row in rows:
        if row.value.signed_square:
            labels = " ".join(f"{getattr(row, name):{width}}" for name, width in widths.items())
            closed = f"   {row.value}" if exact else ""
            stream.write(f"{labels} {float(row.value):#22.15g}{closed}\n")


def _title(initial: Pair, tensor: Pair, basis: Basis) -> str:
    states = f"the {basis.phase} phase" if basis.phase else f"{basis.authors}'s basis"
    label = basis.letters[0] if basis.reflected else "alpha"
    kappa, rho, meaning = "", "", ""
    if tensor not in ROUTES:
        kappa, rho = "kappa2 ", "_rho"
        meaning = "The tensor's states are Draayer's, and rho counts the copies of a final irrep.\n"
    return (
        f"The coupling coefficients <{written(initial)} i L1; {written(tensor)} {kappa}L2||"
        f"(lambda3,mu3) j L3>{rho}\n"
        f"They are in {states}, and i and j are values of {label}. Zeros are left out.\n{meaning}\n"
    )


def write_couplings(
    stream: TextIO,
    initial: Pair,
    momenta: range,
    couplings: Couplings,
    basis: Basis,
    format: str,
    exact: bool,
) -> None:
    rows, tensor = rows_of(initial, momenta, couplings, basis), couplings.tensor
    further = () if tensor in ROUTES else ("kappa2", "rho")
    count = len(_LABELS)
    if format == "csv":
        number, last = str if exact else float, count + 1 + len(further)
        cells = ((*r[:count], number(r.value), basis.name, *r[count + 1 : last]) for r in rows)
        write_csv(stream, (*_LABELS, "value", "basis", *further), cells)
    elif format == "json":
        header = {**convention(basis), "lambda": initial[0], "mu": initial[1], "tensor": tensor}
        records = (
            {name: getattr(row, name) for name in (*_LABELS, *further)}
            | number_record(row.value, exact)
            for row in rows
        )
        write_json(stream, "couplings", header, values=records)
    else:
        stream.write(_title(initial, tensor, basis))
        _write_table(stream, rows, further, exact)
