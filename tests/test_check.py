"""`check` finds the convention of a table, and never explains away a wrong row."""

import random
import re
import sys

import numpy as np
import pytest
from support import FULL, run
from user_tables import (
    CONVENTIONS,
    FLIPPED,
    SPACED,
    breadth,
    checked,
    flip,
    place,
    read,
    scaled,
    true_rows,
)

import symbolic_bm as bm
from symbolic_bm import labels
from symbolic_bm.bases import PUBLISHED, VERGADOS
from symbolic_bm.checking.expectation import numbered
from symbolic_bm.checking.factors_between import most_agreed


def other_basis(angle=10):
    """The table of (8,4), with the states at each L turned at random by about this angle."""
    generator, irrep = np.random.default_rng(3), bm.Irrep(8, 4)
    turns, blocks = {}, {}
    for L in irrep.angular_momenta:
        size = len(irrep.indices(L))
        turn, triangle = np.linalg.qr(np.eye(size) + angle * generator.normal(size=(size, size)))
        turns[L] = turn * np.sign(np.diag(triangle))
    for _, _, L, k, i, j, value in true_rows():
        block = blocks.setdefault((L, k), np.zeros((len(turns[L + k]), len(turns[L]))))
        block[place(L + k, j) - 1, place(L, i) - 1] = value
    return [
        (8, 4, L, k, irrep.indices(L)[i], irrep.indices(L + k)[j], value)
        for (L, k), block in blocks.items()
        if k >= 0
        for (j, i), value in np.ndenumerate(turns[L + k].T @ block @ turns[L])
    ]


@pytest.mark.parametrize("form", breadth(["{:.4f}", "{:.5E}", "{!r}"]))
@pytest.mark.parametrize("name", CONVENTIONS)
def test_the_convention_is_named(cli, name, form):
    make, words = CONVENTIONS[name]
    found = checked(make(), form)
    assert bool(found) == (name == "ours")
    assert all(word in str(found) for word in words), str(found)
    assert found.wrong == found.losses == ()
    assert "too few" not in str(found)
    assert found or "  line " in str(found)
    assert name != "signs of states" or {state[2:] for state in found.flipped} == FLIPPED


@pytest.mark.parametrize("name", breadth(reversed(CONVENTIONS), 2))
def test_a_spoiled_value_is_found_under_every_convention(cli, name):
    make, words = CONVENTIONS[name]
    rows, generator = make(), random.Random(name)
    changes = [lambda x: -x, lambda x: x * 1.01, lambda x: 0.0, lambda x: x + 2e-10]
    nonzero = [n for n, row in enumerate(rows) if abs(row[6]) > 1e-6]
    for change in changes * 8 if FULL else generator.sample(changes, 2):
        chosen = sorted(generator.sample(nonzero, generator.choice((1, 1, 3))))
        found = checked(
            [(*row[:6], change(row[6])) if n in chosen else row for n, row in enumerate(rows)]
        )
        assert [row.line for row in found.wrong] == [n + 2 for n in chosen], str(found)
        assert [row.expected for row in found.wrong] == pytest.approx(
            [rows[n][6] for n in chosen], abs=1e-9
        )
        assert all(word in str(found) for word in [*words, f"line {chosen[0] + 2}:"])


def test_some_other_basis(cli):
    rows = [(*r[:4], r[4] + 7, r[5] + 7, r[6]) for r in other_basis()]
    for factor in (1, -(8**0.5)):
        found = checked(scaled(rows, lambda *_, factor=factor: factor))
        assert (found.basis, found.wrong, found.factor) == (None, (), pytest.approx(factor))
        assert "some other basis" in str(found)
    for n in breadth(range(3, len(rows), 13)):
        found = checked([*rows[:n], (*rows[n][:6], rows[n][6] * 1.1), *rows[n + 1 :]])
        assert "some other basis" in str(found)
        assert f" {n + 2}" in str(found).split("a wrong row in 1 block")[1]


def test_be2_in_the_other_direction(cli):
    rows = scaled(
        true_rows(quantity="be2"), lambda L, k, i, j: (2 * L + 1) / (2 * L + 2 * k + 1) / 8
    )
    text = str(checked(rows, quantity="be2"))
    assert "other direction" in text
    assert "factor 1/8 =" in text


@pytest.mark.parametrize("form", breadth(["{:.2f}", "{:.6f}", "{!r}"]))
@pytest.mark.parametrize("power", breadth([2, 1, 4]))
def test_a_wrong_formula_has_no_simple_cause(cli, form, power):
    rows = scaled(true_rows(lam=60, mu=0), lambda L, *_: 1 + (L / 100) ** power)
    found = checked(rows, form)
    assert (found.losses, found.factor, found.basis) == ((), 1, "bm")
    assert "No simple cause" in str(found)
    assert f"line {len(rows) + 1}:" in str(found)


def test_a_cause_that_spoils_right_rows_is_not_given(cli):
    rows = scaled(true_rows(), lambda L, k, i, j: 1 if (k, i) == (0, j) else -1)
    found = checked(rows)
    assert found.factor == 1
    assert "No simple cause" in str(found)


def test_no_convention_is_named_that_does_not_fit(cli):
    zeros = checked(scaled(true_rows(), lambda *_: 0))
    assert (zeros.basis, len(zeros.wrong)) == ("bm", sum(row[6] != 0 for row in true_rows()))
    assert "No simple cause" in str(zeros)
    assert "too few" not in str(zeros)
    mixed = checked(true_rows() + scaled(true_rows(lam=6, mu=2), lambda *_: -1))
    assert mixed.basis == "bm"
    assert {row.labels[:2] for row in mixed.wrong} == {(6, 2)}


def test_the_cause_with_the_fewest_changes_is_given(cli):
    """With mu = 1, Vergados's basis and a factor (-1)^k would fit as well."""
    rows = [(*r[:4], r[4] + 1, r[5] + 1, r[6]) for r in true_rows(lam=12, mu=1)]
    found = checked(rows)
    assert (found.basis, found.wrong) == ("bm", ())
    assert "alpha counts from 1" in str(found)


def test_no_sign_is_named_where_the_sizes_are_wrong(cli):
    rows = [(*r[:6], -r[6] * (1 + n * (n > 8) / 100)) for n, r in enumerate(true_rows())]
    assert checked(rows).factor == 1


def test_a_constant_near_1_does_not_read_1():
    assert most_agreed(np.full(9, 1.0000004), np.full(9, 1e-5)).name == "1.0000004"


def test_a_small_error_in_a_formula_is_not_another_basis(cli):
    rows = scaled([row for row in true_rows() if row[3] != 1], lambda L, *_: 1 + L / 10**4)
    assert checked(rows, "{:.2f}").basis == "bm"


def test_too_few_rows(cli):
    rows = [row for row in true_rows() if row[6]]
    for few in (
        scaled(rows[:1], lambda *_: 1.7),
        scaled(rows[:1], lambda *_: -1),
        scaled(rows[:2], lambda *_: 1.7),
    ):
        found = checked(few)
        assert "too few" in str(found)
        assert found.wrong
    chain = true_rows(lam=10, mu=0)
    found = checked([(*row[:6], -row[6]) if row[2:4] == (4, 2) else row for row in chain])
    assert [row.labels[2] for row in found.wrong] == [4]


def test_states_that_do_not_exist(cli):
    assert checked([*true_rows(), (8, 4, 1, 0, 0, 0, 0.0)])
    assert "no such states" in str(checked([*true_rows(), (8, 4, 1, 0, 0, 0, 2.5)]))


def test_zeros_of_elements_that_do_not_exist_do_not_agree(cli):
    for rows in (["8 4 1 0 0 0 0.0", "8 4 40 2 0 0 0.0"], ["8 4 2 3 1 1 0"], ["8 4 1 0 0 0 1e-17"]):
        found = read(SPACED, *rows)
        assert not found
        assert "Nothing was compared" in str(found)


def up_to(highest, rows):
    return [row for row in rows if row[2] + row[3] <= highest]


def causes(found):
    """The sentences of the report that name a cause."""
    return re.findall(r"(?m)^(?:They|Their|The sign|The labels|The last|In \().*", str(found))


def relabelled(rows, lam):
    return [(lam, *row[1:]) for row in rows]


BUGS = {
    "between bands": lambda basis: scaled(
        true_rows(basis, lam=60, highest=6), lambda L, k, i, j: 2**0.5 if i != j else 1
    ),
    "within bands": lambda basis: scaled(
        true_rows(basis, lam=18, highest=6), lambda L, k, i, j: 1.02 if i == j else 1
    ),
    "wrong lambda": lambda basis: relabelled(true_rows(basis, lam=32, mu=8, highest=6), 30),
    "2L+3 for 2L+1": lambda basis: scaled(
        true_rows(basis), lambda L, *_: ((2 * L + 3) / (2 * L + 1)) ** 0.5
    ),
    "slow drift": lambda basis: scaled(true_rows(basis), lambda L, *_: 1 + L / 100),
}


@pytest.mark.parametrize("form", breadth(["{:.2f}", "{:.1f}", "{:.4f}", "{:.3g}"]))
@pytest.mark.parametrize("basis", breadth([PUBLISHED, VERGADOS]), ids=lambda basis: basis.name)
@pytest.mark.parametrize("highest", breadth([3, 2, 4, 6]))
@pytest.mark.parametrize("bug", BUGS)
def test_a_bug_in_a_short_table_gets_its_rows_and_no_cause(cli, bug, highest, basis, form):
    found = checked(up_to(highest, BUGS[bug](basis)), form, basis=basis.name)
    assert causes(found) == []
    assert (found.basis, found.factor, found.agrees) == (basis.name, 1, False)
    assert any(f"line {row.line}:" in str(found) for row in found.wrong)


def test_a_constant_needs_rows_that_could_refute_it(cli):
    rows = scaled(true_rows(), lambda *_: 1.02)
    assert checked(rows, "{:.1f}").factor == 1
    assert checked(rows, "{:.4f}").factor == pytest.approx(1.02)
    assert checked(rows[1:4], "{:.4f}").factor == 1


def test_another_basis_needs_blocks_that_could_refute_it(cli):
    rows = other_basis(angle=0.01)
    assert checked(rows, "{:.2f}").basis == "bm"
    assert checked(rows, "{:.8f}").basis is None


def test_blocks_between_our_own_states_are_in_no_other_basis(cli):
    """A transposed block has our singular values, but the blocks with k = 0 fix the states."""
    rows = true_rows(lam=18)
    values = {row[2:6]: row[6] for row in rows}
    is_square = {L: labels.alphas(18, 4, L) == labels.alphas(18, 4, L + 2) for L in range(23)}
    found = checked(
        [
            (18, 4, L, k, i, j, values[L, k, j, i] if k == 2 and is_square[L] else value)
            for _, _, L, k, i, j, value in rows
        ]
    )
    assert (found.basis, causes(found)) == ("bm", [])
    assert {row.labels[5] for row in found.wrong} == {2}


def test_signs_of_states_need_a_loop_that_could_refute_them(cli):
    def turned(L, k, i, j):
        return -1 if k and 4 in (L, L + k) else 1

    chain = checked(scaled(true_rows(lam=10, mu=0), turned))
    assert (chain.flipped, len(chain.wrong)) == ((), 2)
    with_loops = checked(scaled(true_rows(lam=10, mu=1), turned))
    assert (with_loops.flipped, with_loops.wrong) == (((10, 1, 4, 0),), ())


def test_each_irrep_has_its_own_signs_of_states(cli):
    rows = scaled(true_rows(), flip) + true_rows(lam=6, mu=2) + scaled(true_rows(lam=10), flip)
    found = checked(rows + rows[:30])
    assert set(found.flipped) == {(lam, 4, *state) for lam in (8, 10) for state in FLIPPED}
    assert found.wrong == ()


def test_tuples_too_large_for_one_integer_are_numbered_alike():
    columns = np.array([[5, -3, 5, 0], [1, 2, 1, 2], [0, 1, 0, 0]])
    for size in (1, 10**8):
        first, places = numbered(*columns * size)
        assert (first.tolist(), places.tolist()) == ([1, 3, 0], [2, 0, 2, 1])


def test_scipy_is_not_loaded_with_check():
    program = "import sys, symbolic_bm.checking.diagnosis; print(*sys.modules)"
    modules = run(sys.executable, "-c", program).split()
    assert "symbolic_bm.checking.state_signs" in modules
    assert "scipy" not in modules
