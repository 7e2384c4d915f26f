"""The tables of q and of the reduced elements, and the polynomials that they name."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby

from symbolic_bm.algebra.factors import Call, Named, Plain
from symbolic_bm.algebra.radicals import Radical
from symbolic_bm.bases import POSITIVE, Basis
from symbolic_bm.derivation.keys import Key
from symbolic_bm.derivation.one_mu.fixed_mu import Formula
from symbolic_bm.notation import expressions, spelling
from symbolic_bm.notation.document import Display, Equation, Passage
from symbolic_bm.notation.expressions import Writer
from symbolic_bm.notation.shortest_form import shortest_form
from symbolic_bm.notation.tree import length, walk
from symbolic_bm.progress import track
from symbolic_bm.tensors import Coupling


def offset(variable: str, number: int) -> str:
    return f"{variable}{number:+d}".replace("-", "−") if number else variable


def head(formula: Formula) -> str:
    key = formula.key
    if formula.quantity == "q":
        argument = "" if key.L is None else f"({key.L})"
        return f"q^{{(λ,{key.mu})}}_{{{key.i},{key.j},{key.k}}}{argument}"
    variable, start = ("L", 0) if key.at is None else ("λ", key.at)
    ket, bra = (
        f"{label},{offset(variable, start + k) if key.L is None else key.L + k}"
        for label, k in ((key.i, 0), (key.j, key.k))
    )
    if key.coupling:
        return f"⟨{ket};{key.coupling.rank}‖{bra}⟩"
    if formula.quantity == "be2":
        return f"B(E2;{ket}→{bra})"
    return (
        f"⟨{bra}‖Q‖{ket}⟩"
        if formula.quantity == "reduced"
        else f"⟨{bra}|X_{formula.quantity[1]}|{ket}⟩"
    )


def label(scope: str, mu: int, basis: Basis, *parts: str) -> str:
    return ":".join([basis.name, scope, f"mu{mu}", *parts, *["positive"] * (basis == POSITIVE)])


def scope_of(scope: str, coupling: Coupling) -> str:
    """As in coupling:t20:dm2p2:r2, for the tensor (2,0), the step (−2,2) and rank 2."""
    step = "".join(f"{'m' if n < 0 else 'p'}{abs(n)}" for n in coupling.step)
    return f"{scope}:t{coupling.tensor[0]}{coupling.tensor[1]}:d{step}:r{coupling.rank}"


def formula_label(key: Key, scope: str) -> str:
    scope = scope_of(scope, key.coupling) if key.coupling else scope
    parts = {"k": key.k, "i": key.i, "j": key.j, "at": key.at, "L": key.L}
    given = (f"{name}{number}" for name, number in parts.items() if number is not None)
    return label(scope, key.mu, key.basis, key.parity, *given)


def equation(formula: Formula, writer: Writer, scope: str) -> Equation:
    key, domain = formula.key, formula.key.domain
    in_lambda_alone = domain.band_end or domain.fixed_L
    condition = f"λ ≥ {domain.lowest_lam}" if in_lambda_alone else f"L ≥ {domain.lowest_L}"
    body = writer.radical(shortest_form(formula))
    return Equation((head(formula),), body, formula_label(key, scope), condition)


def lead(key: Key) -> str:
    irreps = f"$μ = {key.mu}$"
    if key.coupling:
        irreps = f"$(λ,{key.mu}) → ({offset('λ', key.step[0])},{key.final_mu})$"
        irreps += f", rank {key.coupling.rank}" * (len(key.coupling.route) > 1)
        irreps += f", $λ ≥ {key.domain.least_lam}$" * (key.domain.least_lam > 0)
    start = f"For {irreps}, $λ−L$ {key.parity}, $k = {key.k}$".replace("= -", "= −")
    if key.L is not None:
        return f"{start} and $L = {key.L}$:"
    if key.at is None:
        return f"{start} and $L ≤ {offset('λ', key.domain.reach)}$:"
    return f"{start} and $L = {offset('λ', key.at)}$:"


def equations(formulas: Sequence[Formula], writer: Writer, scope: str) -> tuple[Equation, ...]:
    """With q_ij0 = q_ji0 as one equation, under the label of i > j."""
    by_key = {formula.key: formula for formula in formulas}
    written = []
    for key, formula in by_key.items():
        is_symmetric = key.k == 0 and not key.coupling
        mirror = by_key.get(replace(key, i=key.j, j=key.i)) if is_symmetric else None
        if mirror is None or mirror is formula or shortest_form(mirror) != shortest_form(formula):
            written.append(equation(formula, writer, scope))
        elif key.i > key.j:
            heads = head(formula), head(mirror)
            written.append(replace(equation(formula, writer, scope), heads=heads))
    return tuple(written)


def shorter_written_out(bodies: Iterable[Radical]) -> set[Named]:
    uses = Counter(call for body in bodies for part in body.products() for call in part.calls())
    saving: Counter[Named] = Counter()
    for call, count in uses.items():
        # Y_3 and Ỹ_3 are the paper's own names.
        if call.named.body.degrees() == (1, 2) and call.named.name.subscript != (3,):
            bracketed = length(spelling.shortest(Plain(call.poly))) + 2
            saving[call.named] += count * (length(expressions.call(call)) - bracketed)
    return {
        named
        for named, saved in saving.items()
        if saved + length(expressions.call(Call(named))) + length(spelling.definition(named)) > 0
    }


def display(lead: str, written: Sequence[Equation]) -> Display:
    if any(node == spelling.X for item in written for node in walk(item.body)):
        lead += ", with $x = L(L+1)$"
    return Display(f"{lead}:", tuple(written))


def in_order(named: Iterable[Named]) -> list[Named]:
    return sorted(named, key=lambda item: (item.name.subscript[0], item.name))


def definitions(named: Iterable[Named], scope: str, mu: int, basis: Basis) -> list[Display]:
    written = tuple(
        Equation(
            (f"{expressions.name(item.name).markup}(λ,L)",),
            spelling.definition(item),
            label(scope, mu, basis, item.name.identifier.replace("_", "-")),
        )
        for item in track(in_order(named), "Shortest forms")
    )
    plural = "polynomials are" if len(written) > 1 else "polynomial is"
    return [display(f"The {plural}", written)] if written else []


def formula_passages(formulas: Sequence[Formula], keep_names: bool = False) -> list[Passage]:
    """The formulas of one μ, and the polynomials that they name."""
    bodies = [shortest_form(formula) for formula in formulas]
    writer = Writer(written_out=() if keep_names else shorter_written_out(bodies))
    scope, key = formulas[0].quantity, formulas[0].key
    displays = [
        Display(text, equations(list(group), writer, scope))
        for text, group in groupby(formulas, lambda formula: lead(formula.key))
    ]
    named = {item for body in bodies for item in body.named()} - set(writer.written_out)
    tensor = ":t{}{}".format(*key.coupling.tensor) if key.coupling else ""
    return [*displays, *definitions(named, scope + tensor, key.mu, key.basis)]
