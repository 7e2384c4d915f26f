"""The paper's formulas against the derived ones."""

from fractions import Fraction
from itertools import product

import pytest
import sympy
from support import signed_square
from sympy.physics.wigner import clebsch_gordan

import symbolic_bm as bm
from symbolic_bm.derivation.keys import Key
from symbolic_bm.verification import misprints, printed
from symbolic_bm.verification.bosons import BosonIrrep


def test_five_appendix_formulas_agree_and_one_is_a_misprint():
    verdicts = {formula.key: verdict for formula, verdict in misprints.appendix()}
    wrong = verdicts.pop(Key(3, "even", 0, 1, 1))
    assert [verdict.agrees for verdict in verdicts.values()] == [True] * 5
    assert not wrong.agrees
    assert wrong.correction == ("2-L-λ", "2-L+λ")
    assert wrong.witness.where == "λ = 8, L = 4"
    assert float(wrong.witness.printed) == pytest.approx(-9.7314, abs=1e-4)
    assert str(wrong.witness.derived) == str(wrong.witness.bosons) == "-3088/341"


def test_the_actions_and_the_relation_agree():
    assert misprints.relation().agrees
    assert all(misprints.action(beta, k).agrees for beta in (0, 1) for k in range(3))


def test_two_coefficients_are_misprinted():
    verdicts = {at: misprints.coefficient(*at) for at in product(range(3), (-1, 0, 1))}
    assert {at for at, verdict in verdicts.items() if not verdict.agrees} == {(1, 0), (2, 1)}
    assert verdicts[2, 1].printed_as == (2, -1)
    assert verdicts[1, 0].correction == ("λ+μ-L-2α", "λ+μ-L-2α-β")
    witness = verdicts[1, 0].witness
    assert list(map(str, (witness.printed, witness.derived, witness.bosons))) == [
        "-4*sqrt(2)",
        "-3*sqrt(2)",
        "-3*sqrt(2)",
    ]


def test_verdicts_are_computed(monkeypatch, cli):
    key = Key(3, "even", 1, 0, 0, at=2)
    flipped = printed.APPENDIX[key]._replace(terms=(printed.Term("6", "3+λ"),))
    monkeypatch.setitem(printed.APPENDIX, key, flipped)
    monkeypatch.setitem(printed.ACTIONS[1, 1], (0, 1, 0, 0, 0, 0), "n1+2")
    assert "4 agree with the paper and 2 are misprints" in " ".join(cli("appendix").split())
    assert "Of the 6 actions, 5 agree" in " ".join(cli("derive").split())


@pytest.mark.parametrize(("lam", "mu"), [(1, 1), (5, 4), (3, 5)])
def test_q0_coefficients_equal_the_boson_expansion(lam, mu):
    irrep, coefficients = BosonIrrep(lam, mu), bm.q0_coefficients()
    for L, k in ((L, k) for L in irrep.states for k in range(3) if L + k in irrep.states):
        assert irrep.coefficients(L, k)
        for (alpha, final), expected in irrep.coefficients(L, k).items():
            point = {bm.lam: lam, bm.mu: mu, bm.L: L, bm.alpha: alpha, bm.beta: (lam + mu - L) % 2}
            found = coefficients.get((k, final - alpha), sympy.S.Zero).subs(point)
            assert signed_square(found) == Fraction(str(expected))


@pytest.mark.parametrize(("L", "k"), list(product((2, 3, 7), range(3))))
def test_reduced_elements_follow_the_papers_formula(L, k):
    irrep = bm.Irrep(8, 3)
    i, j = irrep.indices(L)[-1], irrep.indices(L + k)[0]
    factor = (-1) ** k * sympy.sqrt(2 * L + 1) / clebsch_gordan(L + k, 2, L, L, 0, L)
    assert signed_square(irrep.reduced(L, i, j, k)) == signed_square(factor * irrep.q(L, i, j, k))
    assert irrep.reduced(L + k, j, i, -k) == (-1) ** k * irrep.reduced(L, i, j, k)
