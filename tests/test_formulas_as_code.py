"""Every kind of formula as a Python, C and Fortran function, against exact values."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from support import FULL, ROOT, STRICT_C, STRICT_FORTRAN, imported, run, tool

import symbolic_bm as bm
from symbolic_bm import inputs, labels
from symbolic_bm.algebra.products import ONE, as_product, product
from symbolic_bm.algebra.radicals import Radical
from symbolic_bm.api.selection import checked_couplings, checked_keys
from symbolic_bm.bases import BY_NAME
from symbolic_bm.codegen import functions
from symbolic_bm.derivation import numbers
from symbolic_bm.derivation.one_mu import fixed_mu

pytestmark = pytest.mark.usefixtures("cli")  # which works in a temporary folder

FAR, TOP = inputs.MAX_LAMBDA, inputs.MAX_MU_CODE
# General formulas with their band-end rows, a fixed L, and rows far inside the band.
NARROWINGS = [{}, {"L": 3}, {"L": 12}, {"L": 1000}, {"L": FAR - 2}, {"at": -1000}, {"at": -500_000}]
KINDS = [
    (quantity, basis)
    for quantity in ("q", "reduced", "be2", (1, 0), (0, 1), (2, 0), (0, 2))
    for basis in ("bm", "vergados")
]
QUICK_KINDS = [("q", "bm"), ("be2", "vergados"), ((2, 0), "bm")]


class Case(NamedTuple):
    """A call. Outside the domain, its value is NaN."""

    name: str
    arguments: tuple[int, ...]
    value: float
    tolerance: float = 0


def chosen_formulas(kind, basis):
    """`kind` is a quantity or a tensor. The highest μ comes nearest to an overflow."""
    is_tensor = isinstance(kind, tuple)
    quantity, top = ("coupling", TOP - sum(kind)) if is_tensor else (kind, TOP)
    keys = []
    for mu in range(top + 1) if FULL and not is_tensor else (2, top):
        couplings = list(checked_couplings(None, mu, kind)) if is_tensor else None
        for narrowing in NARROWINGS:
            own = checked_keys(mu, BY_NAME[basis], quantity, couplings, **narrowing)
            sampled = (40 if narrowing else 400) if FULL else (2 if narrowing else 6)
            keys += own[:: len(own) // sampled + 1]
    return fixed_mu.table(quantity, keys)


def corners(domain):
    for lam in (domain.lowest_lam, domain.lowest_lam + 1, 46340, 46341, FAR - 1, FAR):
        for L in sorted({domain.lowest_L, lam + domain.reach, lam // 2}):
            if lam <= FAR and domain.contains(lam, L):
                yield lam, L


def exact_and_scale(formula, lam, L):
    key = formula.key
    element = numbers.Element(L, key.i, key.j, key.k)
    if key.coupling:
        return float(numbers.coupling(lam, key.mu, element, key.basis, key.coupling)), 1
    casimir = labels.casimir(lam, key.mu)
    scale = {"q": casimir**0.5, "reduced": (casimir * (2 * L + 5)) ** 0.5, "be2": casimir}
    value = numbers.BY_QUANTITY[formula.quantity](lam, key.mu, element, key.basis)
    return float(value), scale[formula.quantity]


def cases_of(formula):
    name, domain = functions.function_name(formula), formula.key.domain
    in_lambda_alone = domain.band_end or domain.fixed_L
    for lam, L in corners(domain):
        value, scale = exact_and_scale(formula, lam, L)
        yield Case(name, (lam,) if in_lambda_alone else (lam, L), value, 1e-10 * scale)
    outside = [(domain.lowest_lam - 1,), (FAR + 1,), (FAR + 2,)]
    if not in_lambda_alone:
        far = FAR - (domain.lowest_L + domain.reach) % 2
        outside = [(far, domain.lowest_L - 2), (99, 98 + domain.reach), (99, 101 + domain.reach)]
        outside += [(2**31 - 1, 2**31 - 1), (1 - 2**31, 4)]
    yield from (Case(name, arguments, np.nan) for arguments in outside)


@cache
def formulas_and_cases(kind, basis):
    formulas = chosen_formulas(kind, basis)
    return formulas, [case for formula in formulas for case in cases_of(formula)]


def source(language, formulas):
    text = functions.render(language, formulas)
    assert max(map(len, text.splitlines())) <= 132
    return text


@pytest.mark.parametrize(("kind", "basis"), KINDS if FULL else QUICK_KINDS, ids=str)
def test_python(kind, basis):
    formulas, cases = formulas_and_cases(kind, basis)
    Path("forms.py").write_text(source("python", formulas))
    module = imported(Path("forms.py"))
    for name, point, value, tolerance in cases:
        for arguments in (point, [np.array([x, x], np.int32) for x in point]):
            if np.isnan(value):
                with pytest.raises(ValueError, match="outside the domain"):
                    getattr(module, name)(*arguments)
            else:
                found = getattr(module, name)(*arguments)
                assert np.shape(found) == np.shape(arguments[0])
                assert np.all(abs(found - value) <= tolerance), (name, point)


@pytest.mark.parametrize(("kind", "basis"), KINDS if FULL else QUICK_KINDS[1:2], ids=str)
@pytest.mark.parametrize("language", ["c", "fortran"])
def test_compiled(language, kind, basis):
    formulas, cases = formulas_and_cases(kind, basis)
    text = source(language, formulas)
    calls = [f"{case.name}({', '.join(map(str, case.arguments))})" for case in cases]
    if language == "c":
        lines = "".join(f'printf("%.17g\\n", {call});\n' for call in calls)
        Path("forms.c").write_text(f"{text}#include <stdio.h>\nint main(void) {{\n{lines}}}\n")
        run(tool("gcc"), *STRICT_C.split(), "-ftrapv", "forms.c", "-lm")
    else:
        lines = "".join(f"call show({call})\n" for call in calls)
        show = "contains\nsubroutine show(x)\ndouble precision :: x\nprint *, x\nend subroutine\n"
        module = re.search(r"(?m)^module (\w+)", text)[1]
        Path("forms.f90").write_text(f"{text}use {module}\n{lines}{show}end\n")
        run(tool("gfortran"), *STRICT_FORTRAN.split(), "-ftrapv", "forms.f90")
    for printed, case in zip(run("./a.out").split(), cases, strict=True):
        assert float(printed) == pytest.approx(case.value, abs=case.tolerance, nan_ok=True), case


def test_a_polynomial_that_no_formula_calls_draws_no_warning(cli):
    cli("formulas --mu 2 --tensor 2,0 --step -2,2 --rank 2 -k 2 -i 1 -j 2 --format c -o forms.c")
    assert "(void)Z_4_2;" in Path("forms.c").read_text()
    run(tool("gcc"), *STRICT_C.split(), "-c", "forms.c")


def test_a_fixed_L_at_a_large_lambda(cli):
    names = {}
    exec(cli("formulas --mu 11 -L 12 -k 1 -i 2 -j 2 --parity even --format python"), names)
    assert names["q_mu11_even_k1_i2_j2_L12"](50_000) == pytest.approx(-24328.618, abs=1e-3)
    exec(cli("formulas --mu 8 -L 100000 -k 1 -i 2 -j 2 --quantity be2 --format python"), names)
    assert names["be2_mu8_even_k1_i2_j2_L100000"](FAR) == pytest.approx(
        float(bm.Irrep(FAR, 8).be2(100_000, 2, 2, 1)), rel=1e-12
    )


def test_four_large_polynomials_under_one_root():
    formula = bm.q(TOP, 2, 2, 2, "even")._formula
    names = product(map(as_product, formula.forms[0].radicand.calls()))
    assert len(names.powers) == 4
    formula, found = replace(formula, forms=(Radical(ONE, (), names**-1),)), {}
    exec(functions.render("python", [formula]), found)
    expected = float(formula.forms[0].value(FAR, 20))
    assert found["q_mu11_even_k2_i2_j2"](FAR, 20) == pytest.approx(expected, rel=1e-13, abs=0)
    assert expected > 0


def test_one_formula_and_a_fixed_L(cli):
    form, names = bm.reduced(4, 1, 2, 1, "odd", phase="positive"), {}
    exec(form.code("python"), names)
    function = names["reduced_mu4_odd_k1_i1_j2_positive"]
    assert function(lam=9, L=4) == pytest.approx(float(form(9, 4)), rel=1e-14)
    assert form.domain in function.__doc__
    for label, error in ((4.5, ValueError), ("4", TypeError), (True, TypeError)):
        with pytest.raises(error, match="must be integers"):
            function(9, label)
    exec(cli("formulas --mu 2 -L 2 --quantity be2 --format python"), names)
    assert names["be2_mu2_even_km2_i1_j1_L2"](18) == pytest.approx(
        float(bm.Irrep(18, 2).be2(2, 1, 1, -2))
    )
    with pytest.raises(ValueError, match="lambda even"):
        names["be2_mu2_even_km2_i1_j1_L2"](19)
    assert imported(ROOT / "generated/python/q_mu3.py").q_mu3_even_k1_i0_j0_at2(3) == pytest.approx(
        -3
    )
    with pytest.raises(ValueError, match="codegen"):
        bm.q(TOP + 1, 0, 0, 0, "even").code("c")
