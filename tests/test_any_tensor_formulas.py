"""The closed forms that the recursion gives, in every format, against the exact numbers."""

import json
import pickle
import re
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import sympy
from support import (
    FULL,
    STRICT_C,
    STRICT_FORTRAN,
    pdflatex,
    require_class,
    run,
    signed_square,
    tool,
)
from tex_reader import Reader, equations

import symbolic_bm as bm
from symbolic_bm import inputs
from symbolic_bm.algebra.factors import Plain
from symbolic_bm.api.selection import checked_couplings, checked_keys
from symbolic_bm.bases import POSITIVE, PUBLISHED, VERGADOS
from symbolic_bm.cli.coupling_tables import rows_of
from symbolic_bm.codegen import functions
from symbolic_bm.derivation import keys
from symbolic_bm.derivation.couplings.exact import coefficient
from symbolic_bm.derivation.numbers import Element, elements
from symbolic_bm.derivation.one_mu import fixed_mu
from symbolic_bm.notation import tables
from symbolic_bm.tensors import Coupling, couplings_of

BETA_TO_GROUND = {"tensor": (2, 2), "step": (-4, 2), "rank": 2, "kappa": 2, "basis": "vergados"}


@cache
def formulas(mu, tensor, basis):
    chosen = checked_keys(mu, basis, "coupling", list(checked_couplings(None, mu, tensor)))
    return {formula.key: formula for formula in fixed_mu.table("coupling", chosen)}


def exact(key, lam, L):
    return coefficient((lam, key.mu), Element(L, key.i, key.j, key.k), key.basis, key.coupling)


def corners(domain, far):
    for lam in (domain.lowest_lam, domain.lowest_lam + 1, far - 1, far):
        momenta = {domain.lowest_L, lam // 2, lam + domain.reach}
        yield from ((lam, L) for L in momenta if domain.contains(lam, L))


TABLES = [(0, (2, 2)), (2, (1, 1))]
if FULL:
    TABLES += [
        (2, (0, 0)),
        (1, (2, 2)),
        (2, (2, 2)),
        (3, (1, 2)),
        (2, (0, 3)),
        (1, (4, 0)),
        (4, (1, 1)),
    ]


@pytest.mark.parametrize(
    ("mu", "tensor", "basis"),
    [(*table, basis) for table in TABLES for basis in (PUBLISHED, VERGADOS)]
    if FULL
    else [(0, (2, 2), PUBLISHED), (2, (1, 1), VERGADOS)],
    ids=lambda value: getattr(value, "name", str(value)),
)
def test_the_formulas_give_every_coefficient_of_small_irreps(mu, tensor, basis):
    """These have low L, band ends, λ < μ, and fewer copies than large λ has."""
    table, reached = formulas(mu, tensor, basis), set()
    for lam in range(9 if FULL else 6):
        for row in rows_of((lam, mu), range(lam + mu + 1), couplings_of(tensor, (lam, mu)), basis):
            if basis.reflected and (lam < mu or row.lambda3 < row.mu3):
                continue
            coupling = Coupling(
                tensor, (row.lambda3 - lam, row.mu3 - mu), row.L2, row.kappa2, row.rho
            )
            key = keys.covering(lam, mu, row.L1, row.i, row.j, row.L3 - row.L1, basis, coupling)
            assert key in table or not row.value.signed_square
            for form in table[key].equal_forms if key in table else ():
                assert form.value(lam, row.L1) == row.value, (key, lam, row.L1)
                reached.add((key, lam, row.L1))
    # No domain claims a point at which there is no coefficient.
    points = [(lam, L) for lam in range(6) for L in range(lam + mu + 12)]
    claimed = {(key, *point) for key in table for point in points if key.domain.contains(*point)}
    assert claimed == {found for found in reached if found[1] < 6} != set()


@pytest.mark.parametrize(
    ("mu", "tensor", "step"),
    [
        (3, (3, 3), (0, 0)),
        *[(4, (4, 4), (-1, 2)), (2, (7, 3), (-2, 3)), (0, (0, 12), (-7, 5))] * FULL,
    ],
)
def test_each_copy_holds_from_its_least_lambda(mu, tensor, step):
    for coupling in checked_couplings(None, mu, tensor, step, rank=sum(tensor)):
        least = coupling.least_lam(mu)
        for lam in range(least, least + 3):
            candidates = (
                (keys.covering(lam, mu, *element, PUBLISHED, coupling), element.L)
                for k in reversed(coupling.ks)
                for L in range(lam + mu + 1)
                for element in elements(lam, mu, L, [k], PUBLISHED, coupling)
            )
            key, L = next(at for at in candidates if exact(at[0], lam, at[1]).signed_square)
            assert fixed_mu.formula("coupling", key).forms[0].value(lam, L) == exact(key, lam, L)


def test_a_formula_is_one_polynomial_times_one_root():
    for formula in formulas(2, (2, 2) if FULL else (1, 1), VERGADOS).values():
        key, (form, *_) = formula.key, formula.forms
        assert not form.terms
        assert {named.name.subscript[0] for named in form.named()} <= {key.mu, key.final_mu}
        plain = [f for f in form.radicand.powers if isinstance(f, Plain) and key.at is None]
        assert all(f.degree == 1 or f.poly.degrees()[1] == 0 for f in plain)


def test_it_is_an_ordinary_closed_form():
    form, lam, L = bm.coupling(0, 0, 0, 2, "even", **BETA_TO_GROUND), bm.lam, bm.L
    y = 2 * (lam - 2) ** 2 - (L + 2) * (L + 3)
    above = 5 * (L + 1) * (L + 2) * (lam - L) * (lam - L - 2)
    below = 39 * (lam - 2) * (lam - 1) * (lam + 1) * (lam + 2) * (2 * L + 3) * (2 * L + 5) * y
    typed = (3 * (lam - 1) * (lam - 3) - L * (L + 4)) * sympy.sqrt(above / below)
    assert form.compare(typed)
    assert form.compare(typed).is_proved
    assert form.compare(-typed).verdict == "sign"
    assert (form.kappa, form.rho, bm.q(0, 0, 0, 0, "even").rho) == (2, 1, None)
    assert form == eval("bm." + repr(form)) == pickle.loads(pickle.dumps(form))
    assert form != bm.coupling(0, 0, 0, 2, "even", **BETA_TO_GROUND | {"kappa": 1})
    assert form.domain == "lambda - L even and 0 <= L <= lambda - 6, with lambda >= 6"
    which = {name: value for name, value in BETA_TO_GROUND.items() if name != "basis"}
    value, point = bm.Irrep(20, 0, basis="vergados").coupling(6, 0, 0, 2, **which), {lam: 20, L: 6}
    for found in (form(20, 6), form.expr.subs(point), form(L=6).subs(point), form(20).subs(point)):
        assert signed_square(found) == signed_square(value)
    assert form.lambdify()(20, [6]).tolist() == [float(value)]
    N = sympy.Symbol("N", integer=True, positive=True)
    assert sympy.series(form(2 * N, 0), N, sympy.oo, 1).removeO() == sympy.sqrt(13) / 13
    assert r"(2,2)\,2,2\|" in form.latex().replace(" ", "")
    assert form.latex().split("=")[0].replace("{1}", "1").endswith(r"\rangle_1")


def test_a_copy_that_a_small_irrep_lacks():
    form = bm.coupling(2, 0, 0, 0, "even", tensor=(2, 2), step=(0, 0), rank=3, rho=3)
    assert form.domain.endswith("with lambda >= 2")
    with pytest.raises(
        ValueError, match=r"rho must be between 1 and 2 for the step \(0,0\) of \(1,2\)"
    ):
        form(1, 3)


@pytest.mark.parametrize(("mu", "tensor"), TABLES[:2] if FULL else [(1, (1, 1))], ids=str)
def test_the_page_fits_a_column_and_reads_back(cli, mu, tensor):
    source = cli(
        f"formulas --mu {mu} --tensor {tensor[0]},{tensor[1]} --format latex --width 246pt"
    )
    by_label = {
        tables.formula_label(key, "coupling"): key for key in formulas(mu, tensor, PUBLISHED)
    }
    reader, printed = Reader(source), [e for e in equations(source) if e.condition]
    assert [equation.label for equation in printed] == list(by_label)
    for equation in printed[:: 1 if FULL else 9]:
        key = by_label[equation.label]
        rho = re.search(r"\\rangle_\{?(\d)", equation.heads[0])[1]
        state = re.search(r";\(\d,\d\)(\d),(\d)", equation.heads[0].replace(" ", "")).groups()
        assert tuple(map(int, (*state, rho))) == (
            key.coupling.kappa,
            key.coupling.rank,
            key.coupling.rho,
        )
        for point in corners(key.domain, 40):
            found = reader.value(equation.body, *point).signed_square()
            assert found == Fraction(str(exact(key, *point).signed_square))
    require_class("revtex4-2")
    start = r"\documentclass[aps,prc,twocolumn]{revtex4-2}\usepackage{amsmath}\begin{document}"
    Path("paper.tex").write_text(f"{start}\n{source}\\end{{document}}")
    pdflatex(".", "paper.tex")


def test_json_names_kappa_and_rho(cli):
    data = json.loads(cli("formulas --mu 2 --tensor 1,1 --rho 2 --basis vergados --format json"))
    names = {"sqrt": np.sqrt}
    for item in data["polynomials"]:
        names[item["name"]] = eval(f"lambda lam, L: {item['expression']}")
    expected = [key for key in formulas(2, (1, 1), VERGADOS) if key.coupling.rho == 2]
    for record, key in zip(data["formulas"], expected, strict=True):
        assert (record["kappa2"], record["rho"], record["domain"]["lowest_lambda"] >= 2) == (
            1,
            2,
            True,
        )
        for lam, L in corners(key.domain, 30):
            found = eval(record["expression"], names | {"lam": lam, "L": L})
            assert found == pytest.approx(float(exact(key, lam, L)), abs=1e-14)


def test_labels_never_collide():
    """(1,10) and (11,0) have the same digits."""
    scopes = [
        tables.scope_of("coupling", coupling)
        for tensor in [(1, 10), (11, 0), (2, 2), (2, 0)]
        for coupling in couplings_of(tensor)
    ]
    assert len(set(scopes)) == len(scopes)
    assert tables.tensor_tag((1, 10)) != tables.tensor_tag((11, 0))


# The longest polynomials, the longest names, and the most copies.
CODED = [(10, (1, 1), (0, 0), POSITIVE)]
CODED += [
    (0, (11, 0), (-11, 11), POSITIVE),
    (8, (2, 2), (-1, 2), VERGADOS),
    (4, (4, 4), (-2, 4), PUBLISHED),
    (0, (12, 0), (-10, 11), VERGADOS),
] * FULL


@cache
def coded(mu, tensor, step, basis):
    """Some formulas of each kind, and their exact values at the corners of their domains."""
    coupling, chosen = list(checked_couplings(None, mu, tensor, step))[-1], []
    for narrowing in ({}, {"L": 12}, {"at": -500_000}):
        own = checked_keys(mu, basis, "coupling", [coupling], k=-1, **narrowing)
        chosen += own[:: len(own) // (8 if FULL else 2) + 1]
    table, calls = fixed_mu.table("coupling", chosen), []
    for formula in table:
        domain = formula.key.domain
        for lam, L in corners(domain, inputs.MAX_LAMBDA):
            arguments = f"{lam}" if domain.band_end or domain.fixed_L else f"{lam}, {L}"
            calls.append(
                (functions.function_name(formula), arguments, float(exact(formula.key, lam, L)))
            )
    return table, calls


@pytest.mark.parametrize("case", CODED, ids=lambda case: str(case[:3]))
@pytest.mark.parametrize("language", ["python", "c", "fortran"] if FULL else ["python", "fortran"])
def test_code_at_the_corners(cli, language, case):
    table, calls = coded(*case)
    source = functions.render(language, table)
    if language == "python":
        exec(source, names := {})
        found = [eval(f"{name}({arguments})", names) for name, arguments, _ in calls]
    elif language == "c":
        lines = "".join(f'printf("%.17g\\n", {name}({at}));\n' for name, at, _ in calls)
        Path("forms.c").write_text(f"{source}#include <stdio.h>\nint main(void) {{\n{lines}}}\n")
        run(tool("gcc"), *STRICT_C.split(), "forms.c", "-lm")
        found = run("./a.out").split()
    else:
        lines = "".join(f"print *, {functions._in_fortran(name)}({at})\n" for name, at, _ in calls)
        module = re.search(r"(?m)^module (\w+)", source)[1]
        Path("forms.f90").write_text(f"{source}use {module}\n{lines}end\n")
        run(tool("gfortran"), *STRICT_FORTRAN.split(), "forms.f90")
        found = run("./a.out").split()
    assert list(map(float, found)) == pytest.approx([value for *_, value in calls], abs=1e-10)
    assert any(abs(value) > 1e-3 for *_, value in calls)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("formulas --mu 9 --tensor 2,2", "at most 12, not 13: use the exact numbers, from values"),
        ("formulas --mu 0..9 --tensor 2,2", "at most 12, not 13"),
        (
            "formulas --mu 2 --tensor 2,2 --rho 4",
            "rho must be between 1 and 3 for (lambda,2) x (2,2)",
        ),
        ("formulas --mu 2 --tensor 2,2 --kappa 3", "kappa must be between 1 and 2 for the tensor"),
        ("formulas --mu 0 --tensor 12,0 --format c", "above mu = 11 in either irrep"),
        ("general --tensor 1,1", "use formulas --mu M --tensor 1,1"),
    ],
)
def test_bad_input_gets_one_line(cli, command, message):
    assert cli(command, status=2) == ""
    assert message in cli.err
    assert cli.err.count("\n") == 1
