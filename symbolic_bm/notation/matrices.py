"""The tables of overlaps and of the orthonormalised basis."""

from collections.abc import Iterable, Iterator, Sequence

from symbolic_bm.algebra.products import Product
from symbolic_bm.algebra.radicals import Radical
from symbolic_bm.bases import BY_PHASE
from symbolic_bm.derivation.paper import orthonormal
from symbolic_bm.derivation.paper.orthonormal import Entry, Orthonormalisation, OverlapMatrix
from symbolic_bm.labels import Phase
from symbolic_bm.notation import expressions
from symbolic_bm.notation.document import Display, Equation, Passage
from symbolic_bm.notation.expressions import Writer
from symbolic_bm.notation.tables import definitions, display, label, offset, shorter_written_out
from symbolic_bm.notation.tree import Node, Power, Symbol, over, power, times
from symbolic_bm.progress import track

_COMMON = Symbol("F", "F")
_MATRICES = {"G": "G", "A_bar": "Ā", "A": "A", "A_tilde": "Ã"}


def common_factor(overlaps: OverlapMatrix, writer: Writer) -> Node:
    rest, (single, *double, last) = orthonormal.shortest_common(overlaps)
    above, below = writer.sides(rest)
    factorials = [expressions.factorial(single, "!")]
    factorials += [expressions.factorial(argument, "!!") for argument in double]
    return over(times(above, *factorials), times(below, expressions.factorial(last, "!!")))


def entry(item: Entry, writer: Writer) -> Node:
    exponent, half = divmod(item.half_powers, 2)
    common = Power(_COMMON, f"{item.half_powers}/2") if half else power(_COMMON, exponent)
    return writer.radical(item.radical, common)


def overlap(value: Product, writer: Writer) -> Node:
    return entry(Entry(Radical(value), half_powers=2), writer)


def _matrix_display(
    overlaps: OverlapMatrix, scope: str, phase: Phase, rows: Iterable[tuple[str, str, Node]]
) -> Display:
    mu, parity = overlaps.mu, overlaps.parity
    reach = offset("λ", orthonormal.general_domain(mu, parity).reach)
    written = [
        Equation((head,), body, label(scope, mu, BY_PHASE[phase], parity, part))
        for head, part, body in (("F", "F", common_factor(overlaps, Writer())), *rows)
    ]
    return display(f"For $μ = {mu}$, $λ−L$ {parity} and ${mu} ≤ L ≤ {reach}$", written)


def overlap_passages(matrices: Sequence[OverlapMatrix]) -> list[Passage]:
    def rows(overlaps: OverlapMatrix) -> Iterator[tuple[str, str, Node]]:
        for (bra, ket), value in track(sorted(overlaps.entries.items()), "Shortest forms"):
            if bra >= ket:
                body = overlap(value, Writer())
                yield f"⟨u_{{{bra}}}|u_{{{ket}}}⟩", f"i{bra}:j{ket}", body

    return [_matrix_display(item, "overlap", "published", rows(item)) for item in matrices]


def basis_passages(bases: Sequence[Orthonormalisation]) -> list[Passage]:
    bodies = [item.radical for steps in bases for _, _, item in steps.entries()]
    writer = Writer(written_out=shorter_written_out(bodies))

    def rows(steps: Orthonormalisation) -> Iterator[tuple[str, str, Node]]:
        for matrix, indices, item in track(steps.entries(), "Shortest forms"):
            subscript = ",".join(map(str, indices))
            part = "-".join([*matrix.split("_"), *map(str, indices)])
            yield f"{_MATRICES[matrix]}_{{{subscript}}}", part, entry(item, writer)

    displays = [_matrix_display(b.overlaps, "basis", b.phase, rows(b)) for b in bases]
    named = {item for body in bodies for item in body.named()} - set(writer.written_out)
    return [*displays, *definitions(named, "basis", bases[0].overlaps.mu, BY_PHASE[bases[0].phase])]
