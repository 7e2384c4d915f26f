"""The commands `formulas` and `general`, which write the closed forms."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

import click

from symbolic_bm import inputs, labels
from symbolic_bm.bases import BY_PHASE, Basis
from symbolic_bm.cli import options
from symbolic_bm.cli.output import convention, destination, write_document, write_json
from symbolic_bm.errors import InputError
from symbolic_bm.labels import Parity, Phase, Quantity
from symbolic_bm.latex.page import Page
from symbolic_bm.tensors import VECTOR_STEPS, Pair

if TYPE_CHECKING:
    from symbolic_bm.derivation.keys import Key


_LANGUAGES = ("python", "c", "fortran")


def _chosen_keys(mus: list[int], coupling: dict[str, Any], **wanted: Any) -> "dict[int, list[Key]]":
    """The keys of the formulas asked for, by μ. Of several μ, one that has none is passed over."""
    from symbolic_bm.api.selection import checked_closed_tensor, checked_couplings, checked_keys

    if coupling:
        checked_closed_tensor(mus[-1], coupling["tensor"])
    chosen = {}
    for mu in mus:
        try:
            couplings = list(checked_couplings(None, mu, **coupling)) if coupling else None
            chosen[mu] = checked_keys(mu, couplings=couplings, **wanted)
        except InputError:
            if mu == mus[-1] and not chosen:
                raise
    return chosen


def _write_elements(
    stream: TextIO,
    chosen: "dict[int, list[Key]]",
    quantity: Quantity,
    basis: Basis,
    tensor: Pair | None,
    format: str,
    page: Page | None,
) -> None:
    from symbolic_bm.derivation.one_mu import fixed_mu
    from symbolic_bm.notation import conventions, data, tables
    from symbolic_bm.notation.shortest_form import polynomials_of

    found = {mu: fixed_mu.table(quantity, keys) for mu, keys in chosen.items()}
    every = [formula for table in found.values() for formula in table]
    if format in _LANGUAGES:
        from symbolic_bm.codegen import functions

        if not every:
            raise InputError("every such element vanishes, so there is no function to write")
        stream.write(functions.render(format, every))
    elif format == "json":
        write_json(
            stream,
            "formulas",
            {"quantity": quantity, **convention(basis), "mu": list(found)}
            | ({"tensor": tensor} if tensor else {}),
            polynomials=data.polynomial_records(polynomials_of(every)),
            formulas=data.formula_records(every),
        )
    else:
        sections = {mu: tables.formula_passages(own) if own else [] for mu, own in found.items()}
        write_document(stream, conventions.document(quantity, basis, sections, tensor), page)


def _write_matrices(
    stream: TextIO,
    parities: dict[int, list[Parity]],
    quantity: str,
    phase: Phase,
    as_json: bool,
    page: Page | None,
) -> None:
    from symbolic_bm.derivation.paper import orthonormal
    from symbolic_bm.notation import conventions, data, matrices

    header = {"quantity": quantity, "phase": phase, "mu": list(parities)}
    if quantity == "overlap":
        overlaps = {
            mu: [orthonormal.overlap_matrix(mu, p) for p in own] for mu, own in parities.items()
        }
        if as_json:
            records = (data.overlap_record(item) for own in overlaps.values() for item in own)
            return write_json(stream, "formulas", header, polynomials=(), matrices=records)
        sections = {mu: matrices.overlap_passages(own) for mu, own in overlaps.items()}
    else:
        bases = {
            mu: [orthonormal.orthonormalisation(mu, p, phase) for p in own]
            for mu, own in parities.items()
        }
        if as_json:
            every = [steps for own in bases.values() for steps in own]
            named = {n for steps in every for *_, e in steps.entries() for n in e.radical.named()}
            polynomials, records = (
                data.polynomial_records(named),
                (data.basis_record(s) for s in every),
            )
            return write_json(stream, "formulas", header, polynomials=polynomials, matrices=records)
        sections = {mu: matrices.basis_passages(own) for mu, own in bases.items()}
    return write_document(stream, conventions.document(quantity, BY_PHASE[phase], sections), page)


@click.command()
@options.mu(inputs.MAX_MU_FORMULAS, "closed forms")
@options.choice("--quantity", (*labels.QUANTITIES, "overlap", "basis"))
@click.option("-i", type=options.Integer(), help="Only this initial state.")
@click.option("-j", type=options.Integer(), help="Only this final state.")
@click.option("-k", type=options.Integer(), help="Only this step in L.")
@click.option(
    "--parity", type=click.Choice(labels.PARITIES), help="Only this parity of lambda - L."
)
@click.option("--at", type=options.Integer(), metavar="D", help="Only the row L = lambda + D.")
@click.option(
    "-L", "L", type=options.Integer(), help="Only this initial L, as a formula in lambda."
)
@options.coupling
@options.basis
@options.phase
@options.choice("--format", ("text", "latex", "json", *_LANGUAGES))
@options.latex
@options.output
def formulas(
    mus: list[int],
    quantity: str,
    parity: Parity | None,
    basis: str,
    phase: Phase | None,
    output: Path | None,
    **rest: Any,
) -> None:
    """Closed forms in lambda and L, for given mu."""
    coupling = options.coupling_labels(rest)
    tensor = coupling.get("tensor")
    wanted = {name: rest.pop(name) for name in ("i", "j", "k", "at", "L")}
    page, format = options.page(**rest), rest["format"]
    chosen_basis = inputs.checked_formula_basis(basis, phase)
    if format in _LANGUAGES and not tensor:
        inputs.require_code(mus[-1], quantity)
    if quantity in labels.STEPS:
        element = "coupling" if tensor else inputs.one_of("quantity", quantity, labels.QUANTITIES)
        chosen = _chosen_keys(
            mus, coupling, parity=parity, basis=chosen_basis, quantity=element, **wanted
        )
        if format in _LANGUAGES:
            highest = max(max(key.mu, key.final_mu) for keys in chosen.values() for key in keys)
            inputs.require_code(highest, element)
        with destination(output) as stream:
            _write_elements(stream, chosen, element, chosen_basis, tensor, format, page)
        return
    if any(value is not None for value in wanted.values()):
        raise InputError(
            f"-i, -j, -k, -L and --at choose among elements, not within the {quantity}"
        )
    if chosen_basis.phase is None:
        raise InputError(f"--quantity {quantity} is a step on the way to the basis bm, not {basis}")
    if quantity == "basis":
        inputs.require_basis_matrices(mus[-1])
    if parity:
        inputs.require_parity(mus[-1], parity)
    asked = [parity] if parity else labels.PARITIES
    parities = {mu: [p for p in asked if labels.general_alphas(mu, p)] for mu in mus}
    parities = {mu: own for mu, own in parities.items() if own}
    with destination(output) as stream:
        _write_matrices(stream, parities, quantity, chosen_basis.phase, format == "json", page)


@click.command()
@options.tensor
@options.basis
@options.choice("--format", ("text", "latex"))
@options.latex
@options.output
def general(tensor: Pair | None, basis: str, output: Path | None, **layout: Any) -> None:
    """Closed forms with mu as a symbol too."""
    page, chosen = options.page(**layout), inputs.checked_formula_basis(basis)
    from symbolic_bm.api.selection import checked_tensor

    if tensor and checked_tensor(tensor) not in VECTOR_STEPS:
        raise InputError(
            "general has the vectors 1,0 and 0,1; for the tensor {0},{1} use"
            " formulas --mu M --tensor {0},{1}".format(*tensor)
        )
    with destination(output) as stream:
        from symbolic_bm.notation.general import document, of_vector

        write_document(stream, of_vector(tensor, chosen) if tensor else document(chosen), page)
