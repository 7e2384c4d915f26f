"""`check` holds a table to the digits that it has, and says how far off it is."""

import random
import re
from pathlib import Path

import numpy as np
import pytest
from user_tables import HEADINGS, SPACED, breadth, checked, plain, read, scaled, true_rows

import symbolic_bm as bm
from symbolic_bm import labels
from symbolic_bm.bases import DRAAYER, VERGADOS
from symbolic_bm.checking import cells

SINGLE_FORMS = {
    "as doubles": lambda x: repr(float(x)),
    "shortest": str,
    "9 digits": "{:.8E}".format,
    "7 digits": "{:.7g}".format,
    "6 decimals": "{:.6f}".format,
}


def in_single(rows, form, is_computed=False):
    third = np.float32(1 / 3)
    singles = (np.float32(row[6]) for row in rows)
    values = ((x * third + x) * np.float32(0.75) if is_computed else x for x in singles)
    return [(*row[:6], SINGLE_FORMS[form](x)) for row, x in zip(rows, values, strict=True)]


@pytest.mark.parametrize("is_computed", [False, True])
@pytest.mark.parametrize("form", breadth(SINGLE_FORMS, 2))
def test_single_precision_is_named_and_hides_no_wrong_sign(cli, form, is_computed):
    rows = list(true_rows(lam=18))
    verdict = str(checked(in_single(rows, form, is_computed), "{}")).splitlines()[0]
    assert verdict.startswith("All agree")
    assert "single precision" in verdict
    for n in (30, 90):
        rows[n] = (*rows[n][:6], -rows[n][6])
    found = checked(in_single(rows, form, is_computed), "{}")
    assert ([row.line for row in found.wrong], found.losses, found.factor) == ([32, 92], (), 1)


def test_lost_digits_and_values_that_are_not_finite(cli):
    generator = random.Random(0)
    rows = [
        (
            *row[:6],
            row[6] + generator.uniform(-1, 1) * 10 ** (row[2] / 1.5 - 17)
            if row[2] < 29
            else np.nan,
        )
        for row in true_rows(DRAAYER, lam=24, mu=8)
    ]
    spoiled = [20, next(n for n, row in enumerate(rows) if row[2] == 15)]
    for n in spoiled:
        rows[n] = (*rows[n][:6], rows[n][6] + 1)
    found = checked(rows, basis="draayer")
    (loss,) = found.losses
    assert loss.L in (10, 11)
    assert f"digits are lost from L = {loss.L} on" in str(found)
    assert [row.line - 2 for row in found.wrong] == spoiled
    assert found.not_finite == tuple(n + 2 for n, row in enumerate(rows) if row[2] >= 29)
    single = checked(
        [(*row[:6], float(np.float32(row[6] * 8**0.5))) for row in true_rows()], "{!r}"
    )
    assert (single.factor, single.wrong, single.losses) == (pytest.approx(8**0.5), (), ())
    assert "single precision" in str(single)


def test_gross_errors_are_not_lost_digits_although_some_elements_are_tiny(cli):
    rows = true_rows(VERGADOS, lam=40, mu=12)
    found = checked(
        [(*r[:6], r[6] * (1 + n % 2 / 2)) for n, r in enumerate(rows)], basis="vergados"
    )
    assert found.losses == ()


def test_digits_lost_in_single_precision(cli):
    noise = random.Random(0).uniform
    rows = scaled(true_rows(lam=24), lambda L, *_: 1 + noise(-1, 1) * 10 ** (L / 3 - 11))
    found = checked(in_single(rows, "as doubles"), "{}")
    assert "single precision" in str(found)
    assert (len(found.losses), found.wrong) == (1, ())
    assert found.losses[0].L > 10


def test_an_error_that_sets_in_and_stays_is_not_lost_digits(cli):
    rows = scaled(true_rows(lam=30), lambda L, *_: 1 + {9: 2e-6}.get(L, 1e-3 * (L > 9)))
    assert checked(rows, "{:.4f}").losses == ()


def test_scattered_mistakes_that_grow_are_not_lost_digits(cli):
    rows = list(true_rows(lam=18))
    for step, n in enumerate(range(41, len(rows), 40)):
        rows[n] = (*rows[n][:6], rows[n][6] + 1e-8 * 20**step)
    assert checked(rows).losses == ()


def test_a_single_value_counts_at_its_own_precision(cli):
    row = true_rows()[1]
    for text, agrees in (
        ("8.1", 0),
        (f"{row[6]:.2f}", 1),
        (f"{row[6] + 0.011:.2f}", 0),
        (f"{row[6]:.0f}", 1),
    ):
        assert checked([(*row[:6], text)], "{}").agrees == agrees
    cut = checked([(*row[:6], int(row[6] * 1000) / 1000) for row in true_rows()], "{:.3f}")
    assert "cut off" in str(cut)
    assert cut.wrong == ()


def test_exact_values_are_compared_exactly(cli):
    lines = cli("values 40 12 -L 13 --exact --format csv").splitlines()
    n = max(range(len(lines)), key=lambda n: len(lines[n]))
    before, right = lines[n].rsplit(",", 1)
    lines[n] = f"{before},{right[:-1]}{(int(right[-1]) + 1) % 10}"
    Path("table").write_text("\n".join(lines))
    assert [(row.line, row.exact) for row in bm.check("table").wrong] == [(n + 1, right)]


@pytest.mark.parametrize("form", ["{!r}", "{:.6f}", "{:.6g}", "{:.8E}"])
@pytest.mark.parametrize("short", breadth(["0.3", "0.", "0", "0.295"], 2))
def test_a_row_is_held_to_the_precision_of_its_column(cli, form, short):
    lines = [f"{plain(row[:6], ' ')} {form.format(row[6])}" for row in true_rows()]
    found = read(SPACED, f"8 4 4 2 0 1 {short}", *lines)
    assert (found.agrees, [row.line for row in found.wrong]) == (False, [2])
    assert "right only to fewer digits" in str(found)


@pytest.mark.parametrize(
    ("write", "words"),
    [
        (lambda x: round(x, 3), "to 3 decimals"),
        (lambda x: f"{x:.4f}" if x else "1.2e-17", "to 4 decimals"),
        ("{:.4g}".format, "to 4 significant digits"),
        (lambda x: f"{x:.10g}" if abs(x) >= 1 else f"{x:.9f}", "10 significant digits or 9 dec"),
        (repr, "to 13 digits of the size of Q"),
    ],
)
def test_the_verdict_states_the_digits_and_allows_for_dropped_zeros(cli, write, words):
    verdict = str(checked([(*row[:6], write(row[6])) for row in true_rows()], "{}"))
    assert verdict.startswith("All agree")
    assert words in verdict


@pytest.mark.parametrize("factor", [1, 2])
def test_an_exact_entry_is_not_rounded_with_its_value(cli, factor):
    rows = [line.split(",") for line in cli("values 8 4 --exact --format csv").splitlines()[1:]]
    lines = [
        f"{plain(row[:6])},{np.float32(factor * cells.number(row[6]).value)},{factor}*({row[6]})"
        for row in rows
    ]
    found = read(f"{HEADINGS},exact", *lines)
    assert (found.agrees, found.factor, found.wrong) == (factor == 1, factor, ())
    lines[5] += "*1000001/1000000"
    assert [row.line for row in read(f"{HEADINGS},exact", *lines).wrong] == [7]


def test_a_zero_alone_shows_no_precision(cli):
    assert not read(SPACED, "8 4 4 2 0 1 0.")
    assert read(SPACED, "8 4 0 0 2 2 0.")


@pytest.mark.parametrize("size", [1e306, 1e-320])
def test_values_at_the_ends_of_the_range(cli, size):
    assert checked(scaled(true_rows(), lambda L, *_: size / (L + 1) ** 3), "{!r}").wrong


def test_an_integer_under_exact_is_exact(cli):
    assert not read(f"{SPACED} exact", "8 4 0 2 2 2 22.65 23")


def size_of_Q(L, k):
    return (labels.casimir(8, 4) * (2 * (L + k) + 1)) ** 0.5


def off_by(share, quantity="reduced"):
    """Each element is off by this share of the size of Q, up and down in turn."""
    rows = [
        (*row[:6], row[6] + (-1) ** n * share * size_of_Q(*row[2:4]))
        for n, row in enumerate(true_rows())
    ]
    if quantity == "be2":
        return [(*row[:6], row[6] ** 2 / (2 * row[2] + 1)) for row in rows]
    return rows


@pytest.mark.parametrize("quantity", ["reduced", "be2"])
def test_a_tolerance_is_a_share_of_the_size_of_Q(cli, quantity):
    rows = off_by(1.5e-10, quantity)
    strict = checked(rows, "{:.16e}", quantity)
    assert not strict
    assert "The largest deviation is 1.5e-10 times the size of Q, in line" in str(strict)
    assert "give --tolerance 2e-10." in str(strict)
    assert not checked(rows, "{:.16e}", quantity, tolerance=1.4e-10)
    verdict = cli(f"check table.csv --quantity {quantity} --tolerance 1.6e-10").splitlines()[0]
    assert verdict.startswith("All agree")
    assert verdict.endswith("within the tolerance of 1.6e-10 of the size of Q.")


def test_a_tolerance_hides_no_wrong_row_and_no_cause(cli):
    rows = scaled(off_by(1e-6), lambda *_: 8**0.5)
    rows[20] = (*rows[20][:6], rows[20][6] + 0.01)
    found = checked(rows, "{!r}", tolerance=2e-6)
    assert (found.factor, [row.line for row in found.wrong]) == (pytest.approx(8**0.5), [22])
    assert re.search(r"Apart from the cause, the largest deviation .* in line 22\.", str(found))


def test_a_tolerance_adds_to_rounding_and_replaces_single_precision(cli):
    rounded = checked(true_rows(), "{:.3f}", tolerance=1e-9)
    assert rounded
    assert "to 3 decimals (up to 5 digits) plus the tolerance of 1e-09" in str(rounded)
    singles = in_single(true_rows(), "as doubles")
    assert checked(singles, "{}", tolerance=1e-7)
    assert not checked(singles, "{}", tolerance=1e-9)
    assert "cannot test 1e-16" in str(checked(true_rows(), "{!r}", tolerance=1e-16))


def test_a_tolerance_holds_for_exact_entries(cli):
    lines = "lambda,mu,L,k,i,j,reduced", "2,0,0,2,0,0,sqrt(40000001/1000000)"
    assert not read(*lines, tolerance=1e-10)
    assert read(*lines, tolerance=1e-7)


@pytest.mark.parametrize("tolerance", ["0", "-1e-9", "1", "nan", "inf"])
def test_a_tolerance_that_is_no_share_is_refused(cli, tolerance):
    cli(["check", "table.csv", f"--tolerance={tolerance}"], status=2)
    assert "must be above 0 and below 1" in cli.err
    with pytest.raises(TypeError, match="tolerance must be a real number"):
        bm.check("table.csv", tolerance=tolerance)


def test_a_right_table_has_its_largest_deviation_too(cli):
    rows = true_rows()
    shares = [abs(round(row[6], 2) - row[6]) / size_of_Q(*row[2:4]) for row in rows]
    found = checked(rows, "{:.2f}")
    assert found
    expected = f"is {max(shares):.2g} times the size of Q, in line {np.argmax(shares) + 2}."
    assert str(found).endswith(expected)


def test_a_table_that_is_wrong_from_the_start_has_lost_no_digits(cli):
    rows = [(8, *row[1:]) for row in true_rows(quantity="q", lam=6) if row[2] + row[3] <= 8]
    rows += [(*row[:6], 0.0) for row in true_rows(quantity="q") if row[2:4] == (8, 0)]
    assert checked(rows, "{:.3g}", "q").losses == ()
