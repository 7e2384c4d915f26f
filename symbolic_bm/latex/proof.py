"""The formulas of proof.tex, printed from the derivation into the prose of its template."""

from functools import partial

from symbolic_bm import templating
from symbolic_bm.algebra.polynomials import Poly
from symbolic_bm.algebra.products import Product, factored, ratio
from symbolic_bm.algebra.radicals import Radical
from symbolic_bm.derivation.every_mu import ladder, nine_elements, recurrence, reflection
from symbolic_bm.derivation.every_mu.ladder import HERE, Origin
from symbolic_bm.derivation.every_mu.recurrence import BETA, LAM, MU, TAU, Band, Factorials, K, L
from symbolic_bm.derivation.paper.matrix_elements import lowering_norm
from symbolic_bm.latex import boxes, markup
from symbolic_bm.latex.page import Page
from symbolic_bm.notation.general import WRITER
from symbolic_bm.notation.tree import Factorial, Node, over, power, times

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


def _path_factor(step: int) -> Product:
    return nine_elements.for_both_parities(lambda *at: [Origin(*at).path_factor(step)])[0]


def render() -> str:
    band, origin = Band(MU, K, L, TAU), Origin(0, 0)
    return templating.render(
        "latex/proof.tex",
        title=r"Proof of the quadrupole matrix elements for every $\mu$",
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
        path_factor=_path_factor,
        kappa=lambda k: ratio(lowering_norm(L, k)),
        intrinsic=partial(reflection.intrinsic, lam=LAM, mu=MU, L=L, K=K),
        reflection=reflection,
        weight=_factorials(reflection.weight(L, K)),
        mu=MU,
        L=L,
    )
