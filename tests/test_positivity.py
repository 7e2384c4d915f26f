"""The Y's and Z's cross roots, so a polynomial that is not plainly positive must be refused."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symbolic_bm.algebra.factors import SQUARED_PLANE, Name, Named
from symbolic_bm.algebra.polynomials import coefficient_sign
from symbolic_bm.derivation.domains import Domain
from symbolic_bm.derivation.paper import minors

s, L = SQUARED_PLANE.gens()


def named(body, offset=0):
    return Named(Name("Y", False, (0,)), offset, body)


def by_substitution(polynomial, lam, momentum):
    form = polynomial.at(*Domain("even", momentum, momentum - lam).coordinates())
    return coefficient_sign(form) == 1 and form(0, 0) != 0


@pytest.mark.parametrize(
    ("body", "lam", "momentum", "expected"),
    [
        (s - L**2 + 1, 3, 3, True),  # only because λ grows with L
        (s - L**2, 3, 3, False),  # 0 at the corner
        (s - L**2 + 1, 2, 3, False),  # negative at the corner
        (s - 2 * L**2 + 1000, 3, 3, False),  # negative far along the edge
        (L**2 - s + 1000, 3, 3, False),  # negative at large λ
    ],
)
def test_each_way_to_fail(body, lam, momentum, expected):
    assert named(body).is_plainly_positive(lam, momentum) is expected


@settings(max_examples=60)
@given(
    st.dictionaries(st.tuples(st.integers(0, 2), st.integers(0, 3)), st.integers(-9, 9)),
    *[st.integers(0, 5)] * 3,
)
def test_the_shifts_agree_with_the_substitution(terms, offset, lam, momentum):
    polynomial = named(SQUARED_PLANE.from_dict(terms) + 10 * s**2, offset)
    expected = by_substitution(polynomial, lam, momentum)
    assert polynomial.is_plainly_positive(lam, momentum) == expected


def test_they_agree_on_the_minors_inside_and_outside_their_domains():
    verdicts = []
    for projection in minors.minors(7, "even").orthogonal.projections.values():
        for call in projection.calls():
            for lam in range(-8, 4):
                verdicts.append(call.named.is_plainly_positive(lam, 5))
                assert verdicts[-1] == by_substitution(call.named, lam, 5)
    assert set(verdicts) == {True, False}


def test_the_derivation_stops_at_a_minor_that_changes_sign(monkeypatch):
    y, z = minors._interpolated(2, "even")
    monkeypatch.setattr(minors, "_interpolated", lambda mu, parity: (y | {1: s - 2 * L**2}, z))
    with pytest.raises(minors.BrokenPatternError, match="Y_2 is not plainly positive"):
        minors.minors.__wrapped__(2, "even")
