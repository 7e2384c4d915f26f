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
from symbolic_bm.notation.expressions import FOR_ELEMENTS, Writer
from symbolic_bm.notation.shortest_form import derived_form, shortest_form
from symbolic_bm.notation.tree import length, walk
from symbolic_bm.progress import track
from symbolic_bm.tensors import Coupling, Pair, written

_UNUSED = "For reference, the further {}"


def offset(variable: str, number: int) -> str:
    return f"{variable}{number:+d}".replace("-", "−") if number else variable


def coupling_head(coupling: Coupling, mu: int | None, ket: str, bra: str) -> str:
    """The coefficient with its three irreps, as in ⟨(λ,0) 0,L; (2,0) 2‖(λ−2,2) 1,L+2⟩.

    `ket` and `bra` are the labels of the initial and the final state. Without `mu`, μ is a symbol.
    A tensor that is not simple has κ before its rank, and ρ as a subscript.
    """
    lam_step, mu_step = coupling.step
    initial_mu, final_mu = ("μ", offset("μ", mu_step)) if mu is None else (mu, mu + mu_step)
    initial = f"(λ,{initial_mu}) {ket}"
    state, copy = f"{coupling.kappa},{coupling.rank}", f"_{{{coupling.rho}}}"
    if coupling.is_simple:
        state, copy = str(coupling.rank), ""
    final = f"({offset('λ', lam_step)},{final_mu}) {bra}"
    return f"⟨{initial}; {written(coupling.tensor)} {state}‖{final}⟩{copy}"


def head(formula: Formula) -> str:
    """The left side of the formula's equation."""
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
        return coupling_head(key.coupling, key.mu, ket, bra)
    if formula.quantity == "be2":
        return f"B(E2;{ket}→{bra})"
    return (
        f"⟨{bra}‖Q‖{ket}⟩"
        if formula.quantity == "reduced"
        else f"⟨{bra}|X_{formula.quantity[1]}|{ket}⟩"
    )


def label(scope: str, mu: int, basis: Basis, *parts: str) -> str:
    return ":".join([basis.name, scope, f"mu{mu}", *parts, *["positive"] * (basis == POSITIVE)])


def tensor_tag(tensor: Pair) -> str:
    """t20 for (2,0). An x parts labels of two digits, so that (1,10) and (11,0) differ."""
    return "t{}{}".format(*tensor) if max(tensor) < 10 else "t{}x{}".format(*tensor)


def scope_of(scope: str, coupling: Coupling) -> str:
    """The start of a label, such as coupling:t20:dm2p2:r2 for (2,0), the step (−2,2) and rank 2."""
    step = "".join(f"{'m' if n < 0 else 'p'}{abs(n)}" for n in coupling.step)
    start = f"{scope}:{tensor_tag(coupling.tensor)}:d{step}:r{coupling.rank}"
    return start if coupling.is_simple else f"{start}:kappa{coupling.kappa}:rho{coupling.rho}"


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
        irreps += f", rank {key.coupling.rank}" * (sum(key.coupling.tensor) > 1)
        if not key.coupling.is_simple:
            irreps += f", $κ_2 = {key.coupling.kappa}$, $ρ = {key.coupling.rho}$"
        irreps += f", $λ ≥ {key.domain.least_lam}$" * (key.domain.least_lam > 0)
    start = f"For {irreps}, $λ−L$ {key.parity}, $k = {key.k}$".replace("= -", "= −")
    if key.L is not None:
        return f"{start} and $L = {key.L}$:"
    if key.at is None:
        return f"{start} and $L ≤ {offset('λ', key.domain.reach)}$:"
    return f"{start} and $L = {offset('λ', key.at)}$:"


def equations(formulas: Sequence[Formula], writer: Writer, scope: str) -> tuple[Equation, ...]:
    """The equations of these formulas, with q_ij0 = q_ji0 as one, under the label of i > j."""
    by_key = {formula.key: formula for formula in formulas}
    shown = []
    for key, formula in by_key.items():
        is_symmetric = key.k == 0 and not key.coupling
        mirror = by_key.get(replace(key, i=key.j, j=key.i)) if is_symmetric else None
        if mirror is None or mirror is formula or derived_form(mirror) != derived_form(formula):
            shown.append(equation(formula, writer, scope))
        elif key.i > key.j:
            heads = head(formula), head(mirror)
            shown.append(replace(equation(formula, writer, scope), heads=heads))
    return tuple(shown)


def shorter_written_out(bodies: Iterable[Radical]) -> set[Named]:
    """The small polynomials that these formulas use too seldom for a name to save any room."""
    uses = Counter(call for body in bodies for part in body.products() for call in part.calls())
    saving: Counter[Named] = Counter()
    for call, count in uses.items():
        # Y_3 and Ỹ_3 are the paper's own names.
        if call.named.body.degrees() == (1, 2) and call.named.name.subscript != (3,):
            bracketed = length(spelling.shortest(Plain(call.poly))) + 2
            saving[call.named] += count * (length(expressions.call(call)) - bracketed)
    for named in saving:
        defined = min(map(length, spelling.definitions(named)))
        saving[named] += length(expressions.call(Call(named))) + defined
    return {named for named, saved in saving.items() if saved > 0}


def display(lead: str, shown: Sequence[Equation]) -> Display:
    if any(node == spelling.X for item in shown for node in walk(item.body)):
        lead += ", with $x = L(L+1)$"
    return Display(f"{lead}:", tuple(shown))


def in_order(named: Iterable[Named]) -> list[Named]:
    return sorted(named, key=lambda item: (item.name.subscript[0], item.name))


def definitions(
    named: Iterable[Named], scope: str, mu: int, basis: Basis, lead: str = "The {}"
) -> list[Display]:
    """One display that defines these polynomials, or none if there are none."""
    shown = tuple(
        Equation(
            (f"{expressions.name(item.name).markup}(λ,L)",),
            spelling.definitions(item)[0],
            label(scope, mu, basis, item.name.identifier.replace("_", "-")),
        )
        for item in track(in_order(named), "Shortest forms")
    )
    plural = "polynomials are" if len(shown) > 1 else "polynomial is"
    return [display(lead.format(plural), shown)] if shown else []


def formula_passages(formulas: Sequence[Formula], keep_names: bool = False) -> list[Passage]:
    """The formulas of one μ, and the polynomials that they name."""
    bodies, derived = (list(map(form, formulas)) for form in (shortest_form, derived_form))
    used, listed = ({n for body in own for n in body.named()} for own in (bodies, derived))
    written_out: set[Named] = set()
    if not keep_names:
        listed -= shorter_written_out(derived)
        written_out = shorter_written_out(bodies) - listed
    writer = replace(FOR_ELEMENTS, written_out=written_out)
    scope, key = formulas[0].quantity, formulas[0].key
    displays = [
        Display(text, equations(list(group), writer, scope))
        for text, group in groupby(formulas, lambda formula: lead(formula.key))
    ]
    own_scope = scope + (f":{tensor_tag(key.coupling.tensor)}" if key.coupling else "")
    needed = definitions(used - written_out, own_scope, key.mu, key.basis)
    return [*displays, *needed, *definitions(listed - used, own_scope, key.mu, key.basis, _UNUSED)]
