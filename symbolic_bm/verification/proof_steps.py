"""The computed steps of proof.tex: identities in λ, μ, K, L and the Y's, once for each parity.

A relation is a list of terms with the sum 0. Every step takes the action of an operator from the
calculus of `paper/substitution.py`, and so cannot see a fault there. The six bosons test that.

The letters are those of proof.tex. The docstring of each function in `STEPS` is the statement that
it checks, and it yields whether that holds in each case.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate
from itertools import product as pairs
from operator import mul

from flint import fmpq

from symbolic_bm.algebra.factors import Factor
from symbolic_bm.algebra.polynomials import Poly, by_powers, coefficient_sign, ring
from symbolic_bm.algebra.products import (
    ONE,
    ZERO,
    Product,
    as_product,
    factored,
    ratio,
    sum_of,
    unfactored,
)
from symbolic_bm.algebra.radicals import Radical
from symbolic_bm.bases import POSITIVE, VERGADOS
from symbolic_bm.derivation.every_mu import ladder, nine_elements, recurrence, reflection
from symbolic_bm.derivation.every_mu.ladder import DOWN, HERE, KS, UP, Offset, Origin
from symbolic_bm.derivation.every_mu.recurrence import BETA, GENERAL_RING, LAM, MU, TAU, K, L, Use
from symbolic_bm.derivation.paper.matrix_elements import lowering_norm, wigner_eckart
from symbolic_bm.tensors import ROUTES, Coupling, Pair
from symbolic_bm.verification.identities import Comparisons

_PARITIES = tuple(pairs((0, 1), (0, 1)))
_RULES = (-1, 1)
_0, _1 = map(GENERAL_RING.constant, (0, 1))
_WITH_T = ring("lambda", "L", "mu", "K", "t")


def _vanishes(terms: Iterable[Product]) -> bool:
    """Whether the terms add up to 0, whatever the values of the Y's."""
    groups: dict[frozenset[tuple[Factor, int]], list[Product]] = defaultdict(list)
    for term in terms:
        ys: dict[Factor, int] = {f: n for f, n in term.powers.items() if isinstance(f, Use)}
        groups[frozenset(ys.items())].append(term / Product(ONE.constant, ys))
    return not any(map(sum_of, groups.values()))


def _proportional(first: list[Product], second: list[Product]) -> bool:
    """Whether two relations differ by one factor, given that their last terms correspond."""
    return _vanishes([*(t / first[-1] for t in first), *(-t / second[-1] for t in second)])


def _twice(
    origin: Origin, first: tuple[Pair, int], second: tuple[Pair, int], start: Offset = HERE
) -> Iterator[Product]:
    """The terms of two T's on u_K, each given by its step and k. A free symbol marks each u."""
    (step, k), (next_step, next_k) = first, second
    for change, a in ladder.vector_part(step, k, origin.states(start)).items():
        between = origin.states(Offset(start.mu + step[1], change, k, start.lam + step[0]))
        for more, b in ladder.vector_part(next_step, next_k, between).items():
            yield a * b * as_product(Use("u", 0, change + more, 0))


def _sum_over_m_is(
    value: Product, origin: Origin, first: Pair, second: Pair, start: Offset = HERE
) -> bool:
    """Whether Σ_k w_k ω_k T_−k T_k u_K is this value times the u_K of the irrep reached."""
    terms = (
        term * ladder.weight(k, L) * ladder.adjoint_factor(k, L)
        for k in KS
        for term in _twice(origin, (first, k), (second, -k), start)
    )
    return _vanishes([*terms, -value * as_product(Use("u", 0, 0, 0))])


def _has_its_rise(origin: Origin, step: Pair, k: int) -> bool:
    """Whether T_k u_K starts with the printed a_k u_{K+Δ}, which is that of β = 0."""
    parts, rise = ladder.vector_part(step, k, origin.states(HERE)), ladder.VECTORS[step].rise
    return max(parts) == rise and parts[rise] == Origin(0, 0).leading(step, k, HERE)


def operators() -> Comparisons:
    """χ and χ′ raise K by 1 at most, the T's commute, and the three sums over m are as stated."""
    sums = {(DOWN, UP): ladder.capelli(MU), (UP, DOWN): ladder.capelli(MU + 2), (UP, UP): -ONE}
    for origin in (Origin(0, 0), Origin(1, 0)):
        for step, k in pairs((UP, DOWN), KS):
            yield _has_its_rise(origin, step, k), (origin, step, k)
        for k in (1, -1):
            exchanged = (-term for term in _twice(origin, (UP, 0), (UP, k)))
            yield _vanishes([*_twice(origin, (UP, k), (UP, 0)), *exchanged]), (origin, k)
        for steps, value in sums.items():
            yield _sum_over_m_is(value, origin, *steps), (origin, steps)


def _commutator(origin: Origin, step: int) -> list[Product]:
    """The terms of ⟨y|T_0 T_k − T_k T_0|y⟩, from (μ − 2, K, L + step) to (μ, K, L)."""
    return [
        origin.path(HERE, between, Offset(-2, 0, step)) * sign
        for K_step in (-1, 1)
        for between, sign in ((Offset(-1, K_step, step), 1), (Offset(-1, K_step, 0), -1))
        if not origin.is_below_beta(between)
    ]


def induction() -> Comparisons:
    """The commutator says S(K) = H H S(K − 2), where S is the right side of a rule."""
    for (beta, tau), step in pairs(_PARITIES, _RULES):
        origin = Origin(beta, tau)
        growth = origin.h(HERE) * origin.h(Offset(-2, 0, step))
        lower = [-term * growth for term in origin.rule(step, Offset(0, -2, 0))]
        left, *right = origin.rule(step)
        common = origin.path_factor(step) / (
            origin.y(Offset(-1, -1, 0)) * origin.y(Offset(-1, -1, step))
        )
        stated = (-common * term for term in (*lower[1:], *right))
        holds = _vanishes([*_commutator(origin, step), *stated])
        yield holds and _vanishes([left, lower[0]]), (beta, tau, step)


def lowest_odd() -> Comparisons:
    """At K = 1 the commutator is the rule."""
    for beta, step in pairs((0, 1), _RULES):
        origin = Origin(beta, 1 - beta, K=_1)
        yield _proportional(_commutator(origin, step), origin.rule(step)), (beta, step)


def lowest_even() -> Comparisons:
    """At K = 0 the three sums over m are moments of r_k, from which four rules follow."""
    origin, lower = Origin(0, 0, K=_0), Offset(-2, 0, 0)
    n, r = ladder.capelli(MU), {k: ladder.moment_node(k) for k in KS}
    x = {
        k: ladder.weight(k, L) * origin.leading(UP, k, lower) ** 2 * origin.norm(Offset(-1, 1, k))
        for k in KS
    }
    for j in (1, -1):
        gaps, rest = {k: sum_of([r[k], -r[j]]) for k in (-j, 0)}, sum_of([n, -r[j]])
        upper = [x[k] * gap * r[k] for k, gap in gaps.items()]
        yield _proportional([-rest * origin.norm(HERE), *upper], origin.rule(-j)), (0, j)
        under = [x[k] * gaps[k] * sum_of([r[k], -rest]) for k in (0, -j)]
        relation = [-rest * r[j] * n * origin.norm(lower), *under]
        yield _proportional(relation, origin.rule(j, Offset(0, 0, -j))), (1, j)


def _normalisation(origin: Origin) -> Iterator[Product]:
    """The terms of Y(μ, μ − 2, L)/Y(μ, μ, L) that Σ χ χ† = Λ gives at K = μ."""
    for k in KS:
        if not origin.is_below_beta(between := Offset(-1, -1, k)):
            square = origin.bracket(between, HERE) ** 2 / origin.norm(between)
            yield ladder.weight(k, L) * square / ladder.capelli(origin.mu) / origin.norm(HERE) ** 2


def highest() -> Comparisons:
    """The normalisation gives Y = 1 at K = μ, if that holds for the lower μ."""

    def known(factor: Factor) -> Product:
        is_highest = isinstance(factor, Use) and factor.mu == factor.K < 0
        return ONE if is_highest else as_product(factor)

    for beta in (0, 1):
        terms = _normalisation(Origin(beta, 1 - beta, _1, _1))
        yield _vanishes([-ONE, *(term.mapped(known) for term in terms)]), (1, beta)
    for beta, tau in _PARITIES:
        origin, below = Origin(beta, tau, K=MU), Offset(0, -2, 0)
        relation = [-term for term in _normalisation(origin)]
        for step in _RULES:
            left, *right = origin.rule(step, below)
            relation += [-ladder.share(step) * term / left * origin.y(below) for term in right]
        holds = _vanishes(term.mapped(known) for term in relation)
        yield holds and sum_of(map(ladder.share, _RULES)) == ONE, (beta, tau)


def projection() -> Comparisons:
    """The step of R is the part of c3 y along the lower of its two states."""
    for beta, tau in _PARITIES:
        origin = Origin(beta, tau)
        part = origin.bracket(HERE, Offset(-1, 1, -1)) / origin.norm(HERE)
        yield origin.in_ys(nine_elements.projection_step()) == part, (beta, tau)


def _element(origin: Origin, k: int, change: int) -> tuple[list[Product], Product]:
    """The terms of q in front of its root, and what stands under it."""
    final = Offset(0, change, k)
    radicand = ratio(lowering_norm(L, k)) * origin.norm(final) / origin.norm(HERE)
    if change < 0:
        return [ladder.quadrupole_part(-k, origin.states(final))[2]], radicand**-1
    own, below = (ladder.quadrupole_part(k, origin.states(Offset(0, n, 0))) for n in (0, -2))
    projections = own[2] * as_product(Use("R", 0, 0, k)), -below[2] * as_product(Use("R", 0, -2, 0))
    return [own[change], *(projections if change == 0 else ())], radicand


def _is_never_negative(value: Product, k: int, change: int, mu_step: int = 0) -> bool:
    """Whether the value is free of Y, and not negative wherever both states exist."""
    variables = nine_elements.from_lowest_labels(k, change, mu_step, POSITIVE)
    sign = 1 if value.constant > 0 else -1
    for factor, power in value.powers.items():
        if isinstance(factor, Use):
            return False
        sign *= coefficient_sign(factor.poly.compose(*variables)) ** abs(power)
    return bool(value) and sign > 0


def _moved_out_of_root(printed: Radical, terms: list[Product], radicand: Product) -> Product:
    """The x for which `printed` is x Σ terms √(radicand/x²), or 0 if it has no such form."""
    front = printed.summands()
    moved = sum_of(term for term in front if term.is_plain()) / terms[0]
    same_front = _vanishes([*front, *(-moved * term for term in terms)])
    return moved if same_front and _vanishes([printed.radicand * moved**2, -radicand]) else ZERO


def elements() -> Comparisons:
    """Q raises K by 2 at most, and each printed element is one term or three, sign included."""
    for (beta, tau), k in pairs(_PARITIES, reflection.KS):
        yield max(ladder.quadrupole_part(k, Origin(beta, tau).states(HERE))) == 2, (beta, tau, k)
    for basis, parities, (k, change) in pairs((POSITIVE, VERGADOS), _PARITIES, nine_elements.STEPS):
        origin = Origin(*parities)
        printed = nine_elements.element(k, change, basis).mapped(origin.in_ys)
        terms, radicand = _element(origin, k, change)
        moved = _moved_out_of_root(printed, terms, radicand * ratio(*wigner_eckart(L, k)))
        sign = (-1) ** (1 + k + abs(change) // 2) if basis.reflected else 1
        holds = _is_never_negative(moved * sign, k, change)
        has_lambda = holds and any(factor.poly.degrees()[0] for factor in moved.powers)
        yield holds and not has_lambda, (basis.name, parities, k, change)


def _degree_in_lambda_and_L(value: Product, origin: Origin) -> Poly:
    """The degree of a product of linear factors and Y's, if each Y has the stated degree δ."""
    total = _0
    for factor, power in value.powers.items():
        if isinstance(factor, Use):
            band, beta = origin.band(Offset.of(factor)), origin.states(Offset.of(factor)).beta
            total += power * ladder.degree(band.mu, band.K, beta, band.tau)
        else:
            total += power * max(factor.poly.degrees()[:2])
    return total


def degrees() -> Comparisons:
    """The three terms of rule (A) have one degree, and the highest parts are as stated."""

    def highest_part(factor: Factor) -> Product:
        return factored(factor.poly - factor.poly.subs({"lambda": 0, "L": 0}))

    for beta, tau in _PARITIES:
        origin = Origin(beta, tau)
        totals = [_degree_in_lambda_and_L(term, origin) for term in origin.rule(-1)]
        found = [origin.in_ys(side).mapped(highest_part) for side in recurrence.relation(-1)]
        stated = map(origin.in_ys, ladder.highest_parts(tau))
        first, *others = (a / b for a, b in zip(found, stated, strict=True))
        yield totals[0] == totals[1] == totals[2] and others == [first, first], (beta, tau)


def projection_times_y() -> Comparisons:
    """The step of R has the degree 0, the factor 2n + 2, and no divisor but Y's."""
    for beta, tau in _PARITIES:
        origin = Origin(beta, tau)
        n, step = origin.states(HERE).n, origin.in_ys(nine_elements.projection_step())
        divisors = (step / factored(2 * n + 2)).denominator().powers
        holds = all(isinstance(factor, Use) for factor in divisors)
        yield holds and _degree_in_lambda_and_L(step, origin).is_zero(), (beta, tau)


def elliott() -> Comparisons:
    """Elliott's relation, with t d/dt − L for its K, does to φ(u_K) what the calculus does."""
    lam, L, mu, K, t = _WITH_T.gens()

    def lifted(value: Product) -> Product:
        return value.mapped(lambda factor: factored(factor.poly.compose(lam, L, mu, K, t, t)))

    def phi(beta: int, k: int, change: int) -> Poly:
        """φ(u_{K+change}) at L + k, over (2t)^(L−K−4) (1 + t²)^(K−6) to leave a polynomial."""
        return (1 - t**2) ** beta * (2 * t) ** (4 + k - change) * (1 + t**2) ** (6 + change - beta)

    def times_K(f: Poly) -> Poly:
        return t * f.derivative("t") - (K + 4) * f + 2 * (K - 6) * t**2 * (f / (1 + t**2))

    for beta, k in pairs((0, 1), reflection.KS):
        image = t * 0
        for change in reflection.CHANGES_IN_K:
            entry = reflection.racah(k, change, L, K) * reflection.intrinsic(
                k, change, lam, mu, L, K
            )
            constant, *rising = by_powers(entry, 3)
            powers = accumulate(rising, lambda f, _: times_K(f), initial=phi(beta, 0, 0))
            total = sum(map(mul, (constant, *rising), powers))
            image += total * t ** (4 + k + change) / t**4
        parts = ladder.quadrupole_part(k, Origin(beta, 0).states(HERE)).items()
        terms = [
            lifted(part) * unfactored(phi((beta + k) % 2, k, change)) for change, part in parts
        ]
        yield not sum_of([-lifted(reflection.scale(k)) * unfactored(image), *terms]), (beta, k)


def transposition() -> Comparisons:
    """Q J = −J Q_λ′ holds for each entry, from (L + k, K + change) to (L, K)."""

    def entry(k: int, change: int, lam: Poly, L: Poly, K: Poly) -> Product:
        scale = reflection.scale(k).mapped(
            lambda f: factored(f.poly.compose(lam, L, MU, K, BETA, TAU))
        )
        sides = reflection.racah(k, change, L, K), reflection.intrinsic(k, change, lam, MU, L, K)
        return scale * ratio(sides)

    for k, change in pairs(reflection.KS, reflection.CHANGES_IN_K):
        weights = reflection.weight(L + k, K + change), reflection.weight(L, K)
        growth = recurrence.factorial_ratio(*weights) * fmpq(2) ** -k * (-1) ** (abs(change) // 2)
        kappa = ratio(lowering_norm(L, k), lowering_norm(L + k, -k))
        back = entry(-k, -change, VERGADOS.reflected_lambda(LAM, MU), L + k, K + change)
        yield growth * kappa * entry(k, change, LAM, L, K) == -back, (k, change)


def _coupling_holds(coupling: Coupling, origin: Origin, k: int, change: int) -> bool:
    """Whether the printed coefficient is the normalised element of T_k, and has no new divisor."""
    final = Offset(coupling.step[1], change, k, coupling.step[0])
    vector = ladder.VECTORS[coupling.step]
    above, below = (final, HERE) if change == vector.rise else (HERE, final)
    term = origin.bracket(final, HERE) / origin.norm(above)
    geometry = ladder.weight(k, L) * ratio([2 * L + 1], [2 * L + 2 * k + 1])
    radicand = geometry / vector.square * origin.norm(above) / origin.norm(below)
    printed = nine_elements.element(k, change, POSITIVE, coupling).mapped(origin.in_ys)
    moved = _moved_out_of_root(printed, [term], radicand)
    divisors = {factor for part in printed.products() for factor in part.denominator().powers}
    are_known = divisors <= {*radicand.powers, *term.denominator().powers}
    return are_known and _is_never_negative(moved, k, change, final.mu)


def vector_couplings() -> Comparisons:
    """Each vector has the stated Δ, a_k and Λ_V, and the printed coefficients follow from those."""
    for tensor in ((1, 0), (0, 1)):
        for step in ROUTES[tensor]:
            coupling, vector = Coupling(tensor, step, 1), ladder.VECTORS[step]
            back, final = (-step[0], -step[1]), Offset(step[1], 0, 0, step[0])
            square = vector.square * vector.adjoint_sign
            for origin in (Origin(0, 0), Origin(1, 0)):
                yield all(_has_its_rise(origin, step, k) for k in KS), (step, origin)
                yield _sum_over_m_is(square, origin, back, step, final), (step, origin)
            elements = list(pairs(KS, (vector.rise, vector.rise - 2)))
            yield set(nine_elements.steps_of(coupling, POSITIVE)) == set(elements), step
            for parities, element in pairs(_PARITIES, elements):
                holds = _coupling_holds(coupling, Origin(*parities), *element)
                yield holds, (step, parities, element)


STEPS = {
    "C1: χ and its adjoint": operators,
    "C2: from K − 2 to K": induction,
    "C3: K = 1": lowest_odd,
    "C4: K = 0": lowest_even,
    "C5: K = μ": highest,
    "C6: R": projection,
    "C7: the nine elements": elements,
    "C8: the degree of Y": degrees,
    "C9: R times Y": projection_times_y,
    "C10: Elliott's relation": elliott,
    "C11: its transpose": transposition,
    "C12: the vector couplings": vector_couplings,
}
