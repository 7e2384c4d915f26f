"""Each computed step of proof.tex can fail, and its argued steps hold at numbers."""

import re
import shutil
from dataclasses import replace
from itertools import product
from math import factorial, prod

import pytest
from flint import fmpq, fmpq_mat, fmpz_poly
from support import FULL, ROOT, pdflatex
from test_verification import fresh, wrap  # noqa: F401

from symbolic_bm import labels
from symbolic_bm.algebra.products import ratio
from symbolic_bm.bases import POSITIVE, VERGADOS
from symbolic_bm.derivation.every_mu import ladder, nine_elements, recurrence, reflection
from symbolic_bm.derivation.every_mu.recurrence import LAM, Band, K, L
from symbolic_bm.derivation.paper.minors import minors
from symbolic_bm.derivation.paper.overlaps import base_norm, base_norm_ratio
from symbolic_bm.verification import proof_steps, suite
from symbolic_bm.verification.bosons import BosonIrrep
from symbolic_bm.verification.projection import ElliottIrrep
from symbolic_bm.verification.summary import GeneralFormulas


def failed():
    return {int(re.search(r"C(\d+)", f.check.name)[1]) for f in suite.proof() if f.failures}


def test_verify_runs_every_step(cli):
    rows = [line for line in cli("verify --mu 0").splitlines() if "proof, C" in line]
    assert len(rows) == len(proof_steps.STEPS) == 10
    assert all("all" in row and "passed" in row for row in rows)


def one_element(change):
    return lambda body, k, step, basis: change(body) if (k, step) == (1, -2) else body


def odd_factorial(factorials, *_):
    return [*factorials[:-1], (factorials[-1][0] + 1, factorials[-1][1])]


SPOILED = {
    "Capelli's value": (ladder, "capelli", lambda value, mu: value * 2, [1, 4, 5]),
    "a weight": (ladder, "weight", lambda w, k, L: w * (1 + (k == 0)), [1, 4, 5]),
    "a rule above K = 1": (
        recurrence,
        "relation",
        lambda sides, step: sides._replace(first=sides.first * ratio([K * (K - 1) + 1])),
        [2, 5, 10],
    ),
    "the divisor": (
        recurrence,
        "relation",
        lambda sides, step: sides._replace(divisor=sides.divisor * 2),
        [3, 4, 5, 10],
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
        one_element(
            lambda b: replace(b.times(ratio([LAM + 1])), radicand=b.radicand / ratio([LAM + 1] * 2))
        ),
        [7],
    ),
    "the level": (reflection, "intrinsic", lambda b, k, change, *_: b * (1 + (change == 0)), [8]),
    "the weight of J": (reflection, "weight", odd_factorial, [9]),
    "the degree": (ladder, "degree", lambda degree, mu, K, *_: degree + K * K, [10]),
    "a highest part": (ladder, "highest_parts", lambda parts, tau: [*parts[:2], -parts[2]], [10]),
}


@pytest.mark.parametrize("what", SPOILED)
@pytest.mark.usefixtures("fresh")
def test_just_these_steps_fail(monkeypatch, what):
    *spoiled, steps = SPOILED[what]
    wrap(monkeypatch, *spoiled)
    assert failed() == set(steps)


@pytest.mark.usefixtures("fresh")
def test_the_start_at_K_1_fails_alone(monkeypatch):
    def spoiled(terms, origin, *_):
        return [terms[0] * 2, *terms[1:]] if origin.K == 1 else terms

    wrap(monkeypatch, ladder.Origin, "rule", spoiled)
    assert failed() == {3}


def test_every_step_has_a_case_in_which_it_fails():
    assert {step for *_, steps in SPOILED.values() for step in steps} == set(range(1, 11))


def test_four_pages_that_name_every_step(tmp_path):
    shutil.copy(ROOT / "generated/latex/proof.tex", tmp_path)
    pdflatex(tmp_path, "proof.tex")
    assert "undefined" not in pdflatex(tmp_path, "proof.tex")
    assert int(re.search(r"abspage@last\{(\d+)\}", (tmp_path / "proof.aux").read_text())[1]) <= 4
    body = (tmp_path / "proof.tex").read_text().split(r"\heading{1.")[1]
    assert set(re.findall(r"\[(C\d+)\]", body)) == {
        name.split(":")[0] for name in proof_steps.STEPS
    }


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


SIZES = range(8 if FULL else 6)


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


@pytest.mark.parametrize(("mu", "tau"), list(product(range(3, 10), (0, 1))))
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
