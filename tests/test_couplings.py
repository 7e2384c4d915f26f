"""The coupling coefficients as exact numbers, and the change of basis."""

import csv
import io
import json
from itertools import product

import pytest
import sympy
from flint import fmpq
from support import FULL, signed_square

import symbolic_bm as bm
from symbolic_bm import bases, labels
from symbolic_bm.algebra.polynomials import substitute
from symbolic_bm.derivation.operators import vector_products
from symbolic_bm.derivation.paper.multiplets import in_exponents
from symbolic_bm.tensors import ROUTES, couplings_of, final_irrep
from symbolic_bm.verification import coupling_points

# By ndsu3lib (Herko, Caprio, McCoy, Fasano; arXiv:2505.08993) at 90 digits, in the columns of our
# CSV. They have every step at a band end, λ < μ, and the steps across λ = μ.
NDSU3LIB = """
8,4,3,8,0,1,1,7,4,1,9,0.0772653406099819  8,4,1,10,0,1,1,8,5,1,11,0.943575128872136
8,4,1,12,0,1,1,9,3,1,11,-0.155417468040052  8,4,1,8,0,2,0,10,2,1,8,0.454877544232416
8,4,2,9,0,2,2,6,4,1,8,-0.112902415351426  8,4,1,9,0,2,2,7,5,1,11,0.263973642619625
8,4,2,9,0,2,2,8,3,1,11,-0.0739843511191814  8,4,1,10,0,2,2,8,6,3,10,0.0420747738082281
8,4,1,9,0,2,2,9,4,2,11,0.408963888367059  8,4,3,8,1,0,1,7,5,3,7,-0.401799361513188
8,4,1,10,1,0,1,8,3,2,9,-0.231783619549616  8,4,1,8,1,0,1,9,4,1,7,-0.445835788234208
8,4,2,10,2,0,2,10,4,1,10,0.0849257000029145  8,4,1,9,2,0,2,6,6,1,8,0.296712335980608
8,4,1,10,2,0,2,7,4,1,8,0.352769341550816  8,4,2,8,2,0,0,8,2,2,8,-0.388089314655308
8,4,2,9,2,0,2,8,5,1,11,-0.205195670417031  8,4,2,10,2,0,2,9,3,2,10,-0.553940882540372
4,8,2,9,0,1,1,3,8,2,9,-0.582105761691538  4,8,2,10,0,1,1,5,7,2,10,-0.775636593620041
4,8,2,10,0,2,2,3,9,2,10,-0.553940882540372  4,8,1,11,0,2,2,4,7,2,9,-0.601470269571542
4,8,1,9,0,2,2,6,6,1,10,0.123703172865572  4,8,2,9,1,0,1,4,7,1,8,0.0662259600175968
4,8,2,8,2,0,2,2,10,2,8,0.159884272312834  4,8,2,8,2,0,2,4,6,1,10,0.0505325231958083
4,8,2,8,2,0,0,5,7,2,8,0.31034135910354  2,2,1,4,0,1,1,1,2,1,3,-0.845154254728517
2,2,1,2,0,1,1,2,3,1,3,-0.577183284292658  2,2,1,0,0,2,0,0,2,1,0,-0.430331482911935
2,2,1,3,0,2,2,1,3,1,1,-0.544331053951817  2,2,2,2,0,2,0,2,4,1,2,-0.494727444918154
2,2,1,4,1,0,1,1,3,1,3,0.267261241912424  2,2,1,0,2,0,0,0,4,1,0,0.544331053951817
2,2,1,2,2,0,2,1,2,1,2,-0.584705346204686  2,2,1,3,2,0,2,2,3,1,5,-0.5
2,3,1,1,0,1,1,3,2,1,1,-0.816496580927726  2,3,2,3,0,2,2,2,2,1,2,-0.61842259084509
2,3,1,2,0,2,2,3,3,2,4,0.538850671761303  2,3,1,2,0,2,2,4,1,1,4,-0.517549169506766
2,3,1,3,1,0,1,2,2,1,4,0.245255735793986  2,3,1,4,1,0,1,3,3,1,3,0.180187492539112
2,3,2,3,2,0,2,2,1,1,3,0.0408759559656644  2,3,1,5,2,0,2,3,2,1,3,0.406710626655595
2,3,1,4,2,0,2,4,3,2,5,-0.711966678801851
"""
CHOICES = [{"basis": b.name, "phase": b.phase} for b in bases.EVERY]


def test_the_values_of_ndsu3lib():
    for row in NDSU3LIB.split():
        *integers, value = row.split(",")
        lam, mu, i, L, *tensor, rank, lam3, mu3, j, L3 = map(int, integers)
        which = {"tensor": tensor, "step": (lam3 - lam, mu3 - mu), "rank": rank}
        found = bm.Irrep(lam, mu, basis="draayer").coupling(L, i, j, L3 - L, **which)
        assert float(found) == pytest.approx(float(value), abs=1e-15), row


@pytest.mark.parametrize("mu", range(6 if FULL else 3))
def test_every_coefficient_against_the_six_bosons(mu):
    for lam in range(7 if FULL else 3):
        compared = list(coupling_points.boson_couplings(lam, mu, bases.EVERY))
        assert len(compared) >= 24
        assert [where for agrees, where in compared if not agrees] == []


def known_actions(lam, mu, K, L):
    """By step: how far K rises at most, the coefficient of that state for k = 1, 0, −1, and n.

    The coefficients are those of V_1, L V_0 − V_1 L_−1 and their like, worked out apart.
    """
    d = L - K
    falling = [1, d, d * (d - 1), d * (d - 1) * (d - 2)]
    ends = [lam + K - L, lam + K + 1, lam + K + L + 1]
    return {
        (1, 0): (0, [1, -K, -d * (L + K)], fmpq((lam + 1) * (lam + mu + 2), lam + 2)),
        (-1, 1): (1, [fmpq(falling[n] * ends[n], lam + 1) for n in range(3)], mu + 1),
        (0, -1): (
            1,
            [-(mu - K) * falling[n] * (ends[n] + mu + 1) for n in range(3)],
            (mu + 1) * (lam + mu + 2),
        ),
        (0, 1): (1, falling[:3], (mu + 1) * (lam + mu + 2)),
        (1, -1): (1, [-(mu - K) * x for x in falling[:3]], fmpq((lam + 1) * (mu + 1), lam + 2)),
        (-1, 0): (2, [fmpq((mu - K) * x, lam + 1) for x in falling[1:]], lam + mu + 2),
    }


@pytest.mark.parametrize(
    ("lam", "mu", "K", "L"), [(101, 17, 7, 38), (58, 12, 4, 29), (77, 9, 3, 21)]
)
def test_the_derived_actions_of_the_vectors(lam, mu, K, L):
    beta = (lam + mu - L) % 2
    exponents = [fmpq(n) for n in (L - K, K - beta, (lam - L + K - beta) // 2, (mu - K) // 2)]
    assert substitute(in_exponents(beta).lam, exponents) == lam
    weights = {1: 1, 0: fmpq(1, L * (L + 1)), -1: fmpq(1, L**2 * (4 * L**2 - 1))}
    for step, (rise, coefficients, n) in known_actions(lam, mu, K, L).items():
        for k, a in zip((1, 0, -1), coefficients, strict=True):
            operator, s = vector_products.along((step,), 1, beta, k), (step[1] - rise) // 2
            found = substitute(operator.forward.numerator(s), exponents)
            found /= substitute(operator.forward.denominator, exponents)
            found *= abs(found)
            for above in operator.above:
                found *= substitute(above, exponents)
            for below in operator.below:
                found /= substitute(below, exponents)
            assert operator.diagonals == range(s, s + 2)
            assert found == a * abs(fmpq(a)) * weights[k] / n, (step, k)


def block(irrep, final, L, k, element):
    rows = [[element(L, i, j, k) for i in irrep.indices(L)] for j in final.indices(L + k)]
    return sympy.Matrix(rows).evalf(40)


@pytest.mark.parametrize("irrep", [(4, 4), (3, 4), (7, 5), (2, 6)] if FULL else [(3, 4)])
def test_a_transformation_takes_every_block_to_the_other_basis(irrep):
    tried = [None, *(c for t in ROUTES for c in couplings_of(t) if c.is_held(*irrep))]
    pairs = list(zip(CHOICES, CHOICES[-1:] + CHOICES[:-1], strict=True))
    for n, coupling in enumerate(tried):
        for ours, theirs in pairs if FULL or not coupling else [pairs[n % 4]]:
            ends = irrep, final_irrep(*irrep, coupling)
            own, other = ([bm.Irrep(*end, **choice) for end in ends] for choice in (ours, theirs))
            for L, k in product(
                (2, 5, 6) if FULL else (5,), coupling.ks if coupling else range(-2, 3)
            ):
                if L + k not in own[1].angular_momenta:
                    continue

                def blocks(initial, final, L=L, k=k, coupling=coupling):
                    if not coupling:
                        return block(initial, final, L, k, initial.reduced)
                    return block(
                        initial, final, L, k, lambda *at: initial.coupling(*at, **vars(coupling))
                    )

                right = own[0].transformation(L, **theirs).evalf(40)
                left = own[1].transformation(L + k, **theirs).evalf(40)
                difference = left.T * blocks(*own) * right - blocks(*other)
                assert max(map(abs, difference)) < 1e-35, (coupling, ours, theirs, L, k)


@pytest.mark.parametrize(("ours", "theirs"), list(product(CHOICES, repeat=2)), ids=str)
def test_a_transformation_is_exactly_orthogonal(ours, theirs):
    for irrep, L in [((5, 4), 7), ((3, 6), 5), ((0, 0), 0), ((10**6, 3), 999_999)]:
        there = bm.Irrep(*irrep, **ours).transformation(L, **theirs)
        assert bm.Irrep(*irrep, **theirs).transformation(L, **ours) == there.T
        assert (there.T * there).expand() == sympy.eye(len(labels.alphas(*irrep, L)))


def test_a_table_has_every_pair_of_states_and_every_rank(cli):
    options = "values 3 3 --tensor 2,0 --basis draayer"
    rows = list(csv.DictReader(io.StringIO(cli(f"{options} --format csv --exact"))))
    records = json.loads(cli(f"{options} --format json --exact"))["values"]
    irrep, expected = bm.Irrep(3, 3, basis="draayer"), set()
    for coupling in couplings_of((2, 0)):
        final = bm.Irrep(*final_irrep(3, 3, coupling), basis="draayer")
        for L, L3 in product(irrep.angular_momenta, final.angular_momenta):
            if abs(L - L3) <= coupling.rank <= L + L3:
                states = product(irrep.indices(L), final.indices(L3))
                expected |= {
                    (3, 3, i, L, 2, 0, coupling.rank, final.lam, final.mu, j, L3) for i, j in states
                }
    found = [tuple(map(int, list(row.values())[:11])) for row in rows]
    assert sorted(found) == sorted(expected)
    for (_, _, i, L, _, _, rank, lam3, mu3, j, L3), row, record in zip(
        found, rows, records, strict=True
    ):
        value = irrep.coupling(L, i, j, L3 - L, tensor=(2, 0), step=(lam3 - 3, mu3 - 3), rank=rank)
        assert signed_square(sympy.sympify(row["value"])) == signed_square(value)
        assert (record["exact"], row["basis"]) == (row["value"], "draayer")
        assert record["value"] == pytest.approx(float(value), rel=1e-15)
    narrowed = cli(f"{options} --step -1,0 --rank 0 -L 2 --format csv").splitlines()[1:]
    assert len(narrowed) == sum(row[3] == 2 and row[6:9] == (0, 2, 3) for row in found) > 0
    assert len(cli(options).splitlines()) == 5 + sum(row["value"] != "0" for row in rows)


def test_the_largest_irrep_and_the_default_rank():
    irrep, which = bm.Irrep(10**6, 200), {"tensor": (2, 0), "step": (2, 0)}
    assert irrep.coupling(10**6 + 200, 0, 0, 2, **which) == 1
    assert irrep.coupling(2, 99, 99, 0, **which) == irrep.coupling(2, 99, 99, 0, rank=2, **which)
    assert irrep.coupling(0, 100, 100, 0, **which) == 0  # the triangle rule


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("values 2 1 --tensor x", "such as 2,0 or 4,2"),
        ("values 2 0 --tensor 1,0 --step 0,-1", "step must be (1,0) or (-1,1) in (2,0) x (1,0)"),
        ("values 0 1 --tensor 2,0 --step 0,1", "step must be (2,0) or (1,-1) in (0,1) x (2,0)"),
        ("formulas --mu 1 --tensor 0,2 --step 2,-2", "in (lambda,1) x (0,2), not (2,-2)"),
        ("values 2 0 --tensor 1,0 --rank 2", "rank must be 1 for the tensor (1,0), not 2"),
        ("formulas --mu 2 --tensor 2,0 --rank 1", "rank must be 0 or 2"),
        ("values 2 1 --tensor 1,0 --quantity q", "--quantity has no meaning with --tensor"),
        ("formulas --mu 1 --tensor 1,0 --quantity overlap", "--quantity has no meaning"),
        ("values 2 1 --step 1,0", "--step needs --tensor"),
        ("formulas --mu 2 --rank 2", "--rank needs --tensor"),
        ("formulas --mu 2 --tensor 1,0 -k 2", "k must be between -1 and 1 for rank 1"),
        ("formulas --mu 2 --tensor 2,0 --rank 0 -k 1", "k must be 0 for rank 0, not 1"),
        ("formulas --mu 2 --tensor 1,0 --basis draayer", "has no closed forms"),
        ("formulas --mu 11 --tensor 0,1 --format c", "above mu = 11 in either irrep"),
        ("general --tensor 2,0", "use formulas --mu M --tensor 2,0"),
    ],
)
def test_bad_input_gets_one_line(cli, command, message):
    assert cli(command, status=2) == ""
    assert message in cli.err
    assert cli.err.count("\n") == 1


def test_states_that_do_not_exist():
    irrep, which = bm.Irrep(18, 4), {"tensor": (1, 0), "step": (1, 0)}
    with pytest.raises(ValueError, match=r"\(18,4\) has no state with L = 1"):
        irrep.coupling(1, 2, 2, 1, **which)
    with pytest.raises(ValueError, match=r"\(19,4\) has no state with j = 0 at L = 3"):
        irrep.coupling(2, 2, 0, 1, **which)
    with pytest.raises(TypeError, match="tensor must be"):
        irrep.coupling(2, 2, 2, 1, tensor="1,0", step=(1, 0))
    with pytest.raises(TypeError, match=r"step must be \(1,0\) or .*, not None"):
        irrep.coupling(2, 2, 2, 1, tensor=(1, 0), step=None)
    with pytest.raises(ValueError, match="no state with L = 1"):
        irrep.transformation(1, "vergados")
