"""The tables of closed forms as documents: q, reduced elements, overlaps and the basis."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from symbolic_bm import labels
from symbolic_bm.algebra.factors import Call, Named, Plain
from symbolic_bm.algebra.radicals import Radical
from symbolic_bm.derivation import basis
from symbolic_bm.derivation.basis import Entry, Orthonormalisation, OverlapMatrix
from symbolic_bm.derivation.formulas import Formula, Key
from symbolic_bm.labels import Phase
from symbolic_bm.notation import expressions, polynomials
from symbolic_bm.notation.document import Block, Display, Document, Equation, Heading, Paragraph
from symbolic_bm.notation.expressions import Writer
from symbolic_bm.notation.tree import Node, Power, Symbol, length, over, power, times, walk
from symbolic_bm.progress import track

_STATES = (
    "The states $|i,L,M⟩$ of the SU(3) irrep $(λ,μ)$ are the Bargmann–Moshinsky states $u_α$,"
    " orthonormalised from the largest $α$ down; $i$ and $j$ are $α$ labels."
)
_OPERATOR = "The quadrupole operator is normalised by $Q·Q+3L·L = 4(λ^2+μ^2+λμ+3λ+3μ)$."
_MEANINGS = {
    "q": "Then $q^{(λ,μ)}_{i,j,k}$ stands for $⟨j,L+k,L|Q_0|i,L,L⟩$.",
    "reduced": "A matrix element of $Q_m$ is the reduced one times $(L M 2 m|L′M′)$, over"
    " $(2L′+1)^{1/2}$; exchanging bra and ket gives the factor $(−1)^{L′−L}$.",
}
_PHASES = {
    "published": "The phase is the published one: the coefficient of $u_i$ in $|i,L,L⟩$ is"
    " positive for the largest $i$ at that $L$, and negative for every other.",
    "positive": "The phase is the positive one: the coefficient of $u_i$ in $|i,L,L⟩$ is positive"
    " for every $i$.",
}
_UNNORMALISED = (
    "The Bargmann–Moshinsky states of the SU(3) irrep $(λ,μ)$ with $M = L$ are"
    " $u_α = c_1^β c_2^{n_0} c_3^{n_1} c_4^{n_2} c_5^α|0⟩$, unnormalised."
    " $F$ is the common factor of their overlaps."
)
_BASIS = (
    "$G_i$ is the determinant of the overlaps with $α ≥ i$. The orthonormal states are"
    " $z_i = ∑_α A_{i,α}u_α$, with $A_{i,α} = Ā_{i,α}(G_iG_{i+1})^{−1/2}$, and in turn"
    " $u_α = ∑_i Ã_{i,α}z_i$. The entries $A_{i,α}$ with $α < i$ and $Ã_{i,α}$ with $α > i$ vanish."
)
_TITLES = {
    "q": "Matrix elements of $Q_0$",
    "reduced": "Reduced matrix elements of $Q$",
    "overlap": "Overlaps of the Bargmann–Moshinsky states",
    "basis": "The orthonormalised Bargmann–Moshinsky basis",
}
_COMMON = Symbol("F", "F")
_MATRICES = {"gram_minors": "G", "a_bar": "Ā", "a": "A", "a_tilde": "Ã"}


def conventions(quantity: str, phase: Phase) -> Paragraph:
    if quantity == "overlap":
        return Paragraph(_UNNORMALISED)
    if quantity == "basis":
        return Paragraph(f"{_UNNORMALISED} {_BASIS} {_PHASES[phase]}".replace("|i,L,L⟩", "z_i"))
    zeros = "Elements with $|i−j| > 1$ vanish."
    return Paragraph(f"{_STATES} {_PHASES[phase]} {_OPERATOR} {_MEANINGS[quantity]} {zeros}")


def _offset(variable: str, number: int) -> str:
    return f"{variable}{number:+d}".replace("-", "−") if number else variable


def _head(formula: Formula) -> str:
    key = formula.key
    if formula.quantity == "q":
        return f"q^{{(λ,{key.mu})}}_{{{key.i},{key.j},{key.k}}}"
    variable, start = ("L", 0) if key.at is None else ("λ", key.at)
    return f"⟨{key.j},{_offset(variable, start + key.k)}‖Q‖{key.i},{_offset(variable, start)}⟩"


def _label(scope: str, mu: int, phase: Phase, *parts: str) -> str:
    return ":".join(["bm", scope, f"mu{mu}", *parts, *["positive"] * (phase == "positive")])


def equation(formula: Formula, writer: Writer, scope: str) -> Equation:
    key, domain = formula.key, formula.key.domain
    parts = [key.parity, f"k{key.k}", f"i{key.i}", f"j{key.j}"]
    condition = f"L ≥ {domain.lowest_L}"
    if key.at is not None:
        parts.append(f"at{key.at}")
        condition = f"λ ≥ {max(domain.lowest_lam, 0)}"
    label = _label(scope, key.mu, formula.phase, *parts)
    return Equation((_head(formula),), writer.radical(formula.radical), label, condition)


def lead(key: Key) -> str:
    start = f"For $μ = {key.mu}$, $λ−L$ {key.parity}, $k = {key.k}$"
    if key.at is None:
        return f"{start} and $L ≤ {_offset('λ', key.domain.reach)}$:"
    return f"{start} and $L = {_offset('λ', key.at)}$:"


def equations(formulas: Sequence[Formula], writer: Writer, scope: str) -> tuple[Equation, ...]:
    """With q_ij0 = q_ji0 as one equation, under the label of i > j."""
    by_key = {formula.key: formula for formula in formulas}
    written = []
    for key, formula in by_key.items():
        mirror = by_key.get(replace(key, i=key.j, j=key.i)) if key.k == 0 else None
        if mirror is None or mirror is formula or mirror.radical != formula.radical:
            written.append(equation(formula, writer, scope))
        elif key.i > key.j:
            heads = _head(formula), _head(mirror)
            written.append(replace(equation(formula, writer, scope), heads=heads))
    return tuple(written)


def _shorter_written_out(bodies: Iterable[Radical]) -> set[Named]:
    uses = Counter(call for body in bodies for part in body.products() for call in part.calls())
    saving: Counter[Named] = Counter()
    for call, count in uses.items():
        # Y_3 and Ỹ_3 are the paper's own names.
        if call.named.body.degrees() == (1, 2) and call.named.name.subscript != (3,):
            bracketed = length(polynomials.shortest(Plain(call.poly))) + 2
            saving[call.named] += count * (length(expressions.call(call)) - bracketed)
    return {
        named
        for named, saved in saving.items()
        if saved + length(expressions.call(Call(named))) + length(polynomials.definition(named)) > 0
    }


def _abbreviation(displays: Iterable[Display]) -> list[Block]:
    bodies = (item.body for display in displays for item in display.equations)
    used = any(node == polynomials.X for body in bodies for node in walk(body))
    return [Paragraph("Here $x = L(L+1)$.")] * used


def in_order(named: Iterable[Named]) -> list[Named]:
    return sorted(named, key=lambda item: (item.name.subscript[0], item.name))


def definitions(named: Iterable[Named], scope: str, phase: Phase) -> list[Display]:
    written = tuple(
        Equation(
            (f"{expressions.name(item.name).markup}(λ,L)",),
            polynomials.definition(item),
            _label(scope, item.name.subscript[0], phase, item.name.identifier.replace("_", "-")),
        )
        for item in track(in_order(named), "Shortest forms")
    )
    plural = "polynomials are" if len(written) > 1 else "polynomial is"
    return [Display(f"The {plural}", written)] if written else []


def formula_blocks(formulas: Sequence[Formula], keep_names: bool = False) -> list[Block]:
    """The formulas of one μ, and the polynomials that they name."""
    bodies = [formula.radical for formula in formulas]
    writer = Writer(written_out=() if keep_names else _shorter_written_out(bodies))
    scope, phase = formulas[0].quantity, formulas[0].phase
    displays = [
        Display(text, equations(list(group), writer, scope))
        for text, group in groupby(formulas, lambda formula: lead(formula.key))
    ]
    named = {item for body in bodies for item in body.named()} - set(writer.written_out)
    displays += definitions(named, scope, phase)
    return [*displays, *_abbreviation(displays)]


def common_factor(overlaps: OverlapMatrix, writer: Writer) -> Node:
    above, below = writer.sides(overlaps.common)
    single, *double, last = basis.base_norm_arguments(overlaps.mu, overlaps.parity)
    factorials = [expressions.factorial(single, "!")]
    factorials += [expressions.factorial(argument, "!!") for argument in double]
    return over(times(above, *factorials), times(below, expressions.factorial(last, "!!")))


def entry(item: Entry, writer: Writer) -> Node:
    whole, half = divmod(item.half_powers, 2)
    common = Power(_COMMON, f"{item.half_powers}/2") if half else power(_COMMON, whole)
    return writer.radical(item.radical, common)


def _matrix_display(
    overlaps: OverlapMatrix, scope: str, phase: Phase, rows: Iterable[tuple[str, str, Node]]
) -> Display:
    mu, parity = overlaps.mu, overlaps.parity
    reach = _offset("λ", basis.general_domain(mu, parity).reach)
    written = [
        Equation((head,), body, _label(scope, mu, phase, parity, part))
        for head, part, body in (("F", "F", common_factor(overlaps, Writer())), *rows)
    ]
    return Display(f"For $μ = {mu}$, $λ−L$ {parity} and ${mu} ≤ L ≤ {reach}$:", tuple(written))


def overlap_blocks(matrices: Sequence[OverlapMatrix]) -> list[Block]:
    def rows(overlaps: OverlapMatrix) -> Iterator[tuple[str, str, Node]]:
        for (bra, ket), value in track(sorted(overlaps.entries.items()), "Shortest forms"):
            if bra >= ket or (ket, bra) not in overlaps.entries:
                body = entry(Entry(Radical(value), 2), Writer())
                yield f"⟨u_{{{bra}}}|u_{{{ket}}}⟩", f"i{bra}:j{ket}", body

    displays = [_matrix_display(item, "overlap", "published", rows(item)) for item in matrices]
    return [*displays, *_abbreviation(displays)]


def basis_blocks(bases: Sequence[Orthonormalisation]) -> list[Block]:
    bodies = [item.radical for steps in bases for _, _, item in steps.entries()]
    writer = Writer(written_out=_shorter_written_out(bodies))

    def rows(steps: Orthonormalisation) -> Iterator[tuple[str, str, Node]]:
        for matrix, indices, item in track(steps.entries(), "Shortest forms"):
            subscript = ",".join(map(str, indices))
            part = "-".join([*matrix.split("_"), *map(str, indices)])
            yield f"{_MATRICES[matrix]}_{{{subscript}}}", part, entry(item, writer)

    displays = [_matrix_display(b.overlaps, "basis", b.phase, rows(b)) for b in bases]
    named = {item for body in bodies for item in body.named()} - set(writer.written_out)
    displays += definitions(named, "basis", bases[0].phase)
    return [*displays, *_abbreviation(displays)]


def document(quantity: str, phase: Phase, sections: dict[int, list[Block]]) -> Document:
    blocks: list[Block] = [conventions(quantity, phase)]
    for mu, section in sections.items():
        blocks += [Heading(f"$μ = {mu}$")] * (len(sections) > 1)
        blocks += section or [Paragraph(f"For $μ = {mu}$ every such element vanishes.")]
    return Document(f"{_TITLES[quantity]} for $μ = {labels.listing(sections)}$", tuple(blocks))
