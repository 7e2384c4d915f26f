"""The computed steps of proof.tex: identities in λ, μ, K, L and the Y's, once for each parity.

A relation is a list of terms with the sum 0.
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
    Product,
    as_product,
    factored,
    ratio,
    sum_of,
    unfactored,
)
from symbolic_bm.bases import POSITIVE, VERGADOS
from symbolic_bm.derivation.every_mu import ladder, nine_elements, recurrence, reflection
from symbolic_bm.derivation.every_mu.ladder import HERE, KS, Offset, Origin
from symbolic_bm.derivation.every_mu.recurrence import BETA, GENERAL_RING, LAM, MU, TAU, K, L, Use
from symbolic_bm.derivation.paper.matrix_elements import lowering_norm, wigner_eckart
from symbolic_bm.verification.identities import Comparisons

_PARITIES = tuple(pairs((0, 1), (0, 1)))
_RULES = (-1, 1)
_0, _1 = map(GENERAL_RING.constant, (0, 1))
_WITH_T = ring("lambda", "L", "mu", "K", "t")


def _vanishes(terms: Iterable[Product]) -> bool:
    """Whatever the values of the Y's."""
    groups: dict[frozenset[tuple[Factor, int]], list[Product]] = defaultdict(list)
    for term in terms:
        ys: dict[Factor, int] = {f: n for f, n in term.powers.items() if isinstance(f, Use)}
        groups[frozenset(ys.items())].append(term / Product(ONE.constant, ys))
    return not any(map(sum_of, groups.values()))


def _proportional(first: list[Product], second: list[Product]) -> bool:
    """The last terms of the two correspond."""
    return _vanishes([*(t / first[-1] for t in first), *(-t / second[-1] for t in second)])


def _twice(origin: Origin, first: tuple[int, int], second: tuple[int, int]) -> Iterator[Product]:
    """Two T's on u_K, each given by its steps in μ and L. A free symbol marks each final state."""
    (mu_step, k), (next_mu_step, next_k) = first, second
    for change, a in ladder.vector_part(mu_step, k, origin.states(HERE)).items():
        between = origin.states(Offset(mu_step, change, k))
        for more, b in ladder.vector_part(next_mu_step, next_k, between).items():
            yield a * b * as_product(Use("u", 0, change + more, 0))


def operators() -> Comparisons:
    """χ and χ′ raise K by 1 at most, the T's commute, and the three sums over m."""
    sums = {(-1, 1): ladder.capelli(MU), (1, -1): ladder.capelli(MU + 2), (1, 1): -ONE}
    for origin in (Origin(0, 0), Origin(1, 0)):
        for step, k in pairs((1, -1), KS):
            parts = ladder.vector_part(step, k, origin.states(HERE))
            printed = Origin(0, 0).leading(step, k, HERE)
            yield max(parts) == 1 and parts[1] == printed, (origin, step, k)
        for k in (1, -1):
            exchanged = (-term for term in _twice(origin, (1, 0), (1, k)))
            yield _vanishes([*_twice(origin, (1, k), (1, 0)), *exchanged]), (origin, k)
        for (first, second), value in sums.items():
            terms = (
                term * ladder.weight(k, L) * ladder.adjoint_factor(k, L)
                for k in KS
                for term in _twice(origin, (first, k), (second, -k))
            )
            same_K = as_product(Use("u", 0, 0, 0))
            yield _vanishes([*terms, -value * same_K]), (origin, first, second)


def _commutator(origin: Origin, step: int) -> list[Product]:
    """⟨y|T_0 T_k − T_k T_0|y⟩ from (μ − 2, K, L + step) to (μ, K, L)."""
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
    """At K = 0 the three sums over m are moments of r_k, and hold four rules."""
    origin, lower = Origin(0, 0, K=_0), Offset(-2, 0, 0)
    n, r = ladder.capelli(MU), {k: ladder.moment_node(k) for k in KS}
    x = {
        k: ladder.weight(k, L) * origin.leading(1, k, lower) ** 2 * origin.norm(Offset(-1, 1, k))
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
    """At K = μ, the terms of Y(μ, μ − 2, L)/Y(μ, μ, L)."""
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


def _may_cross_a_root(value: Product, k: int, change: int) -> bool:
    """Whether it is free of λ and Y, and never negative where both states exist."""
    lowest_K = K + max(-change, 0)
    shifts = LAM, L + lowest_K + max(change - k, 0), MU + lowest_K + max(change, 0), lowest_K
    sign = 1 if value.constant > 0 else -1
    for factor, power in value.powers.items():
        if isinstance(factor, Use) or factor.poly.degrees()[0]:
            return False
        sign *= coefficient_sign(factor.poly.compose(*shifts, BETA, TAU)) ** abs(power)
    return sign > 0


def elements() -> Comparisons:
    """Q raises K by 2 at most, and each printed element is one term or three, sign included."""
    for (beta, tau), k in pairs(_PARITIES, reflection.KS):
        yield max(ladder.quadrupole_part(k, Origin(beta, tau).states(HERE))) == 2, (beta, tau, k)
    for basis, parities, (k, change) in pairs((POSITIVE, VERGADOS), _PARITIES, nine_elements.STEPS):
        origin, printed = Origin(*parities), nine_elements.element(k, change, basis)
        terms, radicand = _element(origin, k, change)
        front = [origin.in_ys(term) for term in printed.summands()]
        crossed = sum_of(term for term in front if term.is_plain()) / terms[0]
        under = origin.in_ys(printed.radicand) * crossed**2 / ratio(*wigner_eckart(L, k))
        holds = _vanishes([*front, *(-crossed * t for t in terms)]) and _vanishes(
            [under, -radicand]
        )
        sign = (-1) ** (1 + k + abs(change) // 2) if basis.reflected else 1
        yield (
            holds and _may_cross_a_root(crossed * sign, k, change),
            (basis.name, parities, k, change),
        )


def elliott() -> Comparisons:
    """Elliott's relation, with t d/dt − L for its K, does to φ(u_K) what the calculus does."""
    lam, L, mu, K, t = _WITH_T.gens()

    def lifted(value: Product) -> Product:
        return value.mapped(lambda factor: factored(factor.poly.compose(lam, L, mu, K, t, t)))

    def phi(beta: int, k: int, change: int) -> Poly:
        """Over (2t)^(L − K − 4) (1 + t²)^(K − 6), which leaves a polynomial throughout."""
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
    """Q J = −J Q_λ′, entry by entry, from (L + k, K + change) to (L, K)."""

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


def degrees() -> Comparisons:
    """The three terms of rule (A) have one degree, and the highest parts are as stated."""

    def highest_part(factor: Factor) -> Product:
        return factored(factor.poly - factor.poly.subs({"lambda": 0, "L": 0}))

    for beta, tau in _PARITIES:
        origin = Origin(beta, tau)
        found = [origin.in_ys(side).mapped(highest_part) for side in recurrence.relation(-1)]
        totals = []
        for part, uses in zip(found, recurrence.relation_uses(-1), strict=True):
            total = _0 + sum(part.powers.values())
            for at in (Offset(use.mu, use.K, use.L) for use in uses):
                band = origin.band(at)
                total += ladder.degree(band.mu, band.K, origin.states(at).beta, band.tau)
            totals.append(total)
        stated = map(origin.in_ys, ladder.highest_parts(tau))
        first, *others = (a / b for a, b in zip(found, stated, strict=True))
        yield totals[0] == totals[1] == totals[2] and others == [first, first], (beta, tau)


STEPS = {
    "C1: χ and its adjoint": operators,
    "C2: from K − 2 to K": induction,
    "C3: K = 1": lowest_odd,
    "C4: K = 0": lowest_even,
    "C5: K = μ": highest,
    "C6: R": projection,
    "C7: the nine elements": elements,
    "C8: Elliott's relation": elliott,
    "C9: its transpose": transposition,
    "C10: the degree of Y": degrees,
}
