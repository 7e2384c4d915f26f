"""The exact coupling coefficients with any tensor, and the U coefficients."""

import csv
import io
import json
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import numpy as np
import pytest
import sympy
from flint import fmpz
from support import FULL, ROOT, imported, signed_square
from sympy.physics.wigner import wigner_6j

import symbolic_bm as bm
from symbolic_bm import bases, caching, labels
from symbolic_bm.cli.coupling_tables import rows_of
from symbolic_bm.derivation.couplings import exact, racah, recursion
from symbolic_bm.derivation.couplings.frames import PLAIN
from symbolic_bm.tensors import couplings_of
from symbolic_bm.verification.algebra_of_couplings import Multiplication, unitary_recoupling
from symbolic_bm.verification.algebra_of_q import six_j

# By ndsu3lib (Herko, Caprio, McCoy, Fasano; arXiv:2505.08993) in quadruple precision. The columns
# are λ1, μ1, κ1, L1, λ2, μ2, κ2, L2, λ3, μ3, κ3, L3, ρ and the value.
NDSU3LIB = """
3,2,1,3,1,1,1,2,3,2,1,2,1,0.223952670807048  3,2,1,2,1,1,1,2,4,3,1,3,1,0.281349928942574
3,2,1,5,1,1,1,1,3,2,1,4,2,0.558271140814808  3,2,1,5,1,1,1,2,3,2,2,3,2,0.171563046180358
4,0,1,2,1,1,1,1,5,1,1,2,1,-0.717137165600636  4,0,1,2,1,1,1,2,4,0,1,2,1,-0.555583899503716
0,4,1,2,1,1,1,1,0,4,1,2,1,-0.400891862868637  0,4,1,4,1,1,1,2,2,3,1,5,1,-0.774596669241483
2,3,1,3,3,0,1,3,3,4,1,5,1,0.210483460046187  2,3,1,4,3,0,1,3,5,3,1,4,1,0.054816196596533
1,1,1,2,2,2,2,2,2,2,1,0,1,0.438529009653515  1,1,1,2,2,2,1,4,0,3,1,3,1,-0.545544725589981
1,1,1,1,2,2,2,2,2,2,1,3,2,-0.444749589996661  1,1,1,1,2,2,2,2,2,2,2,2,2,0.341312295178824
4,0,1,2,2,2,2,2,4,0,1,2,1,-0.026414295058344  4,0,1,2,2,2,1,4,4,3,2,5,1,0.595550000382558
2,1,1,1,1,3,1,4,2,3,1,5,1,-0.480384461415261  2,1,1,3,1,3,1,4,3,1,1,2,1,-0.174963553055941
2,1,1,3,1,3,1,3,2,3,1,2,2,0.486836333262643  2,1,1,2,1,3,1,3,1,2,1,3,2,-0.133630620956212
2,2,1,2,2,2,1,0,4,4,1,2,1,0.476428511934505  2,2,1,4,2,2,1,3,2,2,1,3,1,-0.467176592151157
2,2,1,2,2,2,1,2,1,1,1,2,2,0.294258761052836  2,2,1,2,2,2,1,0,2,2,1,2,2,-0.249259257631072
2,2,1,3,2,2,1,2,2,2,1,4,3,0.301940542438559  2,2,1,2,2,2,1,3,2,2,1,4,3,-0.301940542438559
8,4,2,7,4,0,1,2,8,6,2,7,1,0.053573526961701  8,4,1,2,4,0,1,4,4,8,2,4,1,-0.213255685174280
5,4,2,6,3,2,1,2,8,3,1,8,2,0.138918719431483  5,4,3,5,3,2,1,4,7,2,1,2,2,0.210806603523154
5,4,2,5,3,2,1,5,6,4,1,8,1,0.096323327335826  5,4,2,6,3,2,1,2,10,2,1,7,1,-0.190312593271330
5,4,1,6,3,2,2,3,5,3,1,6,3,-0.113238651163734  5,4,3,5,3,2,2,3,4,5,1,2,3,0.031899457946669
"""
# By the same library in doubles: the six irreps, the four ρ, and U.
NDSU3LIB_U = """
5,1,3,2,4,4,0,2,4,2,3,4,1,1,1,1,0.655505530106345  2,1,1,1,2,1,1,1,2,1,1,1,1,1,1,1,0.375
3,4,3,2,3,4,0,1,2,5,3,3,2,1,1,1,0.061699533770526  1,1,1,1,4,0,1,0,3,0,2,1,1,1,1,1,1
3,4,3,2,3,4,0,1,2,5,3,3,2,1,1,2,-0.246598120503555  3,4,0,0,1,5,2,2,3,4,2,2,1,2,1,2,1
1,4,1,0,1,5,0,2,2,4,1,2,1,1,1,2,0.388514344942905
0,3,1,2,0,2,2,0,2,0,2,1,1,1,1,1,-0.577350269189626
3,4,3,2,3,4,0,1,2,5,3,3,1,1,1,2,0.470078020216058
4,2,3,0,2,2,2,1,3,1,0,2,1,2,1,1,-0.288700127031083
"""


def test_the_values_of_ndsu3lib():
    for row in NDSU3LIB.split():
        *integers, value = row.split(",")
        lam, mu, i, L, *tensor, kappa, rank, lam3, mu3, j, L3, rho = map(int, integers)
        which = {"tensor": tensor, "step": (lam3 - lam, mu3 - mu), "rank": rank, "rho": rho}
        irrep = bm.Irrep(lam, mu, basis="draayer")
        found = irrep.coupling(L, i, j, L3 - L, kappa=kappa, **which)
        assert float(found) == pytest.approx(float(value), abs=1e-15), row
        assert irrep.coupling_array(L, L3 - L, **which)[kappa - 1, j - 1, i - 1] == float(found)


def test_the_u_coefficients_of_ndsu3lib():
    for row in NDSU3LIB_U.split():
        *integers, value = row.split(",")
        integers = list(map(int, integers))
        found = bm.recoupling(*zip(integers[:12:2], integers[1:12:2], strict=True))
        assert float(found[tuple(integers[12:])]) == pytest.approx(float(value), abs=2e-15), row


def test_u_is_exact_and_has_every_rho():
    u = bm.recoupling((2, 1), (1, 1), (2, 1), (1, 1), (2, 1), (1, 1))
    assert list(u) == list(product((1, 2), repeat=4))
    assert (u[1, 1, 1, 1], u[1, 1, 1, 2]) == (sympy.Rational(3, 8), 0)
    assert bm.recoupling((2, 1), (1, 1), (9, 9), (1, 1), (2, 1), (1, 1)) == {}
    assert bm.recoupling((2, 1), (1, 1), (2, 1), (1, 1), (2, 1), (70, 70)) == {}
    assert bm.recoupling(*[(0, 0)] * 6) == {(1, 1, 1, 1): 1}


@pytest.mark.parametrize(
    "irreps", [((1, 2), (2, 0), (2, 2), (2, 1)), ((10**6, 3), (0, 2), (1, 1), (10**6 + 1, 3))]
)
def test_u_is_unitary(irreps):
    compared = list(unitary_recoupling(*irreps))
    assert len(compared) > 8
    assert all(agrees for agrees, _ in compared)


def weights(lam, mu):
    """The character, from the Gelfand–Tsetlin patterns."""
    rows = product(range(mu, lam + mu + 1), range(mu + 1))
    return Counter(
        (2 * c - a - b, 2 * (a + b) - c - lam - 2 * mu) for a, b in rows for c in range(b, a + 1)
    )


def test_the_product_has_the_product_of_the_characters():
    for first, second in product(product(range(4), repeat=2), repeat=2):
        expected, found = Counter(), Counter()
        for (a, m), (b, n) in product(weights(*first).items(), weights(*second).items()):
            expected[a[0] + b[0], a[1] + b[1]] += m * n
        for final, copies in bm.Irrep(*first).product(second).items():
            found.update({weight: n * copies for weight, n in weights(*final).items()})
        assert found == expected, (first, second)
    largest = bm.Irrep(10**6, 200).product((30, 30))
    assert sum(largest.values()) == labels.dimension(30, 30)
    assert list(bm.Irrep(20, 4).product((10, 4)).items())[:1] == [((30, 8), 1)]


def test_the_6j_symbols():
    for L, b, own, c in product((0, 1, 4), range(4), range(3), range(4)):
        for between, final in product(range(abs(L - b), L + b + 1), range(abs(L - c), L + c + 1)):
            if abs(b - own) <= c <= b + own and abs(between - own) <= final <= between + own:
                total = racah.racah_sum(fmpz(L), b, between - L, own, c, final - L)
                found = sympy.Integer((-1) ** (L + b + own + final) * int(total))
                for x, y, z in (L, b, between), (between, own, final), (b, own, c), (L, c, final):
                    found *= sympy.sqrt(
                        sympy.Rational(*map(int, racah.squared_triangle(fmpz(x), y, z - x)))
                    )
                assert found == wigner_6j(L, b, between, own, final, c)


def table(irrep, tensor, basis):
    return list(rows_of(irrep, range(sum(irrep) + 1), couplings_of(tensor, irrep), basis))


SMALL = [*product(range(6), repeat=2)] if FULL else [(0, 3), (2, 2), (4, 1)]


@pytest.mark.parametrize("tensor", [(1, 1), (0, 3), (2, 2)] if FULL else [(2, 1)])
@pytest.mark.parametrize("irrep", SMALL, ids=str)
def test_the_reflected_frames_agree_with_the_plain_one(monkeypatch, irrep, tensor):
    """They go through irreps with λ < μ, whose reflected states are formal."""
    found = [table(irrep, tensor, basis) for basis in (bases.VERGADOS, bases.DRAAYER)]
    monkeypatch.setattr(exact, "_frame", lambda *given: PLAIN)
    assert found == [table(irrep, tensor, basis) for basis in (bases.VERGADOS, bases.DRAAYER)]


@pytest.mark.parametrize("basis", ["bm", "vergados"])
def test_a_transformation_takes_a_block_to_draayers_basis(basis):
    which = {"tensor": (2, 2), "step": (-1, 2), "rank": 2, "rho": 2}
    for (lam, mu), L, k in [((5, 4), 6, 1), ((3, 5), 4, -1), ((9, 2), 2, 0)]:
        irrep, final = bm.Irrep(lam, mu, basis=basis), bm.Irrep(lam - 1, mu + 2, basis=basis)
        right = np.array(irrep.transformation(L, "draayer"), float)
        left = np.array(final.transformation(L + k, "draayer"), float)
        expected = bm.Irrep(lam, mu, basis="draayer").coupling_array(L, k, **which)
        assert expected.shape == (2, len(left), len(right))
        assert left.T @ irrep.coupling_array(L, k, **which) @ right == pytest.approx(expected)


@pytest.mark.parametrize(
    ("irrep", "tensor", "L"),
    [
        ((0, 0), (3, 2), 3),
        ((2, 3), (0, 0), 3),
        ((10**6, 2), (1, 2), 10**6 + 1),
        ((1, 200), (1, 1), 199),
        *([((10**6, 200), (1, 1), 3), ((1, 0), (60, 0), 2), ((0, 1), (9, 8), 16)] if FULL else []),
    ],
)
def test_the_relations_hold_at_the_corners(irrep, tensor, L):
    for basis in (bases.PUBLISHED, bases.DRAAYER):
        own = Multiplication(irrep, tensor, L, basis, lambda states: states[-2:])
        compared = [*own.orthonormal_columns(), *own.orthonormal_rows(), *own.carried_q()]
        assert compared
        assert [where for agrees, where in compared if not agrees] == []


@pytest.mark.parametrize("tensor", [(0, 60), (60, 0), (30, 30)] if FULL else [(0, 25)])
def test_the_largest_tensors(tensor):
    irrep = bm.Irrep(10**6, 0)
    assert irrep.coupling(10**6, 0, 0, sum(tensor), tensor=tensor, step=tensor) == 1


def test_long_multiplets_give_the_same_by_the_kernel(monkeypatch):
    irrep, which = bm.Irrep(30, 17, basis="draayer"), {"tensor": (2, 0), "step": (-2, 2)}
    by_kernel = irrep.coupling_array(33, 1, **which)
    monkeypatch.setattr(exact, "_KERNEL_ABOVE_MU", 17)
    assert np.array_equal(irrep.coupling_array(33, 1, **which), by_kernel)


def test_threads_share_caches_that_are_emptied_meanwhile(monkeypatch):
    irreps = (3, 2) if FULL else (1, 1), (2, 1)
    expected = table(*irreps, bases.DRAAYER)
    monkeypatch.setattr(recursion, "WORDS_KEPT", 2000)
    exact._integer_block.cache_clear()
    first = recursion.recursion()
    with ThreadPoolExecutor(3) as pool:
        found = list(pool.map(lambda _: table(*irreps, bases.DRAAYER), range(3)))
    assert found == [expected] * 3
    assert recursion.recursion() is not first


def test_a_budgeted_cache_stays_within_its_budget():
    text = caching.budgeted(len, words=10)(lambda n: "x" * n)
    assert [text(n) for n in (4, 5, 4)] == ["xxxx", "xxxxx", "xxxx"]
    assert (text.cache_info().hits, text.cache_info().currsize) == (1, 2)
    assert (text(3), text.cache_info().currsize) == ("xxx", 1)


def test_a_table_has_two_more_columns(cli):
    options = "values 2 2 --tensor 2,2 --basis draayer -L 2"
    text = cli(f"{options} --format csv --exact")
    assert text.startswith(
        "lambda1,mu1,i,L1,lambda2,mu2,L2,lambda3,mu3,j,L3,value,basis,kappa2,rho\n"
    )
    rows = list(csv.DictReader(io.StringIO(text)))
    records = json.loads(cli(f"{options} --format json --exact"))["values"]
    irrep = bm.Irrep(2, 2, basis="draayer")
    for row, r in list(zip(rows, records, strict=True))[::7]:
        assert all(row[name] == str(r[name]) for name in row.keys() - {"value", "basis"})
        which = {"step": (r["lambda3"] - 2, r["mu3"] - 2), "kappa": r["kappa2"], "rho": r["rho"]}
        value = irrep.coupling(2, r["i"], r["j"], r["L3"] - 2, tensor=(2, 2), rank=r["L2"], **which)
        assert signed_square(sympy.sympify(row["value"])) == signed_square(value)
        assert r["value"] == pytest.approx(float(value), rel=1e-15)
    narrowed = csv.DictReader(io.StringIO(cli(f"{options} --rho 2 --kappa 2 --format csv --exact")))
    assert list(narrowed) == [row for row in rows if row["rho"] == row["kappa2"] == "2"] != []
    assert len(cli(options).splitlines()) == 6 + sum(row["value"] != "0" for row in rows)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("values 2 1 --tensor 31,30", "tensor must have lambda + mu at most 60, unlike (31,30)"),
        ("values 2 1 --tensor -1,3", "tensor must have no negative label, unlike (-1,3)"),
        (
            "values 8 4 --tensor 4,4 --step 1,0",
            "one of the 51 values (4,4), (5,2), (6,0), (7,-2), ...",
        ),
        ("values 8 4 --tensor 2,2 --rank 1", "rank must be 0 or 2 or 3 or 4 for the tensor (2,2)"),
        ("values 8 4 --tensor 30,30 --rank 1", "one of the 60 values 0, 2, 3, 4, ..., 60 for"),
        ("values 8 4 --tensor 2,2 --rho 4", "rho must be between 1 and 3 for (8,4) x (2,2), not 4"),
        ("values 8 4 --tensor 2,2 --step 2,2 --rho 2", "must be 1 for the step (2,2) of (8,4) x"),
        ("values 8 4 --tensor 2,2 --rank 3 --kappa 2", "must be 1 for rank 3 of the tensor (2,2)"),
        ("values 8 4 --tensor 2,0 --rho 0", "rho must be 1 for (8,4) x (2,0), not 0"),
        ("values 8 4 --rho 1", "--rho needs --tensor"),
    ],
)
def test_bad_input_gets_one_line(cli, command, message):
    assert cli(command, status=2) == ""
    assert message in cli.err
    assert cli.err.count("\n") == 1


def test_labels_that_are_needed_or_do_not_exist():
    irrep, which = bm.Irrep(8, 4), {"tensor": (2, 2), "step": (0, 0), "rank": 2}
    with pytest.raises(
        ValueError, match=r"has 3 copies of the step \(0,0\): give rho, from 1 to 3"
    ):
        irrep.coupling(2, 2, 2, 0, kappa=1, **which)
    with pytest.raises(ValueError, match=r"\(2,2\) has 2 states of rank 2: give kappa"):
        irrep.coupling(2, 2, 2, 0, rho=1, **which)
    with pytest.raises(ValueError, match=r"\(8,4\) has no state with L = 1"):
        irrep.coupling_array(2, -1, rho=1, **which)
    with pytest.raises(TypeError, match="rho must be an integer"):
        irrep.coupling_array(2, 0, rho=1.0, **which)
    with pytest.raises(ValueError, match=r"irrep23 must have lambda \+ mu at most 60"):
        bm.recoupling((0, 0), (40, 0), (80, 0), (40, 0), (40, 0), (80, 0))
    with pytest.raises(TypeError, match="irrep12 must be two integers"):
        bm.recoupling((0, 0), (1, 0), (2, 0), (1, 0), 1, (2, 0))
    assert not irrep.coupling_array(0, 0, rho=1, **which).any()  # the triangle rule


@pytest.mark.full
def test_the_scissors_mode_against_a_diagonalisation():
    """The eigenstates of Q·Q in the product, with no coupling coefficient."""
    example, irreps = imported(ROOT / "examples/scissors_mode.py"), ((20, 4), (10, 4))
    q = bm.evaluator(basis="draayer").reduced

    def eigenstates(total):
        states = [
            (a, i, b, j)
            for a, b in product(range(16), repeat=2)
            if abs(a - b) <= total <= a + b
            for i, j in product(*map(bases.DRAAYER.labels, (20, 10), (4, 4), (a, b)))
        ]
        a, i, b, j = np.array(states).T
        symbols = np.zeros((len(states),) * 2)
        for m, n in zip(
            *np.nonzero((abs(a - a[:, None]) < 3) & (abs(b - b[:, None]) < 3)), strict=True
        ):
            held = float(six_j(total, *map(int, (b[m], a[m], 2, a[n], b[n]))))
            symbols[m, n] = (-1) ** (a[n] + b[m] + total) * np.sign(held) * abs(held) ** 0.5
        first = q(*irreps[0], a, i, i[:, None], np.clip(a[:, None] - a, -2, 2))
        second = q(*irreps[1], b, j, j[:, None], np.clip(b[:, None] - b, -2, 2))
        # The total Q·Q + 3L·L is the Casimir operator.
        own = sum(labels.casimir(*irrep) for irrep in irreps) - 3 * (a * (a + 1) + b * (b + 1))
        casimir = 2 * symbols * first * second + np.diag(own + 3 * total * (total + 1))
        return states, *np.linalg.eigh(casimir)

    (states, _, vectors), (excited, levels, finals) = eigenstates(0), eigenstates(1)
    ground = dict(zip(states, vectors[:, -1], strict=True))
    moved = [ground.get(state, 0) * (state[2] * (state[2] + 1)) ** 0.5 for state in excited]
    for final, expected in {(29, 7): 8.244, (28, 9): 7.663, (31, 6): 2.359}.items():
        found = np.sum((moved @ finals[:, np.isclose(levels, labels.casimir(*final))]) ** 2)
        assert example.strengths[final] == pytest.approx(found)
        assert round(found, 3) == expected
    assert sum(example.strengths.values()) == pytest.approx(example.squared_L)
