"""The LaTeX, read by a parser of its own, has the exact values; and it is written with care."""

import re
from fractions import Fraction

import pytest
import sympy
from support import FULL, exact, exists, signed_square
from tex_reader import Reader, count_symbols, equations

import symbolic_bm as bm
from symbolic_bm.bases import POSITIVE, PUBLISHED, VERGADOS

LAYOUTS = [
    "--width 160pt",
    "--width 246pt --eqnarray --phase positive",
    "--width 16cm --basis vergados",
]
LAYOUTS += ["--width 224pt", "--width 246pt", "--width 345pt"] * FULL


def indices(head):
    """i and j, from the left-hand side."""
    if match := re.fullmatch(r"q\^\{\(\\lambda,\d+\)\}_\{(\d+),(\d+),\d\}", head):
        return int(match[1]), int(match[2])
    if match := re.fullmatch(r"B\(E2;(\d+),.*\\to(\d+),.*\)", head):
        return int(match[1]), int(match[2])
    match = re.fullmatch(r"\\langle(\d+),.*\\\|Q\\\|(\d+),.*\\rangle", head)
    return int(match[2]), int(match[1])


def check_table(source, quantity, mu, basis):
    """How many formulas were checked. Labels, domains and definitions are taken from the page."""
    reader, count = Reader(source), 0
    for equation in equations(source):
        if not equation.condition:
            continue
        lead = r"For .*\\lambda-L\$ (even|odd), \$k=(-?\d)\$ and \$L(=|\\leq)\\lambda(.*)\$:"
        parity, k, relation, reach = re.fullmatch(lead, equation.lead).groups()
        k, reach, lowest = int(k), int(reach or 0), int(equation.condition.split("geq")[1])
        assert reach % 2 == (parity == "odd")
        if relation == "=":
            points = [(lam, lam + reach) for lam in (lowest, lowest + 11)]
        else:
            points = [(lowest - reach, lowest), (lowest + 37 - reach, lowest + 13)]
        if relation != "=" and basis.reflected:
            points = [(lam + 2 * mu, L) for lam, L in points]
        for head in equation.heads:
            i, j = indices(head)
            count += 1
            assert basis.reflected or not exists(points[0][0] - 1, mu, points[0][1] - 1, i, j, k)
            for lam, L in points:
                assert exists(lam, mu, L, i, j, k, basis)
                found = reader.value(equation.body, lam, L).signed_square()
                assert found == exact(quantity, lam, mu, L, i, j, k, basis), equation.label
    return count


def check_style(source):
    for equation in equations(source):
        assert not re.search(
            r"[-+] ?[-+]|\( ?\)|\[ ?\]|\\cdot|(?<![\d^/])1 ?(\\times|[(L])", equation.body
        )
        assert equation.body.count(r"\sqrt") + equation.body.count("1/2}") <= 1 + (
            "F" in equation.body
        )
        fractions = []
        for token in re.findall(r"\\frac\{|\}\{|(?<!\\)[{}]", equation.body):
            if token == r"\frac{":
                assert not any(fractions), "a nested fraction"
            if token == "}":
                fractions.pop()
            elif token != "}{":
                fractions.append(token != "{")
    for line in source.splitlines():
        assert len(re.findall(r"\\bigg?l", line)) == len(re.findall(r"\\bigg?r", line))


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("quantity", ["q", "reduced", "be2"])
def test_every_formula(cli, quantity, layout):
    for mu in range(9) if FULL else (0, 4) if quantity == "q" else (2,):
        source = cli(f"formulas --mu {mu} --quantity {quantity} --format latex {layout}")
        basis = (
            POSITIVE if "positive" in layout else VERGADOS if "vergados" in layout else PUBLISHED
        )
        every = bm.closed_forms(mu, quantity=quantity, basis=basis.name)
        assert check_table(source, quantity, mu, basis) == len(every)
        check_style(source)


def test_integers_longer_than_a_line(cli):
    options = "" if FULL else "-i 4 -j 3 -k 0 --parity even"
    source = cli(f"formulas --mu 16 {options} --format latex --width 165pt")
    assert r"\times10^" in source
    assert check_table(source, "q", 16, PUBLISHED) > 0


@pytest.mark.parametrize("width", ["160pt", "345pt"])
@pytest.mark.parametrize("mu", range(9) if FULL else (1, 4))
def test_overlaps_and_basis(cli, mu, width):
    for quantity in ("overlap", "basis"):
        source = cli(f"formulas --mu {mu} --quantity {quantity} --format latex --width {width}")
        check_style(source)
        reader = Reader(source)
        for parity, lam in (("even", 12), ("odd", 13))[: 1 + (mu > 0)]:
            first, *rest = (e for e in equations(source) if f"$ {parity} " in e.lead)
            common, steps = reader.value(first.body, lam, 10).rational(), bm.basis(mu, parity)
            matrices = {"A": steps.A, r"\bar{A}": steps.A_bar, r"\tilde{A}": steps.A_tilde}
            assert rest
            for equation in rest:
                name, at = (
                    equation.heads[0].split("_")[0],
                    tuple(map(int, re.findall(r"\d+", equation.heads[0]))),
                )
                if quantity == "overlap":
                    expected = Fraction(bm.Irrep(lam, mu).overlap(10, *at)) ** 2
                else:
                    entry = steps.G[at[0]] if name == "G" else matrices[name][at]
                    expected = signed_square(
                        entry.xreplace({bm.lam: sympy.S(lam), bm.L: sympy.S(10)})
                    )
                assert reader.value(equation.body, lam, 10, F=common).signed_square() == expected


def test_the_coefficients_of_step_6(cli):
    found = [
        e for e in equations(cli("derive --format latex --width 200pt")) if e.heads[0][0] == "a"
    ]
    point = {bm.lam: 17, bm.L: 11, bm.mu: 9, bm.alpha: 2, bm.beta: 1}
    assert len(found) == 9
    for equation in found:
        k, s = map(int, re.findall(r"-?\d", equation.heads[0]))
        value = Reader().value(equation.body, 17, 11, **{r"\mu": 9, r"\alpha": 2, r"\beta": 1})
        assert value.signed_square() == signed_square(bm.q0_coefficients()[k, s].subs(point))


# The right-hand sides in the paper's appendix, in its order, with the misprint corrected.
PRINTED = [
    r"(\frac{12(-2+L)(-1+L)(2-L+\lambda)(6+L+\lambda)}{Y_3(\lambda,L)}"
    r"+6(2+\lambda)-L(3+2\lambda+L(15+2\lambda)))\frac{1}{(1+L)(3+2L)}",
    r"-\frac{12(3(2+\lambda)(3+\lambda)(4+L+\lambda)(3-L+\lambda)(-2+L)(-1+L)(3+L)(2+L))^{1/2}}"
    r"{\tilde{Y}_3(\lambda,L)(1+L)(3+2L)}",
    r"\frac{6(2(-1+L)(7+L+\lambda)-Y_3(\lambda,L+1))}{(1+L)}"
    r"(\frac{L(2+\lambda)(1-L+\lambda)}{\tilde{Y}_3(\lambda,L)Y_3(\lambda,L+1)(2+L)(3+2L)})^{1/2}",
    r"\frac{30(4+\lambda)}{(2+\lambda)}(\frac{6(-1+\lambda)}{(3+\lambda)(20+\lambda)(5+2\lambda)})^{1/2}",
    r"12(\frac{\lambda(4+\lambda)}{\tilde{Y}_3(\lambda,\lambda+1)(2+\lambda)})^{1/2}",
    r"-\frac{6(3\lambda)^{1/2}}{(3+\lambda)}",
]


@pytest.mark.parametrize("width", ["224pt", "345pt"])
def test_the_appendix_is_right_and_no_longer_than_printed(cli, width):
    source = cli(f"appendix --format latex --width {width}")
    reader = Reader(source)
    for equation, printed, L in zip(
        equations(source)[:6], PRINTED, (4, 5, 5, 9, 9, 10), strict=True
    ):
        ours, theirs = (
            reader.value(text, 8, L).signed_square() for text in (equation.body, printed)
        )
        assert ours == theirs
        assert count_symbols(equation.body) <= 1.25 * count_symbols(printed)


def test_one_formula():
    form = bm.q(3, 0, 0, 1, at=2)
    assert form.latex() == r"q^{(\lambda,3)}_{0,0,1}=-\frac{6\sqrt{3\lambda}}{\lambda+3}"
    form = bm.q(6, 1, 1, 1, "odd")
    reader = Reader(form.latex("246pt"))
    assert r"Y_{6,2}(\lambda,L+1)" in form.latex()
    found = reader.value(equations(form.latex("246pt"))[0].body, 20, 9)
    assert found.signed_square() == signed_square(form(20, 9))


def test_a_small_polynomial_used_once_is_written_out(cli):
    assert "Y" not in cli("formulas --mu 2 -i 1 -j 0 -k 0 --format latex")
    assert cli("formulas --mu 2 --format latex").count(r"&Y_2(\lambda,L)=") == 1
