"""The rotational scalars, and the bands that they split."""

import csv
import json
import pickle
import sys
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pytest
import sympy
from support import FULL, ROOT, run

import symbolic_bm as bm
from symbolic_bm.derivation.operators import scalars
from symbolic_bm.model.scalar_blocks import scalar_blocks
from symbolic_bm.verification.bosons import BosonIrrep, inner_products, listed

COUPLINGS = {"beta": 0.3, "x3": -0.02, "x4": 0.003, "k2": 1.1, "ada": 0.0004}


@cache
def cartesian(lam, mu, basis="bm"):
    """The operators, and X3 and X4 as the products that define them."""
    found = bm.operators(lam, mu, basis=basis)
    L, Q = ({m: part.toarray() for m, part in tensor.items()} for tensor in (found.L, found.Q))
    vector = [(L[-1] - L[1]) / 2**0.5, 1j * (L[-1] + L[1]) / 2**0.5, L[0]]
    even, size = (Q[2] + Q[-2]) / 24**0.5, 24**0.5
    xy, xz, yz = -1j * (Q[2] - Q[-2]) / size, (Q[-1] - Q[1]) / size, 1j * (Q[-1] + Q[1]) / size
    tensor = [[even - Q[0] / 6, xy, xz], [xy, -even - Q[0] / 6, yz], [xz, yz, Q[0] / 3]]
    pushed = [sum(tensor[a][b] @ vector[b] for b in range(3)) for a in range(3)]
    x3 = sum(vector[a] @ pushed[a] for a in range(3))
    x4 = sum(vector[a] @ tensor[a][b] @ pushed[b] for a, b in product(range(3), repeat=2))
    return found, x3, x4


def at_L(found, matrix, L, final=None):
    rows, columns = (
        [n for n, s in enumerate(found.states) if own == s.L and min(L, final or L) == s.M]
        for own in (final or L, L)
    )
    return matrix[np.ix_(rows, columns)].real


@pytest.mark.parametrize(("lam", "mu"), [(5, 3), (2, 5), *[(8, 4)] * FULL])
def test_the_blocks_are_the_cartesian_products(lam, mu):
    found, x3, x4 = cartesian(lam, mu, "vergados")
    for L, block in scalar_blocks(lam, mu, lam + mu).items():
        assert block.x3 == pytest.approx(at_L(found, x3, L), abs=1e-10)
        assert block.x4 == pytest.approx(at_L(found, x4, L), abs=1e-9)


@pytest.mark.parametrize("basis", ["bm", "vergados"])
@pytest.mark.parametrize(("lam", "mu"), [(5, 3), *[(8, 4)] * FULL])
def test_the_closed_forms_are_too(lam, mu, basis):
    found, *products = cartesian(lam, mu, basis)
    for (quantity, matrix), L in product(
        zip(("x3", "x4"), products, strict=True), range(mu, lam + mu + 1)
    ):
        where = {"at": L - lam} if lam + 1 < L else {"parity": ("even", "odd")[(lam - L) % 2]}
        closed = bm.matrix(mu, quantity=quantity, basis=basis, **where).subs({bm.lam: lam, bm.L: L})
        assert np.array(closed, float) == pytest.approx(at_L(found, matrix, L), abs=1e-9)
    for form in (
        f for name in ("x3", "x4") for f in bm.closed_forms(mu, quantity=name, basis=basis)
    ):
        domain = form._formula.key.domain
        point = domain.lowest_lam + 2, domain.lowest_lam + 2 + domain.reach
        assert form.lambdify()(*point) == pytest.approx(float(form(*point)), abs=1e-9)
        assert len(form._formula.forms[0].terms) <= 3


def test_the_pairing_is_c5_times_its_adjoint():
    """Its eigenvalues are those of ‖c5 v‖²/‖v‖² over the states v of (λ, μ − 2), and zeros."""
    for lam, mu in ((4, 4), (3, 5)):
        lower, upper = BosonIrrep(lam, mu - 2), BosonIrrep(lam, mu)
        for L, states in lower.states.items():
            raised = listed(upper.states[L][alpha + 1] for alpha in states)
            ratio = np.array(
                (lower.grams[L].inv() * inner_products(raised, raised)).tolist(), float
            )
            found = [level.energy for level in bm.bands(lam, mu, ada=1) if level.L == L]
            expected = [0] * (len(found) - len(states)) + sorted(np.linalg.eigvals(ratio).real)
            assert found == pytest.approx(expected, abs=1e-8)
    a, b, c = (sympy.sympify(str(poly).replace("lambda", "l")) for poly in scalars.pairing())
    lam, mu = sympy.symbols("l mu")
    stated = (
        mu**2 * (lam + mu + 1) ** 2,
        (lam + 2 * mu) ** 2 / 9 - sympy.S(1) / 4,
        2 * (lam + 2 * mu) / 3,
    )
    assert [a, b, c] == list(map(sympy.expand, stated))


@pytest.mark.parametrize("basis", ["bm", "vergados", "draayer"])
@pytest.mark.parametrize(("lam", "mu"), [(2, 5), *[(8, 4)] * FULL])
def test_energies_strengths_and_moments_are_the_same_in_every_basis(lam, mu, basis):
    found, x3, x4 = cartesian(lam, mu, basis)
    result = bm.bands(lam, mu, beta=0.3, x3=-0.02, x4=0.003, max_L=99)
    irrep, states = bm.Irrep(lam, mu, basis=basis), {}
    for L in irrep.angular_momenta:
        energies, states[L] = np.linalg.eigh(at_L(found, -0.02 * x3 + 0.003 * x4, L))
        moments = (states[L].T @ at_L(found, found.Q[0].toarray(), L) @ states[L]).diagonal()
        own = [level for level in result if level.L == L]
        assert [level.energy for level in own] == pytest.approx(energies + 0.3 * L * (L + 1))
        assert [level.moment for level in own] == pytest.approx(moments, abs=1e-10)
    expected = {}
    for L, final in product(states, repeat=2):
        if 0 <= L - final <= 2:
            reduced = states[final].T @ np.array(irrep.block(L, final - L), float) @ states[L]
            pairs = ((n, m) for m, n in np.ndindex(reduced.shape) if final < L or m < n)
            expected |= {
                (L, n + 1, final, m + 1): reduced[m, n] ** 2 / (2 * L + 1) for n, m in pairs
            }
    assert len(result.transitions) == len(expected)
    assert {t[:4]: t.be2 for t in result.transitions} == pytest.approx(expected, abs=1e-9)


def test_k_squared():
    found = [level.energy for level in bm.bands(8, 4, k2=1) if level.L == 4]
    assert found == pytest.approx([-0.02153, 3.70934, 15.76457], abs=6e-6)
    assert [level.energy for level in bm.bands(4, 8, k2=1) if level.L == 4] == pytest.approx(found)


def test_the_rotor_limit():
    found = bm.bands(10**6, 4, k2=1)
    assert [found.level(4, n).energy for n in (1, 2, 3)] == pytest.approx([0, 4, 16], abs=1e-6)
    assert [found.level(4, n).K for n in (1, 2, 3)] == [0, 2, 4]
    to = [found.be2(2, 2, final, 1) for final in (0, 2, 4)]
    assert [7 * value / to[0] for value in to] == pytest.approx([7, 10, 0.5], rel=1e-4)
    assert found.be2(4, 1, 2, 1) / found.be2(2, 1, 0, 1) == pytest.approx(10 / 7, rel=1e-6)
    assert found.level(2, 1).moment < 0


def test_degenerate_levels_are_vergados_states():
    a, b, c = (float(poly(8, 4)) for poly in scalars.pairing())
    for couplings in ({"beta": 1}, {}, {"ada": 1, "x4": 1, "x3": c}):
        found = bm.bands(8, 4, **couplings)
        for vectors in found.eigenvectors.values():
            assert vectors == pytest.approx(np.eye(len(vectors)), abs=1e-12)
    assert found.level(4, 3).energy == pytest.approx(a - 20 * b)
    assert found.be2(2, 2, 0, 1) == pytest.approx(
        float(bm.Irrep(8, 4, basis="vergados").be2(2, 2, 0, -2))
    )


def test_results_do_not_share_what_can_be_changed():
    first = bm.bands(8, 4, **COUPLINGS)
    copy = pickle.loads(pickle.dumps(first))
    first.eigenvectors[2][:] = 0
    assert bm.bands(8, 4, **COUPLINGS).transitions == copy.transitions


def test_the_command(cli):
    lam, mu = (18, 4) if FULL else (4, 2)
    command = f"bands {lam} {mu} --beta 0.0133 --k2 0.18"
    found = bm.bands(lam, mu, beta=0.0133, k2=0.18)
    for quantity, heading, items in (
        ("energy", "L,n,energy,K,weight", found.levels),
        ("be2", "L,n,L_final,n_final,be2", found.transitions),
        ("moment", "L,n,moment", found.levels),
    ):
        columns, *rows = csv.reader(
            cli(f"{command} --quantity {quantity} --format csv").splitlines()
        )
        expected = [[getattr(item, name) for name in columns] for item in items]
        assert columns == heading.split(",")
        assert [list(map(float, row)) for row in rows] == expected
        *_, records = json.loads(cli(f"{command} --quantity {quantity} --format json")).values()
        assert [list(record.values()) for record in records] == expected
        assert len(cli(f"{command} --quantity {quantity}").splitlines()) == len(rows) + 5
    cli(f"{command} --plot bands.svg")
    assert Path("bands.svg").read_text().startswith("<?xml")


@pytest.mark.parametrize(
    ("irrep", "couplings"),
    [
        *((irrep, {"beta": 0.0133, "k2": 0.18}) for irrep in ((18, 4), (9, 3), (2, 8), (0, 0))),
        ((10, 4), {"beta": 0.03, "x3": -0.003, "k2": 0.03, "max_L": 8}),
        ((12, 6), {"beta": 0.02, "x3": -0.002, "x4": 0.0001, "k2": 0.01}),
    ][:: 1 if FULL else 4],
)
def test_the_picture_of_pure_mixed_and_crossing_bands(irrep, couplings):
    found = bm.bands(*irrep, **couplings)
    figure = found.plot()
    figure.draw_without_rendering()
    (axes,) = figure.axes
    assert len(axes.collections) == len(found)
    labels = [text for text in axes.texts if text.get_text()]
    boxes = [label.get_window_extent() for label in labels]
    assert not any(a.overlaps(b) for n, a in enumerate(boxes) for b in boxes[:n])
    mixed = sum(level.weight < 0.8 for level in found)
    assert sum("%" in label.get_text() for label in labels) == mixed
    assert sum(bar.get_linestyle()[0][1] is not None for bar in axes.collections) == mixed

    arrows = [text for text in axes.texts if not text.get_text()]
    assert not any(a.arrow_patch.get_window_extent().count_overlaps(boxes) for a in arrows)
    falling = [found.be2(*a[:2], *b[:2]) for a in found for b in found if a.energy > b.energy]
    shares = [be2 / max(falling) for be2 in falling if be2 > 0.02 * max(falling)]
    widths = sorted(arrow.arrowprops["width"] for arrow in arrows)
    assert widths == pytest.approx(sorted(max(7 * share, 0.5) for share in shares))


def test_whole_floats_are_labels():
    found = bm.bands(8, 4, max_L=4.0, **COUPLINGS)
    assert found.level(2.0, np.float32(2)) == found.level(2, 2)
    assert found.be2(*np.array([2.0, 2.0, 0.0, 1.0])) == found.be2(2, 2, 0, 1)
    for label in (2.5, np.nan, np.inf):
        with pytest.raises(ValueError, match="L must be a whole number"):
            found.level(label)
    with pytest.raises(TypeError, match="n must be an integer"):
        found.level(2, True)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("bands 4 2 --k2 nan", "k2 must be finite"),
        ("bands 4 2 --max-L -1", "max_L must not be negative"),
        ("bands 1 0 --max-L 0", "no state with L <= 0"),
        ("bands 4 201", "between 0 and 200"),
        ("bands 1000000 200 --max-L 1000", "between 0 and 410"),
        ("bands 54 12 --max-L 60 --plot a.png", "for a plot"),
        ("bands 4 2 --plot a.gif", ".png, .svg or .pdf"),
    ],
)
def test_bad_input(cli, tmp_path, command, message):
    assert cli(command, status=2) == ""
    assert message in cli.err
    assert list(tmp_path.iterdir()) == []


def test_bad_labels_and_couplings():
    with pytest.raises(TypeError, match="x3 must be a real number"):
        bm.bands(4, 2, x3=np.complex64(1 + 2j))
    for state, message in (
        ((1, 1), "no state with L = 1"),
        ((6, 1), "above max_L"),
        ((2, 3), "between 1 and 2"),
    ):
        with pytest.raises(ValueError, match=message):
            bm.bands(4, 2, max_L=4).level(*state)


@pytest.mark.full
def test_the_example():
    lines = run(sys.executable, ROOT / "examples/erbium_168.py").splitlines()
    assert max(abs(float(line.split()[-1])) for line in lines[3:13]) < 15
    assert len(lines) == 18
