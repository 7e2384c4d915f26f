"""The Python interface, as users call it."""

import copy
import pickle
import sys
from itertools import product

import pytest
import sympy
from support import FULL, exact, exists, run, signed_square

import symbolic_bm as bm
from symbolic_bm import labels


@pytest.mark.parametrize(
    ("mu", "quantity", "phase"),
    [(3, "q", "published"), *[(4, "reduced", "published"), (4, "q", "positive")] * FULL],
)
def test_each_element_has_one_formula_and_its_expression_is_right(mu, quantity, phase):
    forms = bm.closed_forms(mu, quantity=quantity, phase=phase)
    for lam in (0, 1, mu, 7):
        found = {}
        for form, L in product(forms, range(lam + mu + 1)):
            try:
                value = form(lam=lam, L=L)
            except ValueError:
                continue
            assert (L, form.i, form.j, form.k) not in found
            found[L, form.i, form.j, form.k] = signed_square(value)
            assert signed_square(
                form.expr.xreplace({bm.lam: sympy.S(lam), bm.L: sympy.S(L)})
            ) == signed_square(value)
        for element in product(range(lam + mu + 1), range(3), range(3), range(3)):
            assert found.get(element, 0) == exact(quantity, lam, mu, *element, phase)
            assert element not in found or exists(lam, mu, *element)


def test_expressions_are_plain_sympy():
    assert bm.q(3, 1, 0, 0, "odd").expr.free_symbols == {bm.lam, bm.L}
    row = bm.q(mu=3, i=0, j=0, k=1, at=2)
    assert row.expr == -6 * sympy.sqrt(3 * bm.lam) / (bm.lam + 3)
    assert sympy.sympify(str(row.expr)) == row.expr == sympy.sympify(row)
    assert row(3) == row(lam=3, L=5) == -3


def test_a_row_inside_the_general_domain():
    assert bm.q(4, 1, 2, 1, at=-3)(9) == bm.q(4, 1, 2, 1, "odd")(9, 6)


def test_a_distant_pair_is_zero():
    assert bm.q(6, 0, 2, 0, "even").expr == bm.q(6, 0, 2, 0, "even")(8, 6) == 0
    assert bm.Irrep(8, 6).q(6, 0, 2, 0) == 0


def test_the_scalar_has_no_reduced_element():
    assert bm.Irrep(4, 2).reduced(0, 1, 1, 0) == bm.reduced(2, 1, 1, 0, "even")(4, 0) == 0


def test_the_phase_of_an_irrep_and_of_a_call():
    published, positive = bm.Irrep(8, 3), bm.Irrep(8, 3, phase="positive")
    assert (
        positive.q(5, 1, 0, 0)
        == -published.q(5, 1, 0, 0)
        == published.q(5, 1, 0, 0, phase="positive")
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bm.Irrep(-1, 2), "between 0 and 1000000"),
        (lambda: bm.Irrep(10**5000, 2), "over 30 digits"),
        (lambda: bm.Irrep(4, 201), "between 0 and 200"),
        (lambda: bm.Irrep(4, 2, "mine"), "'published' or 'positive'"),
        (lambda: bm.Irrep(4, 2).indices(1), "it has L = 0, 2, 3, 4, 5, 6"),
        (lambda: bm.Irrep(4, 2).q(0, 0, 0, 2), "there it has i = 1"),
        (lambda: bm.Irrep(4, 2).q(6, 0, 0, 2), "no state with L = 8"),
        (lambda: bm.Irrep(4, 2).q(4, 0, 0, -1), "k must be between 0 and 2"),
        (lambda: bm.Irrep(4, 2).overlap(3, 0, 1), "alpha2 = 0"),
        (lambda: bm.q(41, 0, 0, 0, "even"), "between 0 and 40"),
        (lambda: bm.basis(37, "even"), "between 0 and 36"),
        (lambda: bm.q(3, 2, 1, 0, "even"), "there is i = 0, 1"),
        (lambda: bm.q(3, 0, 0, 0), "give parity"),
        (lambda: bm.q(3, 0, 0, 0, "Even"), "'even' or 'odd'"),
        (lambda: bm.q(3, 0, 0, 1, "even", at=1), "makes lambda - L odd"),
        (lambda: bm.q(3, 0, 0, 1, at=3), "at must be between"),
        (lambda: bm.q(3, 0, 1, 1, at=1), "there is j = 0"),
        (lambda: bm.q(0, 0, 0, 1, "even"), "no pair of states with mu = 0, k = 1"),
        (lambda: bm.q(3, 0, 0, 1, "odd")(8, 4), "use parity='even'"),
        (lambda: bm.q(3, 0, 0, 1, "odd")(8, 9), "use at=1"),
        (lambda: bm.q(3, 0, 0, 1, "odd")(8, 1), "there it has i = 1"),
        (lambda: bm.q(3, 0, 0, 1, "odd").latex("5pt"), "too small"),
        (lambda: bm.overlaps(0, "odd"), "no state with lambda - L odd"),
        (lambda: bm.evaluator(201), "between 0 and 200"),
        (lambda: bm.evaluator([]), "at least one"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    ("mu", "parity", "lam", "L"),
    [(0, "even", 4, 2), (3, "odd", 8, 5), (4, "even", 6, 6), (5, "odd", 6, 7)],
)
@pytest.mark.parametrize("phase", labels.PHASES)
def test_overlaps_and_basis(mu, parity, lam, L, phase):
    def at(value):
        return sympy.ImmutableMatrix(value).xreplace({bm.lam: sympy.S(lam), bm.L: sympy.S(L)})

    irrep = bm.Irrep(lam, mu)
    size = len(irrep.indices(L))
    common, matrix = bm.overlaps(mu, parity)
    assert all(entry.is_polynomial(bm.lam, bm.L) for entry in matrix)
    gram = at(common * matrix)
    assert gram == sympy.Matrix(size, size, lambda a, b: irrep.overlap(L, a, b))
    a_bar, minors, a, a_tilde = map(at, bm.basis(mu, parity, phase=phase))
    assert list(minors) == [gram[i:, i:].det() for i in range(size + 1)]
    assert (
        a == sympy.diag(*(1 / sympy.sqrt(minors[i] * minors[i + 1]) for i in range(size))) * a_bar
    )
    assert a * gram * a.T == a * a_tilde.T == sympy.eye(size)
    signs = [-1 if phase == "published" else 1] * (size - 1) + [1]
    assert [sympy.sign(a[i, i]) for i in range(size)] == signs


def test_formulas_can_be_copied_and_pickled():
    form = bm.reduced(4, 1, 0, 1, at=2, phase="positive")
    assert (
        pickle.loads(pickle.dumps(form))
        == copy.deepcopy(form)
        == eval(repr(form), {"reduced": bm.reduced})
    )
    assert pickle.loads(pickle.dumps(bm.closed_forms(2))) == bm.closed_forms(2)


def test_every_public_name_resolves():
    assert all(getattr(bm, name) is not None for name in bm.__all__)
    assert not hasattr(bm, "missing")


@pytest.mark.parametrize(
    ("command", "unwanted"),
    [
        (["--help"], "flint symengine sympy numpy scipy matplotlib jinja2 rich"),
        (["formulas", "--mu", "2", "--format", "json"], "sympy scipy matplotlib jinja2 rich"),
    ],
)
def test_commands_import_only_what_they_use(command, unwanted):
    script = (
        f"import sys; from symbolic_bm.cli.main import run; run({command}); print(*sys.modules)"
    )
    assert not set(run(sys.executable, "-c", script).splitlines()[-1].split()) & set(
        unwanted.split()
    )
