"""The paper's formulas exactly as printed, misprints included. Nothing derived reads this file."""

from typing import NamedTuple

from symbolic_bm.derivation.keys import Key


class Term(NamedTuple):
    """A fraction, as its factors above and below the line. Spaces separate the factors."""

    above: str
    below: str = ""


class Printed(NamedTuple):
    """A printed formula, which is Σ terms · √radicand."""

    terms: tuple[Term, ...]
    radicand: Term = Term("1")


def _y(L: str) -> str:
    return f"4*(λ+({L})+6)*(λ-({L})+2)+3*(({L})+2)*(({L})+3)"


def _y_tilde(L: str) -> str:
    return f"4*(λ+({L})+5)*(λ-({L})+3)+(({L})+2)*(({L})+3)"


POLYNOMIALS = {"Y_3": _y("L"), "Yt_3": _y_tilde("L")}

APPENDIX = {
    Key(3, "even", k=0, i=1, j=1): Printed(
        (
            Term("12 -2+L -1+L 2-L-λ 6+L+λ", f"{_y('L')} 1+L 3+2*L"),
            Term("6*(2+λ)-L*(3+2*λ+L*(15+2*λ))", "1+L 3+2*L"),
        )
    ),
    Key(3, "odd", k=0, i=1, j=0): Printed(
        (Term("-12", f"{_y_tilde('L')} 1+L 3+2*L"),),
        Term("3 2+λ 3+λ 4+L+λ 3-L+λ -2+L -1+L 3+L 2+L"),
    ),
    Key(3, "odd", k=1, i=1, j=1): Printed(
        (Term(f"6 2*(-1+L)*(7+L+λ)-({_y('L+1')})", "1+L"),),
        Term("L 2+λ 1-L+λ", f"{_y_tilde('L')} {_y('L+1')} 2+L 3+2*L"),
    ),
    Key(3, "odd", k=1, i=0, j=0, at=1): Printed(
        (Term("30 4+λ", "2+λ"),), Term("6 -1+λ", "3+λ 20+λ 5+2*λ")
    ),
    Key(3, "odd", k=1, i=1, j=0, at=1): Printed(
        (Term("12"),), Term("λ 4+λ", f"{_y_tilde('λ+1')} 2+λ")
    ),
    Key(3, "even", k=1, i=0, j=0, at=2): Printed((Term("-6", "3+λ"),), Term("3 λ")),
}

_ROOT_1, _ROOT_2 = Term("1", "L+1"), Term("1", "L+2 2*L+3")

# Eq. (A2.4) by (k, s), in its own order. It has one label twice.
COEFFICIENTS = (
    ((2, 0), Printed((Term("6 λ+μ-L-2*α-β"),), _ROOT_2)),
    ((2, -1), Printed((Term("12 α"),), _ROOT_2)),
    ((2, -1), Printed((Term("0"),))),
    (
        (1, 0),
        Printed(
            (
                Term("-6 2 α β L+2*α-μ+1", "L+2"),
                Term("-6 λ+μ-L-2*α μ-2*α", "L+2"),
                Term("-6 β"),
            ),
            _ROOT_1,
        ),
    ),
    ((1, -1), Printed((Term("12 α L-μ+2*α", "L+2"),), _ROOT_1)),
    ((1, 1), Printed((Term("6 β λ+μ-L-2*α-β μ-2*α-β", "L+2"),), _ROOT_1)),
    (
        (0, 0),
        Printed(
            (
                Term("4 α L*(L+1)-3*(L+2*α-μ+β)^2", "L+1 2*L+3"),
                Term("-2 λ+μ-L-β-2*α L*(L+1)-3*(μ-2*α)^2", "L+1 2*L+3"),
                Term("-1 L-2*μ+4*α+β"),
                Term("-1 L-2*μ+4*α+β 3 β", "L+1"),
            )
        ),
    ),
    ((0, -1), Printed((Term("12 α L-μ+2*α L-μ+2*α-1", "L+1 2*L+3"),))),
    ((0, 1), Printed((Term("-6 λ+μ-L-2*α-β μ-2*α-β μ-2*α-β-1", "L+1 2*L+3"),))),
)

# Each key is (ξ_0, c1, c2 − n0, c3 − n1, c4 − n2, c5 − α): the powers in one term.
RELATION = {(0, 0, 2, 0, 0, 1): "-1", (0, 0, 0, 2, 1, 0): "1"}

# By (β, k): Q_0 for k = 0, else (L_−1)^k.
ACTIONS = {
    (0, 0): {
        (0, 0, -2, 2, 1, -1): "6*α",
        (2, 0, -2, 2, 0, -1): "6*α",
        (2, 0, 0, 0, -1, 0): "6*n2",
        (0, 0, 0, 0, 0, 0): "-4*α-n0+n1-2*n2",
        (1, 1, -2, 1, 0, -1): "12*α",
    },
    (0, 1): {
        (0, 0, 2, -2, -1, 1): "-n1+1",
        (0, 0, 0, 0, 0, 0): "n1",
        (1, 1, 0, -1, -1, 0): "n0+n1+1",
    },
    (0, 2): {
        (2, 0, 0, 0, -1, 0): "(2*n0^2+4*n0*n1+7*n0+2*n1^2+7*n1+6)/2",
        (0, 0, 2, -2, -1, 1): "-n1^2+n1",
        (0, 0, 0, 0, 0, 0): "(-n0+2*n1^2-n1-2)/2",
        (1, 1, 0, -1, -1, 0): "2*n0*n1+2*n1^2+3*n1",
    },
    (1, 0): {
        (1, 0, -2, 3, 1, -1): "12*α",
        (1, 0, 0, 1, 0, 0): "-12*α-6",
        (0, 1, -2, 2, 1, -1): "6*α",
        (2, 1, -2, 2, 0, -1): "6*α",
        (2, 1, 0, 0, -1, 0): "6*n2",
        (0, 1, 0, 0, 0, 0): "-4*α-n0+n1-2*n2-3",
    },
    (1, 1): {
        (1, 0, 0, 1, 0, 0): "n0+n1+2",
        (0, 1, 0, 0, 0, 0): "n1+1",
    },
    (1, 2): {
        (1, 0, 2, -1, -1, 1): "-2*n0*n1-2*n1^2-5*n1",
        (1, 0, 0, 1, 0, 0): "2*n0*n1+2*n0+2*n1^2+7*n1+5",
        (0, 1, 2, -2, -1, 1): "-n1^2+n1",
        (2, 1, 0, 0, -1, 0): "(2*n0^2+4*n0*n1+11*n0+2*n1^2+11*n1+15)/2",
        (0, 1, 0, 0, 0, 0): "(-n0+2*n1^2+3*n1-1)/2",
    },
}
