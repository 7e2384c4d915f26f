"""The nine elements of Q, those of the vectors, and R_p, with λ, μ, L and K = μ − 2i all symbols.

They are eq. (qijk). `Block` sums it as it does for one μ, from the ã_s^(k) of Step 6 and the norms
N of `recurrence`. In an element, H and R stay symbols. Multiplying by c3 takes u_{K+1} of
(μ − 1, L − 1) to u_{K+2} of (μ, L), and the part of that along y_K gives R:

    R(μ, K, L) = R(μ − 1, K − 1, L − 1) + e N(μ − 1, K + 1, L − 1)/N(μ, K, L),

where e is the coefficient of u_{K+1} in c3† u_K. All this is done for each value of β and τ, and
the four results are then written as one.
"""

from collections.abc import Callable
from functools import cache
from itertools import product as pairs

from symbolic_bm.algebra.factors import Factor, Plain
from symbolic_bm.algebra.polynomials import Poly, coefficient_sign, substitute
from symbolic_bm.algebra.products import ZERO, Product, as_product, product, ratio, unfactored
from symbolic_bm.algebra.radicals import Radical, radical
from symbolic_bm.bases import POSITIVE, Basis
from symbolic_bm.derivation.bases import elliott
from symbolic_bm.derivation.every_mu.recurrence import (
    BETA,
    GENERAL_RING,
    LAM,
    MU,
    TAU,
    Band,
    K,
    L,
    Switched,
    Use,
    norm_ratio,
)
from symbolic_bm.derivation.operators import vector_products
from symbolic_bm.derivation.paper import coefficients
from symbolic_bm.derivation.paper.gram_schmidt import Orthogonal
from symbolic_bm.derivation.paper.matrix_elements import Block, wigner_eckart
from symbolic_bm.derivation.paper.multiplets import Neighbourhood
from symbolic_bm.derivation.paper.overlaps import base_norm_ratio
from symbolic_bm.tensors import Coupling, Pair, step_of

STEPS = tuple(pairs(range(3), (2, 0, -2)))
"""The nine (k, K′ − K), in the order of k and j − i."""


def _listed(value: Product, sign: int) -> list[Plain]:
    """The plain factors above the line (sign 1) or below it (−1), each as often as it occurs."""
    factors = (f for f, power in value.ordered() for _ in range(sign * power))
    plain = (factor for factor in factors if isinstance(factor, Plain))
    return sorted(plain, key=lambda factor: factor.poly(*[0] * GENERAL_RING.nvars()))


def _as_one(at_0: Product, at_1: Product, name: str) -> Product:
    """The product that is the first where the variable is 0, and the second where it is 1."""
    variable, change = {"beta": BETA, "tau": TAU}[name], at_1 / at_0
    gone, come = change.denominator(), change.numerator()
    if any(factor.degree > 1 for factor in (*_listed(gone, 1), *_listed(come, 1))):
        first, second = gone.expanded(GENERAL_RING), come.expanded(GENERAL_RING)
        return at_0 / gone * unfactored(first + variable * (second - first))
    parts = [
        Product(at_0.constant, {f: n for f, n in at_0.powers.items() if f not in change.powers})
    ]
    for sign in (1, -1):
        old, new = ([f for f in _listed(v, sign) if f in change.powers] for v in (at_0, at_1))
        for factor in old:
            twin = next((f for f in new if (f.poly - factor.poly).is_constant()), None)
            if twin is None:
                parts.append(as_product(Switched(factor, name, 0)) ** sign)
            else:
                new.remove(twin)
                parts.append(unfactored(factor.poly + variable * (twin.poly - factor.poly)) ** sign)
        parts += [as_product(Switched(factor, name, 1)) ** sign for factor in new]
    return product(parts) * unfactored(1 + variable * (change.constant - 1))


def for_both_parities(derive: Callable[[int, int], list[Product]]) -> list[Product]:
    """The products that `derive(β, τ)` gives, each as one formula in β and τ."""
    by_tau = [
        [_as_one(a, b, "beta") for a, b in zip(derive(0, tau), derive(1, tau), strict=True)]
        for tau in (0, 1)
    ]
    return [_as_one(a, b, "tau") for a, b in zip(*by_tau, strict=True)]


def _orthogonal(states: Neighbourhood, k: int, step: Pair, tau: int) -> Orthogonal[Product]:
    """The N and R of the multiplet that k and the step lead to, at K and on either side of it.

    The norms are in units of N(μ, K, L) without its F and H.
    """
    norms, projections = {}, {}
    for p in (-1, 0, 1):
        band = Band(states.mu, states.K - 2 * p, states.L, (tau + k + step[0]) % 2)
        explicit = ratio(*base_norm_ratio(states.L, states.n, 0, -p))
        explicit *= norm_ratio(LAM, band, Band(MU, K, L, tau), step[0])
        where = step[1], step[1] - 2 * p, k, step[0]
        norms[p] = explicit * as_product(Use("H", *where))
        projections[p] = as_product(Use("R", *where))
    return Orthogonal(norms, projections)


@cache
def _block(k: int, beta: int, tau: int, coupling: Coupling | None) -> Block[Poly, Product]:
    operator = vector_products.operator(coupling, POSITIVE, beta, k)
    initial = Neighbourhood(LAM, MU, L, beta, K)
    final = initial.shifted(k, operator.step)
    kets, bras = _orthogonal(initial, 0, (0, 0), tau), _orthogonal(final, k, operator.step, tau)
    return Block(operator, initial, final, kets, bras, ratio)


@cache
def _terms_and_radicand(k: int, step: int, coupling: Coupling | None) -> list[Product]:
    """The terms in front of the root of one element, and last what stands under it."""
    j = (step_of(coupling)[1] - step) // 2

    def derive(beta: int, tau: int) -> list[Product]:
        block = _block(k, beta, tau, coupling)
        terms, radicand = block.terms(0, j), block.radicand(0, j)
        if j == block.operator.diagonals[-1]:  # M holds the radicand's inverse
            return [terms[0] * radicand, radicand**-1]
        return [*terms, radicand]

    return for_both_parities(derive)


def steps_of(coupling: Coupling, basis: Basis) -> list[tuple[int, int]]:
    """The pairs (k, K′ − K) at which the coefficients of a vector need not vanish."""
    return [
        (k, coupling.step[1] - 2 * s)
        for k in coupling.ks
        for s in vector_products.operator(coupling, basis, 0, k).diagonals
    ]


def squared_q_over_reduced(k: int) -> Product:
    """The square of q_ijk over the reduced element."""
    return ratio(*wigner_eckart(L, k)) ** -1


@cache
def element(k: int, step: int, basis: Basis, coupling: Coupling | None = None) -> Radical:
    """The element ⟨K + step, L + k‖Q‖K, L⟩, or that coupling coefficient of a vector.

    The signs of the published phase are left out.
    """
    return _element(k, step, basis, coupling, less=ZERO)


def _element(k: int, step: int, basis: Basis, coupling: Coupling | None, less: Product) -> Radical:
    """`element`, with `less` subtracted from the sum in front of the root."""
    *terms, radicand = _terms_and_radicand(k, step, basis.acting(coupling))
    if coupling is None:
        radicand /= squared_q_over_reduced(k)
    variables = from_lowest_labels(k, step, step_of(coupling)[1], basis)

    def definite_sign(factor: Factor) -> int:
        """±1 for a factor that may cross the root, and 0 for one that must stay where it is."""
        # In Q no factor with λ crosses the root, so that all bases have one formula.
        if not isinstance(factor, Plain) or (coupling is None and factor.poly.degrees()[0]):
            return 0
        return coefficient_sign(factor.poly.compose(*variables))

    body = radical([*terms, -less], radicand, lambda factor: definite_sign(factor) != 0)
    # √(x²) is −x for a negative x, so each such square that has crossed the root changes the sign.
    crossed = (radicand / body.radicand).powers
    squares = sum(power // 2 for factor, power in crossed.items() if definite_sign(factor) < 0)
    sign = basis.reflection_sign(step, k, coupling)
    return body.times(-sign if squares % 2 else sign)


def from_lowest_labels(k: int, K_step: int, mu_step: int, basis: Basis) -> tuple[Poly, ...]:
    """λ, L, μ, K, β and τ, in variables that are not negative wherever both states exist.

    A polynomial has a definite sign there if its coefficients in those variables have one sign.
    """
    band = K + max(-K_step, 0)
    mu = MU + band + max(K_step - mu_step, 0)
    lam = basis.reflected_lambda(LAM + mu * basis.reflected, mu)
    return lam, L + band + max(K_step - k, 0), mu, band, BETA, TAU


@cache
def projection_step() -> Product:
    """The difference R(μ, K, L) − R(μ − 1, K − 1, L − 1)."""

    def derive(beta: int, tau: int) -> list[Product]:
        states, action = Neighbourhood(LAM, MU, L, beta, K), coefficients.removing_c3(beta)
        above, below = base_norm_ratio(L, states.n, -1, 1)
        above.append(substitute(action.numerator(-1), states.exponents(0)))
        below.append(substitute(action.denominator, states.exponents(0)))
        norms = norm_ratio(LAM, Band(MU - 1, K + 1, L - 1, 1 - tau), Band(MU, K, L, tau))
        return [ratio(above, below) * norms]

    (coefficient,) = for_both_parities(derive)
    return coefficient * as_product(Use("H", -1, 1, -1)) / as_product(Use("H", 0, 0, 0))


def diagonal_less_level(basis: Basis) -> Radical:
    """The reduced element with k = 0 and K′ = K, less Elliott's level(K), which is of order λ."""
    above, below = elliott.level(LAM, MU, L, K)
    return _element(0, 0, basis, None, less=ratio([above], [below]))
