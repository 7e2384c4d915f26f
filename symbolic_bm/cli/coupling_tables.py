"""`values --tensor`."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TextIO

from symbolic_bm.algebra.surds import Surd
from symbolic_bm.bases import Basis
from symbolic_bm.cli.output import convention, number_record, write_csv, write_json
from symbolic_bm.derivation import numbers
from symbolic_bm.progress import track
from symbolic_bm.tensors import Coupling, final_irrep, written


class Coefficient(NamedTuple):
    """Under ndsu3lib's numbering: 1 is the initial irrep, 2 the tensor and 3 the final irrep."""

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


def coefficients(
    lam: int, mu: int, momenta: range, couplings: Sequence[Coupling], basis: Basis
) -> Iterator[Coefficient]:
    """By L1, since that is what the blocks of every final irrep share."""
    for L in track(momenta, "Angular momenta"):
        for coupling in couplings:
            between = *coupling.tensor, coupling.rank, *final_irrep(lam, mu, coupling)
            for element in numbers.elements(lam, mu, L, coupling.ks, basis, coupling):
                value = numbers.coupling(lam, mu, element, basis, coupling)
                yield Coefficient(lam, mu, element.i, L, *between, element.j, L + element.k, value)


def _write_table(stream: TextIO, rows: Iterable[Coefficient], exact: bool) -> None:
    widths = {"lambda3": 7, "mu3": 4, "L2": 3, "L1": 7, "i": 3, "L3": 7, "j": 3}
    heading = " ".join(name.rjust(width) for name, width in widths.items())
    heading += f" {'value':>22}" + "   exact" * exact
    stream.write(f"{heading}\n{'-' * len(heading)}\n")
    for row in rows:
        if row.value.signed_square:
            labels = " ".join(f"{getattr(row, name):{width}}" for name, width in widths.items())
            closed = f"   {row.value}" if exact else ""
            stream.write(f"{labels} {float(row.value):#22.15g}{closed}\n")


def write_couplings(
    stream: TextIO,
    lam: int,
    mu: int,
    momenta: range,
    couplings: Sequence[Coupling],
    basis: Basis,
    format: str,
    exact: bool,
) -> None:
    rows, tensor = coefficients(lam, mu, momenta, couplings, basis), couplings[0].tensor
    if format == "csv":
        cells = ((*row[:-1], row.value if exact else float(row.value), basis.name) for row in rows)
        write_csv(stream, (*Coefficient._fields, "basis"), cells)
    elif format == "json":
        header = {**convention(basis), "lambda": lam, "mu": mu, "tensor": tensor}
        records = (row._asdict() | number_record(row.value, exact) for row in rows)
        write_json(stream, "couplings", header, values=records)
    else:
        states = f"the {basis.phase} phase" if basis.phase else f"{basis.authors}'s basis"
        label = basis.letters[0] if basis.reflected else "alpha"
        first, second = written((lam, mu)), written(tensor)
        stream.write(
            f"The coupling coefficients <{first} i L1; {second} L2||(lambda3,mu3) j L3>\n"
            f"They are in {states}, and i and j are values of {label}. Zeros are left out.\n\n"
        )
        _write_table(stream, rows, exact)
