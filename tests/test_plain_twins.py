"""Our two kinds of SymPy product, each beside the plain product of the same factors."""

import copy
import operator
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
from support import FULL
from sympy.physics.quantum import Ket, Operator

import symbolic_bm as bm
from symbolic_bm.api.ordinary import OrdinaryProduct

lam, L, x = bm.lam, bm.L, sympy.Symbol("x")
OURS = {
    "long root": lambda: bm.Irrep(40, 8).reduced(14, 1, 2, 2),
    "formula": lambda: bm.q(1, 0, 0, 1, "even").expr,
}
OPERANDS = [
    *(0, 3, -2, True, 1.5, 2j, Fraction(2, 3), np.int64(3), np.float64(1.5)),
    *(sympy.Integer(3), sympy.Rational(-2, 3), sympy.Float(1.5), sympy.S.Zero, sympy.S.One),
    *(-sympy.sqrt(6) / 5, sympy.pi, sympy.I, sympy.oo, sympy.nan),
    *(x, x + 1, 2 * x, sympy.Poly(x + 1), sympy.O(x), sympy.AccumBounds(1, 2)),
    *(np.array([1, 2]), np.array([1.5]), np.array([x]), sympy.Array([1, 2]), [1], "a", None),
    *(sympy.Matrix([1, 2]), sympy.ImmutableMatrix([[2]]), sympy.SparseMatrix([[1, 0], [0, 2]])),
    *(sympy.ImmutableSparseMatrix([1, 2]), sympy.MatrixSymbol("M", 2, 2), sympy.Identity(2)),
    *(sympy.Quaternion(1, 2, 3, 4), Ket("a"), Operator("Q")),
]
OPERATORS = [
    *("add", "sub", "mul", "truediv", "floordiv", "mod", "pow", "matmul", "imul", "itruediv"),
    *("eq", "ne", "lt", "le", "gt", "ge"),
]
USES = [
    *(operator.neg, operator.pos, abs, hash, bool, float, complex, int, round, str, repr),
    *(copy.copy, copy.deepcopy, lambda v: pickle.loads(pickle.dumps(v))),
    *(sympy.latex, sympy.pretty, sympy.mathml, sympy.octave_code, sympy.julia_code),
    lambda v: sympy.sympify(sympy.srepr(v)),
    lambda v: sympy.parse_expr(sympy.python(v).split("e = ")[-1]),
    *(sympy.sqrt, sympy.sign, sympy.re, sympy.im, sympy.conjugate, sympy.floor, sympy.fraction),
    *(sympy.expand, sympy.factor, sympy.cancel, sympy.together, sympy.radsimp, sympy.simplify),
    *(sympy.N, sympy.count_ops, sympy.cse, sympy.factor_terms, sympy.default_sort_key),
    lambda v: sympy.N(v, 50),
    lambda v: (v.args, v.func, v.func(*v.args), v.free_symbols, v.is_positive, v.is_real),
    lambda v: (v.diff(L), v.subs({lam: 8, L: 4}), v.doit(), v.as_coeff_Mul()),
    lambda v: (x + v).subs(v, 1),
    lambda v: sympy.solve(v * x - 1, x),
    lambda v: sympy.Matrix([[v, 1], [0, 2]]).inv(),
    lambda v: sympy.Matrix([[v, 1], [1, v]]).det(),
    lambda v: np.array([v, 1]).astype(float),
]


@pytest.fixture(params=OURS)
def twins(request):
    ours = OURS[request.param]()
    plain = sympy.Mul(*ours.args)
    assert isinstance(ours, OrdinaryProduct)
    assert type(plain) is sympy.Mul
    return ours, plain


def outcome(function, *arguments):
    """The kind of result and its value, or the kind of error."""
    sympy.core.cache.clear_cache()  # which would answer for one twin with the other's result
    try:
        result = function(*map(copy.copy, arguments))
    except Exception as error:
        return type(error)
    if isinstance(result, sympy.Rel):  # Python turns a < b into b > a where b is of a subclass
        return result.lts, result.gts, "=" in result.rel_op
    kind = sympy.Mul if isinstance(result, OrdinaryProduct) else type(result)
    return kind, result.tolist() if isinstance(result, np.ndarray) else result


def test_the_twins_cover_every_subclass():
    assert {type(make()) for make in OURS.values()} == set(OrdinaryProduct.__subclasses__())


@pytest.mark.parametrize("name", OPERATORS if FULL else ["truediv"])
def test_every_operator_on_both_sides(twins, name):
    (ours, plain), apply = twins, getattr(operator, name)
    for other in (*OPERANDS, plain):
        assert outcome(apply, ours, other) == outcome(apply, plain, other), other
        assert outcome(apply, other, ours) == outcome(apply, other, plain), other
    assert outcome(apply, ours, ours) == outcome(apply, plain, plain)


def test_functions_printers_and_pickles(twins):
    for use in USES[:: 1 if FULL else 5]:
        assert outcome(use, twins[0]) == outcome(use, twins[1]), use
    assert type(pickle.loads(pickle.dumps(twins[0]))) is type(twins[0])


@pytest.mark.parametrize("printer", [sympy.ccode, sympy.cxxcode, sympy.fcode])
def test_compiled_languages_get_the_plain_formula_or_the_nearest_double(twins, printer):
    ours, plain = twins
    assert printer(ours) == printer(plain if plain.free_symbols else sympy.Float(float(plain), 17))


@pytest.mark.parametrize("module", [None, "numpy", "math", "mpmath", "sympy"])
def test_lambdify(twins, module):
    ours, plain = twins
    wanted = pytest.approx(float(plain.subs({lam: 9, L: 5})), rel=1e-14)
    for kind in (int, float, np.uint8, Fraction)[:: 3 if module == "mpmath" else 1]:
        assert float(sympy.lambdify((lam, L), ours, module)(kind(9), kind(5))) == wanted


def test_a_bare_root_or_sum_overflows_no_integer():
    root = bm.coupling(2, 0, 0, 2, "even", tensor=(2, 0), step=(2, 0), basis="vergados").expr
    (total,) = bm.matrix(1, 0, "even", "x4")
    assert (type(root), type(total)) == (sympy.Pow, sympy.Add)
    for expression in (root, pickle.loads(pickle.dumps(root)), total):
        assert sympy.sympify(str(expression)).equals(expression)
        found = sympy.lambdify((lam, L), expression)(np.array([10**6]), np.array([500_000]))
        assert found == pytest.approx(float(expression.subs({lam: 10**6, L: 500_000})), rel=1e-12)


def test_a_matrix_is_divided_by_a_long_root():
    for root in (OURS["long root"](), bm.Irrep(10**6, 60).q(500_000, 15, 15, 1)):
        assert sympy.Matrix([1, 2]) / root * root == sympy.Matrix([1, 2])
        assert sympy.lambdify([], root, "sympy")() == root


@pytest.mark.parametrize("mu", [0, 3, 4, 6] if FULL else [3])
def test_lambdify_keeps_exact_input_exact(mu):
    for quantity in ("q", "be2"):
        for form in bm.closed_forms(mu, quantity=quantity)[:: 1 + 3 * mu]:
            momentum = 12 + (form.at if form.at is not None else -4 + (form.parity == "odd"))
            wanted = form(12, momentum)
            for kind in (int, sympy.Integer):
                found = sympy.lambdify((lam, L), form.expr, "sympy")(kind(12), kind(momentum))
                assert sympy.expand(found - wanted) is sympy.S.Zero, form
            if form.expr.is_rational_function():
                for module in ("math", "numpy"):
                    function = sympy.lambdify((lam, L), form.expr, module)
                    found = function(Fraction(12), Fraction(momentum))
                    assert (type(found), found) == (Fraction, wanted), form
