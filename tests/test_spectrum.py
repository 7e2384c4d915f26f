"""The Hamiltonian, against plain diagonalisation of the whole matrix."""

import csv
import json
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import sympy
from support import FULL

import symbolic_bm as bm
from symbolic_bm import labels


@cache
def terms(lam, mu):
    """L², H_3Q, H_3LQ and H_4Q as the paper prints them."""
    found = bm.operators(lam, mu)
    qq3, lq3 = (bm.tensor_product(X, found.Q, 3) for X in (found.Q, found.L))
    qq4 = bm.tensor_product(found.Q, found.Q, 4)
    parts = qq3[2] - qq3[-2], lq3[2] - lq3[-2], (14 / 5) ** 0.5 * qq4[0] + qq4[4] + qq4[-4]
    return np.diag([L * (L + 1.0) for _, L, _ in found.states]), *(part.toarray() for part in parts)


def unfolded(levels):
    return np.repeat([level.energy for level in levels], [level.degeneracy for level in levels])


@pytest.mark.parametrize(("lam", "mu"), [(4, 2), (2, 5)])
def test_h3q_vanishes_and_h3lq_needs_its_factor_i(lam, mu):
    _, h3q, h3lq, h4q = terms(lam, mu)
    assert abs(h3q).max() < 1e-12 < 1 < abs(h3lq).max()
    assert abs(h3lq + h3lq.T).max() < 1e-12
    assert abs(h4q - h4q.T).max() < 1e-12


@pytest.mark.parametrize(
    ("lam", "mu"), [(0, 0), (1, 0), (0, 2), (1, 1), (3, 5), *[(4, 2), (7, 4)] * FULL]
)
@pytest.mark.parametrize(("h3lq", "h4q"), [(0, 0), (0.3, 0), (0, -0.05), (-0.3, 0.05)])
def test_the_lab_frame(lam, mu, h3lq, h4q):
    squares, _, tetrahedral, octahedral = terms(lam, mu)
    matrix = (3 * 0.1 + 0.2) * squares + 1j * h3lq * tetrahedral + h4q * octahedral
    expected = np.linalg.eigvalsh(matrix) + (0.7 - 0.1) * labels.casimir(lam, mu)
    couplings = {"gamma": 0.7, "kappa": 0.1, "beta": 0.2, "h3lq": h3lq, "h4q": h4q}
    levels = bm.spectrum(lam, mu, frame="lab", levels=10**6, **couplings)
    assert unfolded(levels) == pytest.approx(expected, abs=1e-10)
    assert len(levels) == 1 + np.count_nonzero(np.diff(expected) > 1e-9)


@pytest.mark.parametrize(("lam", "mu"), [(1, 0), (2, 1), (4, 2)])
@pytest.mark.parametrize(
    ("beta", "h3lq", "h4q"), [(0, 0, 0), (1, 0, 0), (0, 0, 1), (-0.5, 0.2, 0.1)]
)
def test_the_intrinsic_frame(lam, mu, beta, h3lq, h4q):
    squares, _, tetrahedral, octahedral = terms(lam, mu)
    inner = np.linalg.eigvalsh(1j * h3lq * tetrahedral + h4q * octahedral)
    expected = np.sort(np.add.outer(beta * squares.diagonal(), inner).ravel())
    found = unfolded(bm.spectrum(lam, mu, beta=beta, h3lq=h3lq, h4q=h4q, levels=7))
    assert found == pytest.approx(expected[: len(found)], abs=1e-10)
    assert np.count_nonzero(expected < found[-1] + 1e-9) == len(found)
    assert len(set(found)) == min(7, 1 + np.count_nonzero(np.diff(expected) > 1e-9))


def test_h4q_alone(cli):
    command = "spectrum 4 2 --h4q 1 --levels 3 --frame lab --format"
    rows = list(csv.DictReader(cli(f"{command} csv").splitlines()))
    energies = [float(row["energy"]) for row in rows]
    assert energies == pytest.approx([-85.84246, -85.61467, -81.45230], abs=5e-6)
    assert [row["degeneracy"] for row in rows] == ["3", "1", "2"]
    assert [level["energy"] for level in json.loads(cli(f"{command} json"))["levels"]] == energies
    assert [level.energy for level in bm.spectrum(4, 2, h4q=1, levels=3, frame="lab")] == energies
    assert [level.degeneracy for level in bm.spectrum(4, 2, h4q=1, levels=3)] == [180, 60, 120]


def test_a_term_that_vanishes_gives_exactly_zero():
    assert bm.spectrum(1, 0, h4q=1, frame="lab") == [bm.Level(0.0, 3)]


def test_levels_do_not_depend_on_the_unit_or_the_offset():
    plain = [level.degeneracy for level in bm.spectrum(4, 2, beta=1, h4q=1, frame="lab")]
    for couplings in ({"beta": 1e-20, "h4q": 1e-20}, {"beta": 1, "h4q": 1, "gamma": 1e9}):
        assert [level.degeneracy for level in bm.spectrum(4, 2, frame="lab", **couplings)] == plain
    assert len(bm.spectrum(4, 2, kappa=0.1, beta=-0.3)) == 1


@pytest.mark.parametrize(
    "coupling",
    [
        float("nan"),
        float("inf"),
        10**400,
        1j,
        "1",
        None,
        np.complex64(1 + 2j),
        np.array(1j),
        np.True_,
        np.ones(1),
        sympy.I,
    ],
)
def test_bad_couplings(coupling):
    with pytest.raises((ValueError, TypeError), match="h4q must be"):
        bm.spectrum(4, 2, h4q=coupling)


@pytest.mark.parametrize(
    ("name", "start"),
    [("a.png", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.PDF", b"%PDF")][None if FULL else -1 :],
)
def test_plots(cli, name, start):
    assert "degeneracy" in cli(f"spectrum 4 2 --beta 1 --h4q 0.1 --plot {name}")
    assert Path(name).read_bytes().startswith(start)


@pytest.mark.parametrize("irrep", [(4, 2), (8, 4)][: 1 + FULL])
@pytest.mark.parametrize(
    "couplings",
    [
        {},
        {"beta": 1},
        {"h4q": 1},
        {"beta": 0.1, "h4q": 0.01},
        {"beta": 1, "h4q": 0.1, "frame": "lab"},
    ][:: 1 if FULL else 4],
)
def test_every_level_is_drawn_and_no_labels_overlap(irrep, couplings):
    levels = bm.spectrum(*irrep, **couplings)
    figure = bm.level_scheme(levels)
    figure.draw_without_rendering()
    assert figure._repr_png_().startswith(b"\x89PNG")
    (axes,) = figure.axes
    heights = {bar.get_segments()[0][0, 1] for bar in axes.collections}
    assert heights == {level.energy - levels[0].energy for level in levels}
    boxes = [text.get_window_extent() for text in axes.texts]
    assert not any(a.overlaps(b) for n, a in enumerate(boxes) for b in boxes[:n])


def test_without_matplotlib(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    cli("spectrum 4 2 --plot a.png", status=2)
    assert "pip install matplotlib" in cli.err


def test_the_csv_has_the_tables_L_and_the_table_explains_its_degeneracies(cli):
    rows = list(csv.reader(cli("spectrum 4 2 --beta 1 --levels 2 --format csv").splitlines()))
    assert rows == [["energy", "degeneracy", "L"], ["0.0", "60", "0"], ["6.0", "600", "2"]]
    assert cli("spectrum 4 2 --format csv").splitlines()[1].endswith(",0 2 3 4 5 6")
    assert "all 315 states of the partner group" in cli("spectrum 8 4 --beta 0.2")
    assert "partner" not in cli("spectrum 8 4 --beta 0.2 --frame lab")
