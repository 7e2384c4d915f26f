"""The checks of `verify` pass on the derivation, and fail when it is spoiled."""

import sys
from dataclasses import replace
from itertools import chain

import pytest
from flint import fmpq
from support import FULL

from symbolic_bm import inputs, labels, workers
from symbolic_bm.algebra.polynomials import L
from symbolic_bm.algebra.products import factored, ratio
from symbolic_bm.algebra.surds import Surd
from symbolic_bm.bases import POSITIVE, PUBLISHED, VERGADOS
from symbolic_bm.cli import generated_files
from symbolic_bm.codegen import functions, trial_run
from symbolic_bm.derivation import numbers
from symbolic_bm.derivation.bases import elliott
from symbolic_bm.derivation.couplings import exact, recoupling, recursion
from symbolic_bm.derivation.every_mu import nine_elements, recurrence
from symbolic_bm.derivation.keys import Key
from symbolic_bm.derivation.one_mu import fixed_mu
from symbolic_bm.derivation.operators import scalars
from symbolic_bm.derivation.paper import coefficients, minors, orthonormal, substitution
from symbolic_bm.errors import CheckError
from symbolic_bm.notation.tree import Number
from symbolic_bm.verification import points, suite, summary


def findings_at(mu):
    """The quick range runs the whole of `verify` only once, at μ = 3, in test_commands.py."""
    return suite.verify([mu]) if FULL else suite.merged(suite.of_q(mu))


@pytest.mark.xdist_group("verify")  # each μ needs the polynomials of the two below it
@pytest.mark.parametrize("mu", range(25) if FULL else [0, 2])
def test_every_check_passes(mu):
    findings = findings_at(mu)
    assert [finding for finding in findings if finding.failures] == []
    assert mu < 2 or {suite.TABLES, suite.PROJECTION, suite.CUBIC} <= {f.check for f in findings}
    sample = points.sample_points(mu)
    assert mu < 11 or any(lam < mu for lam, _ in sample)
    assert any(lam + mu == L for lam, L in sample)


@pytest.mark.parametrize(
    "mu", [37, 60, 121, 200] if FULL else [inputs.MAX_MU_VERIFIED_FORMULAS + 1]
)
def test_the_general_formulas_beyond_the_tables(mu):
    findings = {finding.check: finding for finding in findings_at(mu)}
    assert [finding for finding in findings.values() if finding.failures] == []
    assert findings[suite.GENERAL].compared > 50


def forget(but=()):
    """Empty every cache, but those that are defined in these modules and packages."""
    for name, module in list(sys.modules.items()):
        if name.startswith("symbolic_bm."):
            for item in list(vars(module).values()):
                if hasattr(item, "cache_clear") and not item.__module__.startswith(but):
                    item.cache_clear()


@pytest.fixture
def fresh():
    """Nothing derived before is used, and nothing spoiled is kept."""
    forget()
    yield
    forget()


@pytest.fixture
def fresh_from_step_6():
    """The same for a fault that comes after the calculus, which the quick range then keeps."""
    calculus = () if FULL else (substitution.__name__, coefficients.__name__, scalars.__package__)
    forget(but=calculus)
    yield
    forget(but=calculus)


def wrap(monkeypatch, module, name, change):
    """`change` takes the honest result, and then the arguments."""
    honest = getattr(module, name)
    monkeypatch.setattr(module, name, lambda *given: change(honest(*given), *given))


def spoil(monkeypatch, key, change):
    def spoiled(found, quantity, wanted):
        return replace(found, forms=tuple(map(change, found.forms))) if wanted == key else found

    wrap(monkeypatch, fixed_mu, "formula", spoiled)


def negated(body):
    return body.times(-1)


def stretched(body):
    return replace(body, radicand=body.radicand * factored(L + 7) / factored(L + 6))


def failed(mu):
    """The steps of the proof list no μ, and have tests of their own."""
    return {finding.check for finding in suite.verify([mu]) if finding.failures and finding.mus}


def failed_among(checks, mu):
    """Quicker: no other check is run, and each of these stops at its first failure."""
    phased, found = [PUBLISHED, POSITIVE], set()
    for check, compared in chain(
        suite._checks(mu, phased, suite.derived), suite._couplings(mu, phased)
    ):
        if check in checks - found and not all(agrees for agrees, _ in compared):
            found.add(check)
        if found == checks:
            break
    return found


def another_overlap(patch):
    wrap(patch, numbers, "overlap", lambda value, *at: value + 1)


def another_mixture(patch):
    def change(matrix, mu, parity):
        return {(i, alpha): entry * (1 + (i < alpha)) for (i, alpha), entry in matrix.items()}

    wrap(patch, orthonormal, "y_in_u", change)


def another_rule(patch):
    wrap(patch, recurrence, "relation", lambda sides, step: sides._replace(first=sides.first * 2))


def spoil_numbers(patch, factor, applies):
    """Multiply the recursion's coupling coefficients by the root of this factor."""

    def change(values, initial, L, k, basis, coupling, *labels):
        return (value * Surd(fmpq(factor if applies(L, coupling) else 1)) for value in values)

    wrap(patch, exact, "by_recursion", change)


def another_u(patch):
    def change(values, *irreps):
        return {rhos: -u if rhos == (2, 1, 1, 1) else u for rhos, u in values.items()}

    wrap(patch, recoupling, "u_coefficients", change)


def another_projection(patch):
    def change(copy, *given):
        return copy._replace(projections=tuple(p.times(p) for p in copy.projections))

    wrap(patch, recursion.Recursion, "_gram_schmidt", change)
    patch.setattr(recursion, "_shared", recursion.Recursion())


def another_closed_coupling(patch):
    def change(found, quantity, key):
        return replace(found, forms=tuple(map(negated, found.forms))) if key.coupling else found

    wrap(patch, fixed_mu, "formula", change)


def another_general_coupling(patch):
    def change(body, k, step, basis, coupling=None):
        return negated(body) if coupling and k == 0 else body

    wrap(patch, nine_elements, "element", change)


W_VALUES = {suite.W_BOSONS, suite.W_OPPOSITE, suite.W_KERNEL}
W_ORTHONORMAL = {suite.W_COLUMNS, suite.W_ROWS}
OF_COUPLINGS = {*W_VALUES, *W_ORTHONORMAL, suite.W_FORMULAS, suite.W_CARRIES_Q, suite.U_UNITARY}
ALGEBRA = {suite.COMMUTATOR, suite.QUADRATIC, suite.CUBIC}
SPOILED = {
    "a sign": (
        lambda patch: spoil(patch, Key(3, "odd", 0, 1, 0), negated),
        {suite.BOSONS, suite.INTEGER_ROUTE, suite.SYMMETRY, suite.DOUBLE_SUM, *ALGEBRA},
    ),
    "a sign at a band end": (
        lambda patch: spoil(patch, Key(3, "even", 1, 0, 0, at=2, basis=POSITIVE), negated),
        {suite.BOSONS, suite.INTEGER_ROUTE},
    ),
    "a factor": (
        lambda patch: spoil(patch, Key(3, "even", 2, 1, 3, basis=VERGADOS), stretched),
        {suite.PROJECTION, suite.INTEGER_ROUTE, suite.SUM_RULE, *ALGEBRA},
    ),
    "the sign of a vector's step": (
        lambda patch: spoil_numbers(patch, -1, lambda _, coupling: coupling.step == (1, 0)),
        W_VALUES | {suite.W_FORMULAS},
    ),
    "the size of rank 0": (
        lambda patch: spoil_numbers(patch, 2, lambda _, coupling: coupling.rank == 0),
        W_VALUES - {suite.W_OPPOSITE} | W_ORTHONORMAL | {suite.W_CARRIES_Q, suite.W_FORMULAS},
    ),
    "the sign of one state of a tensor": (
        lambda patch: spoil_numbers(patch, -1, lambda _, coupling: coupling.kappa == 2),
        {suite.W_CARRIES_Q},
    ),
    "copies that are not orthogonal": (
        another_projection,
        {*W_ORTHONORMAL, suite.U_UNITARY},
    ),
    "a sign of U": (another_u, {suite.U_UNITARY}),
    "a closed coupling": (another_closed_coupling, {suite.W_FORMULAS}),
    "a coupling of every mu": (another_general_coupling, {suite.W_FORMULAS}),
    "an overlap": (another_overlap, {suite.OVERLAPS}),
    "the basis": (another_mixture, {suite.ORTHOGONALITY, suite.DOUBLE_SUM}),
    "the recurrence": (another_rule, {suite.TABLES, suite.GENERAL}),
    "R": (
        lambda patch: wrap(patch, nine_elements, "projection_step", lambda step: step * 2),
        {suite.TABLES, suite.GENERAL},
    ),
    "N": (
        lambda patch: wrap(patch, recurrence, "norm_ratio", lambda ratio, *bands: ratio * 2),
        {suite.TABLES},
    ),
    "Elliott's relation": (
        lambda patch: wrap(patch, elliott, "folded", lambda sides, mu, L: ([L], sides[1])),
        {suite.PROJECTION, *ALGEBRA},
    ),
}

if not FULL:  # these fail no check that the others do not
    for what in ("a sign at a band end", "a coupling of every mu", "R", "N", "Elliott's relation"):
        del SPOILED[what]


@pytest.mark.parametrize("what", SPOILED)
def test_just_these_checks_fail(fresh_from_step_6, monkeypatch, what):
    spoil_it, checks = SPOILED[what]
    spoil_it(monkeypatch)
    unconcerned = "_checks" if checks <= OF_COUPLINGS else "_couplings"
    monkeypatch.setattr(suite, unconcerned, lambda *given: ())
    mu = 4 if what == "R" else 3
    assert (failed(mu) if FULL else failed_among(checks, mu)) == checks


def test_every_check_has_a_case_in_which_it_fails():
    every = {item for item in vars(suite).values() if isinstance(item, suite.Check)}
    assert every == set().union(*(checks for _, checks in SPOILED.values()))


@pytest.mark.full
def test_the_relations_meet_every_general_formula(monkeypatch):
    met = set()
    wrap(monkeypatch, points.keys, "covering", lambda key, *labels: met.add(key) or key)
    table = suite._table("reduced", 12, PUBLISHED)
    for relations in points.relations(12, PUBLISHED, table):
        assert all(agrees for agrees, _ in relations.commutator())
    assert {key for key in table if key.at is None} <= met


@pytest.fixture
def only_q(monkeypatch):
    """In the quick range, `verify` and `generate` do just the work that a fault in Q reaches."""
    if not FULL:
        monkeypatch.setattr(workers, "cores", lambda: 1)
        monkeypatch.setattr(suite, "proof", list)
        monkeypatch.setattr(suite, "of_couplings", lambda *given: [])
        monkeypatch.setattr(generated_files, "_of_every_mu", lambda _: generated_files.Output())
        monkeypatch.setattr(generated_files, "SUFFIXES", ["python"])


def test_a_failed_check_is_named_and_stops_generate(only_q, monkeypatch, cli, tmp_path):
    mu, at = (3, 2) if FULL else (1, None)
    spoil(monkeypatch, Key(mu, "even", 1, 0, 0, at=at), negated)
    assert "FAILED" in cli(f"verify --mu {mu}", status=1)
    cli(f"generate --mu {mu}", status=1)
    assert "FAILED: q = six bosons, first at" in cli.err
    assert list(tmp_path.iterdir()) == []


def another_diagonal(patch):
    """Twice the level that `diagonal_less_level` takes away. Only Draayer's evaluator has it."""

    def spoiled(basis):
        above, below = elliott.level(recurrence.LAM, recurrence.MU, recurrence.L, recurrence.K)
        return nine_elements._element(0, 0, basis, None, less=ratio([2 * above], [below]))

    patch.setattr(nine_elements, "diagonal_less_level", spoiled)


def another_polynomial(patch):
    honest = functions._of_polynomial
    patch.setattr(functions, "_of_polynomial", lambda named: honest(named)._replace(body=Number(1)))


@pytest.mark.parametrize(
    ("fault", "check"),
    [(another_diagonal, trial_run.EVALUATORS), (another_polynomial, trial_run.FUNCTIONS)],
)
@pytest.mark.usefixtures("only_q")
def test_code_that_gives_wrong_numbers_is_not_written(monkeypatch, cli, tmp_path, fault, check):
    fault(monkeypatch)
    monkeypatch.setattr(suite, "of_q", lambda mu, source: [])  # which sees neither fault
    cli(f"generate --mu {4 if FULL else 2}", status=1)
    assert cli.err.startswith(f"FAILED: {check.name}, first at")
    assert cli.err.count("FAILED") == 1
    assert list(tmp_path.iterdir()) == []


def spoil_coefficient(monkeypatch, beta, k, s):
    def spoiled(action, *which):
        numerators = action.numerators | {s: action.numerator(s) + 1}
        return replace(action, numerators=numerators) if which == (beta, k) else action

    wrap(monkeypatch, coefficients, "raising", spoiled)


@pytest.mark.parametrize(("beta", "k", "s"), [(1, 1, 0), (0, 2, -1)])
def test_a_wrong_coefficient_fails_against_the_bosons(fresh, monkeypatch, beta, k, s):
    spoil_coefficient(monkeypatch, beta, k, s)
    tables = {PUBLISHED: suite._table("q", 2, PUBLISHED)}
    compared = points.boson_elements(4, 2, suite.BosonIrrep(4, 2), tables, [PUBLISHED])
    assert not all(agrees for agrees, _ in compared)


def test_a_wrong_diagonal_coefficient_breaks_the_pattern(fresh, monkeypatch, cli):
    spoil_coefficient(monkeypatch, 0, 0, -1)
    cli("formulas --mu 4", status=1)
    assert "a check within the derivation failed" in cli.err
    with pytest.raises(CheckError):
        scalars.pairing()


def test_a_wrong_degree_fails_loudly(fresh, monkeypatch):
    monkeypatch.setattr(minors, "_degree", lambda multiplet, p: 2 * min(p, 1))
    with pytest.raises(minors.BrokenPatternError):
        minors.minors(6, "even")


def test_a_missing_linear_factor_fails_loudly(fresh, monkeypatch):
    wrap(monkeypatch, minors, "_norm_factors", lambda factors, m, p: factors / factored(L + 1))
    with pytest.raises(minors.BrokenPatternError):
        minors.minors(4, "even")


@pytest.mark.parametrize("basis", [POSITIVE, VERGADOS], ids=["bm", "vergados"])
def test_the_two_terms_of_the_recurrence_never_differ_in_sign(basis):
    """So every Y is positive, and may cross a root."""
    for lam, mu in ((20, 20), (33, 12), (3, 14))[: 3 - basis.reflected]:
        general = summary.GeneralFormulas(lam, mu, basis)
        for momentum in labels.angular_momenta(lam, mu):
            for label in basis.labels(lam, mu, momentum):
                general._y(mu, mu - 2 * basis.alpha(mu, label), momentum)
        for (nu, K, momentum), value in general._ys.items():
            step = -1 if recurrence.takes_rule_a(general._lam, K, momentum) else 1
            rule = general._polynomials(step, *general._parities(nu, momentum))
            divisor, *terms = (side(general._lam, momentum, nu, K, 0, 0) for side in rule)
            assert value > 0
            assert min(term / divisor for term in terms) >= fmpq(0)
