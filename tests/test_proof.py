"""Each computed step of proof.tex can fail, and its argued steps hold at numbers."""

import re
from dataclasses import replace
from functools import cache
from itertools import product
from math import factorial, prod

import pytest
from flint import fmpq, fmpq_mat, fmpz_poly
from support import FULL, pdflatex
from test_verification import fresh, wrap  # noqa: F401

from symbolic_bm import labels
from symbolic_bm.algebra.products import ratio
from symbolic_bm.bases import POSITIVE, VERGADOS
from symbolic_bm.derivation.every_mu import ladder, nine_elements, recurrence, reflection
from symbolic_bm.derivation.every_mu.recurrence import GENERAL_RING, LAM, Band, K, L, at_parities
from symbolic_bm.derivation.paper import substitution
from symbolic_bm.derivation.paper.minors import minors
from symbolic_bm.derivation.paper.overlaps import base_norm, base_norm_ratio
from symbolic_bm.latex import proof
from symbolic_bm.verification import points, proof_steps
from symbolic_bm.verification.bosons import BosonIrrep
from symbolic_bm.verification.projection import ElliottIrrep
from symbolic_bm.verification.summary import GeneralFormulas

STEPS = {int(name[1:].split(":")[0]): step for name, step in proof_steps.STEPS.items()}


def failed(numbers=STEPS):
    return {number for number in numbers if not all(agrees for agrees, _ in STEPS[number]())}


@pytest.mark.full
def test_verify_runs_every_step(cli):
    rows = [line for line in cli("verify --mu 0").splitlines() if "proof, C" in line]
    assert len(rows) == len(STEPS) == 12
    assert all("all" in row and "passed" in row for row in rows)


def one_element(change):
    def spoiled(body, k, step, basis, coupling=None):
        return change(body) if (k, step, coupling) == (1, -2, None) else body

    return spoiled


def one_coupling(change):
    def spoiled(body, k, step, basis, coupling=None):
        return change(body) if coupling and (coupling.step, k, step) == ((1, 0), 0, 0) else body

    return spoiled


def moved_out_of_the_root(factor):
    square = ratio([factor, factor])
    return lambda body: replace(body.times(ratio([factor])), radicand=body.radicand / square)


def odd_factorial(factorials, *_):
    return [*factorials[:-1], (factorials[-1][0] + 1, factorials[-1][1])]


SPOILED = {
    "Capelli's value": (ladder, "capelli", lambda value, mu: value * 2, [1, 4, 5]),
    "a weight": (ladder, "weight", lambda w, k, L: w * (1 + (k == 0)), [1, 4, 5, 12]),
    "a rule above K = 1": (
        recurrence,
        "relation",
        lambda sides, step: sides._replace(first=sides.first * ratio([K * (K - 1) + 1])),
        [2, 5, 8],
    ),
    "the divisor": (
        recurrence,
        "relation",
        lambda sides, step: sides._replace(divisor=sides.divisor * 2),
        [3, 4, 5, 8],
    ),
    "a node": (ladder, "moment_node", lambda r, k: r * (1 + (k == 1)), [4]),
    "a share": (ladder, "share", lambda share, step: share * (1 + (step == 1)), [5]),
    "the step of R": (nine_elements, "projection_step", lambda step: -step, [6]),
    "a sign": (nine_elements, "element", one_element(lambda body: body.times(-1)), [7]),
    "a radicand": (
        nine_elements,
        "element",
        one_element(lambda body: replace(body, radicand=body.radicand * 2)),
        [7],
    ),
    "a factor with λ across the root": (
        nine_elements,
        "element",
        one_element(moved_out_of_the_root(LAM + 1)),
        [7],
    ),
    "the level": (reflection, "intrinsic", lambda b, k, change, *_: b * (1 + (change == 0)), [10]),
    "the weight of J": (reflection, "weight", odd_factorial, [11]),
    "the degree": (ladder, "degree", lambda degree, mu, K, *_: degree + K * K, [8, 9]),
    "a highest part": (ladder, "highest_parts", lambda parts, tau: [*parts[:2], -parts[2]], [8]),
    "R without its factor 2n + 2": (
        nine_elements,
        "projection_step",
        lambda step: step * ratio([LAM], [LAM - L + K - recurrence.BETA + 2]),
        [6, 9],
    ),
    "the degree of R": (nine_elements, "projection_step", lambda step: step * ratio([L]), [6, 9]),
    "a coupling's sign": (nine_elements, "element", one_coupling(lambda b: b.times(-1)), [12]),
    "a factor of either sign across a coupling's root": (
        nine_elements,
        "element",
        one_coupling(moved_out_of_the_root(LAM - L)),
        [12],
    ),
    "a divisor that may vanish": (
        nine_elements,
        "element",
        one_coupling(moved_out_of_the_root(K)),
        [12],
    ),
    "a coupling left out": (nine_elements, "steps_of", lambda steps, *_: steps[1:], [12]),
}


@pytest.mark.parametrize("what", SPOILED)
def test_just_these_steps_fail(monkeypatch, what):
    """None of these faults reaches a cache, so the derivation need not be run afresh."""
    *spoiled, steps = SPOILED[what]
    wrap(monkeypatch, *spoiled)
    assert failed(STEPS if FULL else steps) == set(steps)


def test_the_start_at_K_1_fails_alone(monkeypatch):
    def spoiled(terms, origin, *_):
        return [terms[0] * 2, *terms[1:]] if origin.K == 1 else terms

    wrap(monkeypatch, ladder.Origin, "rule", spoiled)
    assert failed(STEPS if FULL else range(1, 6)) == {3}


@pytest.mark.parametrize("change", [{"adjoint_sign": 1}, {"square": ratio([LAM + 1])}], ids=str)
def test_what_is_stated_of_a_vector_can_fail(monkeypatch, change):
    monkeypatch.setitem(ladder.VECTORS, (-1, 1), ladder.VECTORS[-1, 1]._replace(**change))
    assert failed([12]) == {12}


def test_every_step_has_a_case_in_which_it_fails():
    assert {step for *_, steps in SPOILED.values() for step in steps} == set(STEPS)


def test_six_pages_that_name_every_step(tmp_path):
    (tmp_path / "proof.tex").write_text(source := proof.render())
    pdflatex(tmp_path, "proof.tex")
    assert "undefined" not in pdflatex(tmp_path, "proof.tex")
    assert int(re.search(r"abspage@last\{(\d+)\}", (tmp_path / "proof.aux").read_text())[1]) <= 6
    named = re.findall(r"\[C(\d+)\]", source.split(r"\heading{1.")[1])
    assert list(dict.fromkeys(map(int, named))) == list(STEPS)


def norms(gram):
    """Of Gram–Schmidt from the first row on."""
    rows = gram.tolist()
    dets = [fmpq_mat([row[:n] for row in rows[:n]]).det() for n in range(1, len(rows) + 1)]
    return [after / before for before, after in zip([1, *dets], dets, strict=False)]


def explicit(lam, mu, band, momentum, tau):
    """D/F, which is 2 at μ = 0."""
    lam, mu, band, momentum, zero = (K * 0 + n for n in (lam, mu, band, momentum, 0))
    bands = Band(mu, band, momentum, tau), Band(zero, zero, momentum, 0)
    return 2 * recurrence.norm_ratio(lam, *bands).constant


def ascending_gram(irrep, momentum):
    return fmpq_mat([row[::-1] for row in irrep.grams[momentum].tolist()[::-1]])


SIZES = range(8 if FULL else 5)


@pytest.mark.parametrize("mu", SIZES)
def test_the_norms_of_every_state_in_the_six_bosons(mu):
    for lam in SIZES:
        irrep, general = BosonIrrep(lam, mu), GeneralFormulas(lam, mu, POSITIVE)
        for momentum in irrep.states:
            stated = []
            for alpha in reversed(labels.alphas(lam, mu, momentum)):
                band = mu - 2 * alpha
                d = base_norm(momentum, (lam - momentum + band) // 2)
                d *= explicit(lam, mu, band, momentum, (lam - momentum) % 2)
                stated.append(d * general._named("H", mu, band, momentum))
            assert stated == norms(ascending_gram(irrep, momentum))


@pytest.mark.parametrize(("mu", "tau"), list(product(range(3, 10 if FULL else 6), (0, 1))))
def test_the_tables_have_the_degree_and_a_highest_part_that_is_positive(mu, tau):
    ys = minors(mu, labels.PARITIES[tau]).y
    named = {p: call.named.body for p, y in ys.items() for call in y.calls()}
    assert named
    for p, y in named.items():
        # A table holds Y in the variables (λ + a constant)² and L.
        degree = max(2 * a + b for a, b in y.monoms())
        assert ladder.degree(K * 0 + mu, K * 0 + mu - 2 * p, (mu + tau) % 2, tau) == degree
        highest = [(a, b // 2, c) for (a, b), c in y.terms() if 2 * a + b == degree]
        for lam_squared, L_squared in ((1, 1), (1, 0), (1, -1), (0, -1)):
            value = sum(c * lam_squared**a * L_squared**b for a, b, c in highest)
            assert value * y.leading_coefficient() > 0


def at_labels(value, mu, band, tau, shift=0):
    """A product of linear factors, as a polynomial in λ and L at L + shift."""
    numbers = (GENERAL_RING.constant(n) for n in (mu, band, 0, 0))
    poly = at_parities(value, (mu + tau) % 2, tau).expanded(GENERAL_RING)
    return poly.compose(LAM, L + shift, *numbers)


@cache
def y_star(mu, band, tau, step=-1):
    """Y in two variables, by one rule alone. The division raises unless it is exact."""
    if band == mu or band < (mu + tau) % 2:
        return GENERAL_RING.constant(2 if band == -2 else 1)

    def y(use):
        lower = y_star(mu + use.mu, band + use.K, (tau + use.L) % 2, step)
        return lower.compose(LAM, L + use.L, *GENERAL_RING.gens()[2:])

    divisor, *right = (at_labels(side, mu, band, tau) for side in recurrence.relation(step))
    (_, old), *uses = recurrence.relation_uses(step)
    return sum(e * y(a) * y(b) for e, (a, b) in zip(right, uses, strict=True)) / (divisor * y(old))


def r_times_y(mu, band, tau):
    """The sum of the steps of R, times Y. The division raises unless it is exact."""
    step = nine_elements.projection_step()
    linear = replace(
        step, powers={f: n for f, n in step.powers.items() if not hasattr(f, "letter")}
    )
    above, below = LAM * 0, LAM**0
    for t in range(band - (mu + tau) % 2 + 1):

        def y(mu_step, K_step, t=t):
            lower = y_star(mu - t + mu_step, band - t + K_step, (tau - t + mu_step) % 2)
            return lower.compose(LAM, L - t + mu_step, *GENERAL_RING.gens()[2:])

        top = at_labels(linear, mu - t, band - t, (tau - t) % 2, -t) * y(-1, 1) * y(0, -2)
        bottom = y(-1, -1) * y(0, 0)
        above, below = above * bottom + top * below, below * bottom
    return above * y_star(mu, band, tau) / below


# At μ = 2 and τ = 1 there is no band below K = μ, and so no Y.
@pytest.mark.parametrize(("mu", "tau"), [(2, 0), *product(range(3, 10 if FULL else 7), (0, 1))])
def test_y_and_r_times_y_are_polynomials_down_to_the_lowest_L(mu, tau):
    beta = (mu + tau) % 2
    bands = range(mu - 2, beta - 1, -2)
    assert bands
    for band in bands:
        y, r_y = y_star(mu, band, tau), r_times_y(mu, band, tau)
        assert y == y_star(mu, band, tau, 1) == y.compose(LAM, -L - 1, *GENERAL_RING.gens()[2:])
        assert ladder.degree(K * 0 + mu, K * 0 + band, beta, tau) == y.total_degree()
        assert (r_y / (LAM - L + band - beta + 2)).total_degree() < y.total_degree()
        for momentum in range(band, band + 3):
            point = momentum + tau + 2, momentum, 0, 0, 0, 0
            general = GeneralFormulas(point[0], mu, POSITIVE)
            assert y(*point) == general._y(mu, band, momentum)
        assert r_y(*point) == y(*point) * general._named("R", mu, band, momentum)


def phi(momentum, band, beta):
    factors = fmpz_poly([1, 0, -1]), fmpz_poly([0, 2]), fmpz_poly([1, 0, 1])
    return prod(map(pow, factors, (beta, momentum - band, band - beta)))


@pytest.mark.parametrize(("lam", "mu"), [(a, b) for a, b in product(SIZES, SIZES) if a >= b])
def test_elliotts_states_have_the_reflected_norms(lam, mu):
    irrep, general = BosonIrrep(lam, mu), GeneralFormulas(lam, mu, VERGADOS)
    projected, reflected = ElliottIrrep(irrep, lam, mu)._projected, -lam - mu - 3
    lowest, constants = min(irrep.states), set()

    def n(momentum, band):
        return fmpq(reflected - momentum + band - (lam - momentum) % 2, 2)

    for momentum, gram in irrep.grams.items():
        bands, tau = VERGADOS.labels(lam, mu, momentum), (lam + mu - momentum) % 2
        states = [phi(momentum, mu - 2 * alpha, tau) for alpha in irrep.states[momentum]]
        rows = fmpq_mat([[state[momentum + band] for state in states] for band in bands])
        found = norms(rows * gram.inv() * rows.transpose())
        for band, row, norm in zip(bands, rows.tolist(), found, strict=True):
            overlaps = (projected[band, momentum] * gram).entries()
            (scale,) = {a / b for a, b in zip(overlaps, row, strict=True) if a or b}
            assert scale > 0
            point = lam, momentum, mu, band, 0, 0
            j = prod(fmpq(factorial(int(x(*point)))) ** e for x, e in reflection.weight(L, K))
            start = n(lowest, mu % 2)
            steps = momentum - lowest, int(n(momentum, band) - start)
            above, below = map(prod, base_norm_ratio(fmpq(lowest), start, *steps))
            stated = explicit(reflected, mu, band, momentum, tau) * above / below
            stated *= general._named("H", mu, band, momentum)
            constants.add(norm * (j * (1 + (band > 0)) / 2**band) ** 2 / stated)
    assert len(constants) == 1


@pytest.mark.parametrize("factor", [-1, 2] if FULL else [-1])
@pytest.mark.usefixtures("fresh")
def test_the_steps_trust_the_calculus_and_the_bosons_test_it(monkeypatch, factor):
    wrap(monkeypatch, substitution, "q0", lambda vector, _: factor * vector)
    assert failed(STEPS if FULL else [7, 10, 11]) == set()
    elements = points.boson_elements(2, 2, BosonIrrep(2, 2), {}, [POSITIVE])
    assert not all(agrees for agrees, _ in elements)
