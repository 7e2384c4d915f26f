"""The closed forms as JSON. docs/json.md describes the format."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

from symbolic_bm.algebra.factors import Named
from symbolic_bm.algebra.polynomials import integer_terms
from symbolic_bm.derivation.domains import Domain
from symbolic_bm.derivation.one_mu.fixed_mu import Formula
from symbolic_bm.derivation.paper import orthonormal
from symbolic_bm.derivation.paper.orthonormal import Orthonormalisation, OverlapMatrix
from symbolic_bm.notation import matrices, spelling, tables
from symbolic_bm.notation.expressions import FOR_ELEMENTS, FOR_PROGRAMS
from symbolic_bm.notation.infix import PYTHON
from symbolic_bm.notation.shortest_form import shortest_form
from symbolic_bm.notation.tree import Node
from symbolic_bm.progress import track
from symbolic_bm.tensors import Coupling

Record: TypeAlias = dict[str, object]


def _domain(domain: Domain) -> Record:
    record: Record = {"lowest_L": domain.lowest_L, "reach": domain.reach, "text": str(domain)}
    bounded = domain.least_lam or domain.fixed_L
    return record | {"lowest_lambda": domain.lowest_lam} if bounded else record


def _coupling(coupling: Coupling) -> Record:
    record: Record = {"tensor": coupling.tensor, "step": coupling.step, "rank": coupling.rank}
    return (
        record if coupling.is_simple else record | {"kappa2": coupling.kappa, "rho": coupling.rho}
    )


def formula_records(formulas: Iterable[Formula]) -> Iterator[Record]:
    for formula in formulas:
        expression = PYTHON.write(FOR_ELEMENTS.radical(shortest_form(formula)))
        key = formula.key
        record = {name: getattr(key, name) for name in ("mu", "parity", "k", "i", "j", "at")}
        record |= _coupling(key.coupling) if key.coupling else {}
        record |= {} if key.L is None else {"L": key.L}
        yield record | {"domain": _domain(key.domain), "expression": expression}


def polynomial_records(named: Iterable[Named]) -> Iterator[Record]:
    for item in track(tables.in_order(named), "Writing polynomials"):
        yield {
            "name": item.name.identifier,
            "mu": item.name.subscript[0],
            "expression": PYTHON.write(spelling.by_powers_of_lambda(item)),
            "offset": item.offset,
            "terms": [[*exponents, str(c)] for exponents, c in integer_terms(item.body)],
        }


def _matrix_record(
    overlaps: OverlapMatrix, entries: Iterable[tuple[str, Sequence[int], Node]]
) -> Record:
    return {
        "mu": overlaps.mu,
        "parity": overlaps.parity,
        "domain": _domain(orthonormal.general_domain(overlaps.mu, overlaps.parity)),
        "common": PYTHON.write(matrices.common_factor(overlaps, FOR_PROGRAMS)),
        "entries": [
            {"matrix": matrix, "indices": list(indices), "expression": PYTHON.write(body)}
            for matrix, indices, body in entries
        ],
    }


def overlap_record(overlaps: OverlapMatrix) -> Record:
    entries = track(sorted(overlaps.entries.items()), "Writing overlaps")
    written = (("overlap", at, matrices.overlap(value, FOR_PROGRAMS)) for at, value in entries)
    return _matrix_record(overlaps, written)


def basis_record(steps: Orthonormalisation) -> Record:
    entries = track(steps.entries(), "Writing the basis")
    written = ((name, at, matrices.entry(entry, FOR_PROGRAMS)) for name, at, entry in entries)
    return _matrix_record(steps.overlaps, written)
