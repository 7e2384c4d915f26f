"""The formulas of proof.tex, printed from the derivation into the prose of its template."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from symbolic_bm import templating
from symbolic_bm.algebra.polynomials import Poly
from symbolic_bm.algebra.products import Product, factored, ratio
from symbolic_bm.algebra.radicals import Radical
from symbolic_bm.derivation.every_mu import ladder, nine_elements, recurrence, reflection
from symbolic_bm.derivation.every_mu.ladder import HERE, Offset, Origin
from symbolic_bm.derivation.every_mu.recurrence import BETA, LAM, MU, TAU, Band, Factorials, K, L
from symbolic_bm.derivation.paper.matrix_elements import lowering_norm
from symbolic_bm.latex import boxes, lines, markup
from symbolic_bm.latex.page import Page
from symbolic_bm.notation.document import Equation
from symbolic_bm.notation.general import WRITER
from symbolic_bm.notation.tables import offset
from symbolic_bm.notation.tree import Factorial, Node, over, power, times
from symbolic_bm.tensors import Pair

_PAGE = Page(width=500, standalone=True)


def _node(value: Product | Poly) -> Node:
    return WRITER.radical(Radical(value if isinstance(value, Product) else factored(value)))


def _tex(node: Node) -> str:
    return markup.tidy(boxes.box(node).source)


def _product(value: Product | Poly) -> str:
    return _tex(_node(value))


def _factorials(factorials: Factorials) -> str:
    above, below = (
        times(*(power(Factorial(_node(x), "!"), sign * n) for x, n in factorials if sign * n > 0))
        for sign in (1, -1)
    )
    return _tex(over(above, below))


def _slashed(value: Product) -> str:
    """The value on one low line, for a table. Its denominator has one factor at most."""
    above, below = value.numerator(), value.denominator()
    return _product(above) + (f"/({_product(below)})" if below.powers else "")


def _for_both_parities(derive: Callable[[Origin], Product]) -> Product:
    return nine_elements.for_both_parities(lambda beta, tau: [derive(Origin(beta, tau))])[0]


def _quadrupole(k: int, change: int) -> Product:
    """e_k for a change of 2 in K, and d_k for none."""
    return _for_both_parities(lambda origin: ladder.quadrupole_part(k, origin.states(HERE))[change])


def _lines_of_d_0() -> list[str]:
    """d_0 is too long for a line, so its denominator goes to the left side."""
    value = _quadrupole(0, 0)
    head = "(L+1)(2L+3)d_0"
    body = _node(value * ratio([L + 1, 2 * L + 3]))
    return lines.lay_out(Equation((head,), body, "d_0"), _PAGE.width, mark=".").lines


class _Shifts(NamedTuple):
    """One Y of the rules, and how far its n and s exceed those of Y(μ, K, L), in (A) and in (B)."""

    side: int
    y: str
    shifts: list[str]


def _n_and_s_shifts(at: Offset) -> list[str]:
    even, odd = (Origin(beta, 0).states(at).n - Origin(beta, 0).states(HERE).n for beta in (0, 1))
    n = even + BETA * (odd - even)
    return [_product(shift) if shift else "0" for shift in (n, n + at.L)]


def _shifts() -> Iterator[_Shifts]:
    for side, pairs in enumerate(zip(*map(recurrence.relation_uses, (-1, 1)), strict=True)):
        for in_a, in_b in zip(*pairs, strict=True):
            if Offset.of(in_a) != HERE:
                y = f"Y({offset('μ', in_a.mu)},{offset('K', in_a.K)},{'L′' if in_a.L else 'L'})"
                shifts = _n_and_s_shifts(Offset.of(in_a)) + _n_and_s_shifts(Offset.of(in_b))
                yield _Shifts(side, markup.tidy(markup.mathematics(y)), shifts)


def _final_irrep(step: Pair) -> str:
    return markup.tidy(markup.mathematics(f"({offset('λ', step[0])},{offset('μ', step[1])})"))


def render() -> str:
    """The whole of proof.tex."""
    band, origin = Band(MU, K, L, TAU), Origin(0, 0)
    return templating.render(
        "latex/proof.tex",
        title=r"Proof of the quadrupole elements and the vector couplings for every $\mu$",
        page=_PAGE,
        tex=_product,
        norm_factorials=_factorials(band.factorials(LAM)),
        power_of_2=band.power_of_2,
        y_below_0=recurrence.Y_BELOW_K_0,
        rules={step: recurrence.relation(step) for step in (-1, 1)},
        projection_step=nine_elements.projection_step(),
        degree=ladder.degree(MU, K, BETA, TAU),
        highest_parts=lambda tau: ":".join(map(_product, ladder.highest_parts(tau))),
        ladder=ladder,
        leading=partial(origin.leading, at=HERE),
        path_factor=lambda step: _for_both_parities(lambda origin: origin.path_factor(step)),
        shifts=list(_shifts()),
        quadrupole=_quadrupole,
        d_0=_lines_of_d_0(),
        final_irrep=_final_irrep,
        slashed=_slashed,
        kappa=lambda k: ratio(lowering_norm(L, k)),
        intrinsic=partial(reflection.intrinsic, lam=LAM, mu=MU, L=L, K=K),
        reflection=reflection,
        weight=_factorials(reflection.weight(L, K)),
        mu=MU,
        L=L,
    )
