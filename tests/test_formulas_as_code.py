"""Every formula as a Python, C and Fortran function, against exact values."""

import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from support import FULL, ROOT, STRICT_C, STRICT_FORTRAN, imported, run, tool

import symbolic_bm as bm
from symbolic_bm import inputs, labels
from symbolic_bm.bases import BY_NAME
from symbolic_bm.derivation import numbers

MUS = range(inputs.MAX_MU_CODE + 1) if FULL else (0, 3, 6)
KINDS = [(quantity, basis) for quantity in ("q", "reduced", "be2") for basis in ("bm", "vergados")]


@cache
def cases(quantity, basis):
    """The function, its arguments, and its value and tolerance; NaN outside the domain."""
    found = []
    for form in (f for mu in MUS for f in bm.closed_forms(mu, quantity=quantity, basis=basis)):
        name = f"{quantity}_mu{form.mu}_{form.parity}_k{form.k}_i{form.i}_j{form.j}".replace(
            "-", "m"
        )
        domain = form._formula.key.domain
        low, far = domain.lowest_lam, 10**6 - (domain.lowest_L + domain.reach) % 2
        if form.at is None:
            first = low + (low + domain.reach - domain.lowest_L) % 2
            points = [
                (first, domain.lowest_L),
                (far, domain.lowest_L),
                (46341, 46341 + domain.reach),
            ]
            points += [(10**6, 10**6 + domain.reach), (10**6, 500_000 + domain.reach)]
            outside = [
                (far, domain.lowest_L - 2),
                (99, 98 + domain.reach),
                (99, 101 + domain.reach),
            ]
            outside += [(2**31 - 1, 2**31 - 1), (-(2**31), 4)]
        else:
            name += f"_at{form.at}"
            points, outside = [(low,), (low + 1,), (10**6,)], [(low - 1,), (10**6 + 1,)]
        for point in points:
            lam, L = point if form.at is None else (point[0], point[0] + form.at)
            element = numbers.Element(L, form.i, form.j, form.k)
            value = float(numbers.BY_QUANTITY[quantity](lam, form.mu, element, BY_NAME[basis]))
            casimir = labels.casimir(lam, form.mu)
            scale = {"q": casimir**0.5, "reduced": (casimir * (2 * L + 5)) ** 0.5, "be2": casimir}
            found.append((name, point, value, 1e-10 * scale[quantity]))
        found += [(name, point, np.nan, 0) for point in outside]
    return found


def source(cli, language, quantity, basis):
    options = f"--quantity {quantity} --basis {basis} --format {language}"
    text = cli(f"formulas --mu {inputs.span(MUS)} {options}")
    assert max(map(len, text.splitlines())) <= 100
    return text


@pytest.mark.parametrize(("quantity", "basis"), KINDS)
def test_python(cli, quantity, basis):
    Path("forms.py").write_text(source(cli, "python", quantity, basis))
    module = imported(Path("forms.py"))
    for name, point, value, tolerance in cases(quantity, basis):
        for arguments in (point, [np.array([x, x], np.int32) for x in point]):
            if np.isnan(value):
                with pytest.raises(ValueError, match="outside the domain"):
                    getattr(module, name)(*arguments)
            else:
                found = getattr(module, name)(*arguments)
                assert np.shape(found) == np.shape(arguments[0])
                assert np.all(abs(found - value) <= tolerance), (name, point)


@pytest.mark.parametrize(("quantity", "basis"), KINDS if FULL else KINDS[::5])
@pytest.mark.parametrize("language", ["c", "fortran"])
def test_compiled(cli, language, quantity, basis):
    text, own = source(cli, language, quantity, basis), cases(quantity, basis)
    calls = [
        f"{name}({', '.join(map(str, point))})".replace("-2147483648", "-2147483647")
        for name, point, *_ in own
    ]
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
    for printed, (name, point, value, tolerance) in zip(run("./a.out").split(), own, strict=True):
        assert float(printed) == pytest.approx(value, abs=tolerance, nan_ok=True), (name, point)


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
        bm.q(inputs.MAX_MU_CODE + 1, 0, 0, 0, "even").code("c")
