"""`check` finds the convention of a table, and never explains away a wrong row."""

import csv
import json
import random
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from support import FULL, ROOT

import symbolic_bm as bm
from symbolic_bm import inputs, labels
from symbolic_bm.bases import DRAAYER, POSITIVE, PUBLISHED, VERGADOS
from symbolic_bm.checking import cells
from symbolic_bm.checking.factors_between import most_agreed
from symbolic_bm.derivation import numbers

HEADINGS = "lambda,mu,L,k,i,j,value"
SPACED = "lambda mu L k i j reduced"


@cache
def true_rows(basis=PUBLISHED, quantity="reduced", lam=8, mu=4):
    evaluate = numbers.BY_QUANTITY[quantity]
    return [
        (lam, mu, L, e.k, e.i, e.j, float(evaluate(lam, mu, e, basis)))
        for L in range(lam + mu + 1)
        for e in numbers.elements(lam, mu, L, labels.STEPS[quantity], basis)
    ]


def scaled(rows, factor):
    return [(*row[:6], row[6] * factor(*row[2:6])) for row in rows]


def checked(rows, form="{:.10f}", quantity="reduced", **options):
    lines = (",".join([*map(str, row[:6]), form.format(row[6])]) for row in rows)
    Path("table.csv").write_text("\n".join([HEADINGS, *lines]) + "\n")
    return bm.check("table.csv", quantity=quantity, **options)


FLIPPED = {(2, 1), (5, 0), (6, 0), (9, 1)}


def flip(L, k, i, j):
    return (-1) ** (((L, i) in FLIPPED) + ((L + k, j) in FLIPPED))


def place(L, alpha):
    return labels.alphas(8, 4, L).index(alpha) + 1


def other_basis():
    generator, irrep = np.random.default_rng(3), bm.Irrep(8, 4)
    turns = {
        L: np.linalg.qr(generator.normal(size=(len(irrep.indices(L)),) * 2))[0]
        for L in irrep.angular_momenta
    }
    return [
        (8, 4, L, k, i + 1, j + 1, value)
        for L in turns
        for k in range(3)
        if L + k in turns
        for (j, i), value in np.ndenumerate(
            turns[L + k].T @ bm.evaluator().reduced_block(8, 4, L, k) @ turns[L]
        )
    ]


CONVENTIONS = {
    "ours": (true_rows, []),
    "boson model": (lambda: scaled(true_rows(), lambda *_: 8**-0.5), ["1/sqrt(8)", "boson model"]),
    "sign": (lambda: scaled(true_rows(), lambda *_: -1), ["opposite sign"]),
    "any factor": (lambda: scaled(true_rows(), lambda *_: 1.2345), ["factor 1.2345"]),
    "Wigner-Eckart": (
        lambda: scaled(true_rows(), lambda L, k, i, j: (2 * L + 2 * k + 1) ** -0.5),
        ["1/sqrt(2L'+1)"],
    ),
    "initial L": (
        lambda: scaled(true_rows(), lambda L, k, i, j: (2 * L + 1) ** 0.5),
        ["sqrt(2L+1)"],
    ),
    "signs of states": (lambda: scaled(true_rows(), flip), ["sign of 4 states", "L = 9, i = 1"]),
    "phase": (lambda: true_rows(POSITIVE), ["--phase positive"]),
    "Vergados": (lambda: true_rows(VERGADOS), ["--basis vergados"]),
    "Draayer": (lambda: true_rows(DRAAYER), ["--basis draayer"]),
    "kappa from 0": (
        lambda: [(*r[:4], r[4] - 1, r[5] - 1, r[6]) for r in true_rows(DRAAYER)],
        ["--basis draayer", "counts from 0"],
    ),
    "alpha from 1": (
        lambda: [(*r[:4], r[4] + 1, r[5] + 1, r[6]) for r in true_rows()],
        ["alpha counts from 1"],
    ),
    "states from 1": (
        lambda: [(*r[:4], place(r[2], r[4]), place(r[2] + r[3], r[5]), r[6]) for r in true_rows()],
        ["counts from 1 at each L"],
    ),
    "exchanged": (lambda: [(*r[:4], r[5], r[4], r[6]) for r in true_rows()], ["exchanged"]),
    "absolute": (lambda: [(*r[:6], abs(r[6])) for r in true_rows()], ["absolute values"]),
    "quantity": (lambda: true_rows(quantity="q"), ["--quantity q"]),
    "all three": (
        lambda: scaled(true_rows(DRAAYER), lambda *at: -(8**0.5) * flip(*at)),
        ["--basis draayer", "-sqrt(8)", "L = 2, kappa = 1"],
    ),
}


@pytest.mark.parametrize("form", ["{:.4f}", "{:.5E}", "{!r}"])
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


@pytest.mark.parametrize("name", CONVENTIONS)
def test_a_spoiled_value_is_found_under_every_convention(cli, name):
    make, words = CONVENTIONS[name]
    rows, generator = make(), random.Random(name)
    changes = [lambda x: -x, lambda x: x * 1.01, lambda x: 0.0, lambda x: x + 2e-10]
    nonzero = [n for n, row in enumerate(rows) if abs(row[6]) > 1e-6]
    for change in changes * (8 if FULL else 1):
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
    rows = other_basis()
    for factor in (1, -(8**0.5)):
        found = checked(scaled(rows, lambda *_, factor=factor: factor))
        assert (found.basis, found.wrong, found.factor) == (None, (), pytest.approx(factor))
        assert "some other basis" in str(found)
    for n in range(3, len(rows), 13):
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
@pytest.mark.parametrize("form", SINGLE_FORMS)
def test_single_precision_is_named_and_hides_no_wrong_sign(cli, form, is_computed):
    rows = list(true_rows(lam=18))
    verdict = str(checked(in_single(rows, form, is_computed), "{}")).splitlines()[0]
    assert verdict.startswith("All agree")
    assert "single precision" in verdict
    for n in (30, 90):
        rows[n] = (*rows[n][:6], -rows[n][6])
    found = checked(in_single(rows, form, is_computed), "{}")
    assert ([row.line for row in found.wrong], found.losses, found.factor) == ([32, 92], (), 1)


@pytest.mark.parametrize("form", ["{:.2f}", "{:.6f}", "{!r}"])
@pytest.mark.parametrize("power", [1, 2, 4])
def test_a_wrong_formula_has_no_simple_cause(cli, form, power):
    rows = scaled(true_rows(lam=60, mu=0), lambda L, *_: 1 + (L / 100) ** power)
    found = checked(rows, form)
    assert (found.losses, found.factor, found.basis) == ((), 1, "bm")
    assert "No simple cause" in str(found)
    assert f"line {len(rows) + 1}:" in str(found)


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


def test_a_cause_that_spoils_right_rows_is_not_given(cli):
    rows = scaled(true_rows(), lambda L, k, i, j: 1 if (k, i) == (0, j) else -1)
    found = checked(rows)
    assert found.factor == 1
    assert "No simple cause" in str(found)


def test_no_convention_is_named_that_does_not_fit(cli):
    zeros = checked(scaled(true_rows(), lambda *_: 0))
    assert (zeros.basis, len(zeros.wrong)) == ("bm", sum(row[6] != 0 for row in true_rows()))
    assert "No convention" in str(zeros)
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


@pytest.mark.parametrize(
    "options",
    [
        "",
        "--exact",
        "--basis draayer",
        "--quantity be2",
        "--phase positive",
        "--quantity reduced --basis draayer",
    ],
)
@pytest.mark.parametrize("form", ["csv", "json", "table"])
def test_our_own_output(cli, form, options):
    cli(f"values 5 4 --format {form} {options} -o table")
    is_stated = form != "csv" or options in ("--exact", "--basis draayer")
    assert cli(f"check table {'' if is_stated else options}").startswith("All agree")


def test_what_version_0_1_wrote():
    assert all(map(bm.check, ROOT.glob("tests/released/values.*")))


def test_exact_values_are_compared_exactly(cli):
    lines = cli("values 40 12 -L 13 --exact --format csv").splitlines()
    n = max(range(len(lines)), key=lambda n: len(lines[n]))
    before, right = lines[n].rsplit(",", 1)
    lines[n] = f"{before},{right[:-1]}{(int(right[-1]) + 1) % 10}"
    Path("table").write_text("\n".join(lines))
    assert [(row.line, row.exact) for row in bm.check("table").wrong] == [(n + 1, right)]


def fortran(row):
    return "".join(f"{n:4}" for n in row[:6]) + f"{row[6]:.8E}".replace("E", "D").rjust(15)


def final_L(row, gap=","):
    return gap.join(map(str, [row[6], row[5], row[2] + row[3], row[4], row[2], *row[:2]]))


def plain(row, gap=","):
    return gap.join(map(str, row))


LAYOUTS = {
    "semicolons and commas": ("Lambda;Mu;L;K;I;J;Value", lambda r: plain(r, ";").replace(".", ",")),
    "tabs and a Unicode minus": (
        "λ\tµ\tl\tk\ti\tj\tRME",
        lambda r: plain(r, "\t").replace("-", "−"),
    ),
    "Fortran": ("#  lam  mu   L   k   K  Kp   value", fortran),
    "a final L": ("value,K',L',K,L,lam,mu", final_L),
    "all in lower case": ("reduced k_f l_f k_i l_i lambda mu", lambda r: final_L(r, "  ")),
    "quotes": (
        '"lambda","mu","L","k","i","j","value",',
        lambda r: f'{plain(r[:6])},"{str(r[6]).replace(".", ",")}",',
    ),
    "a title": (
        "Table 1: the irrep (8,4)\n\nL | k | i | j | value\n--|--|--|--|--",
        lambda r: plain(r[2:], " | ") + "  # ok",
    ),
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_tables_as_people_have_them(cli, layout, encoding):
    heading, line = LAYOUTS[layout]
    rows = list(true_rows(VERGADOS))
    rows[7] = (*rows[7][:6], 3.25)
    text = "\n".join(["! by our program", heading, "", *map(line, rows), ",,,", ""])
    Path("table").write_text(text, encoding, newline="\r\n")
    found = bm.check(Path("table"), quantity="reduced", basis="vergados")
    assert (found.count, [row.line for row in found.wrong]) == (
        len(rows),
        [11 + heading.count("\n")],
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: no line has headings"),
        ("4,2,0,2,1,1,1.5", "line 1: no line has headings"),
        (HEADINGS, "line 1: no row follows"),
        ("lambda,mu,L,K,i,j,value\n4,2,0,2,1,1,1", "line 1: the band K needs"),
        ("LAMBDA,MU,L,K,K,K',VALUE\n4,2,0,2,0,0,1", "line 1: columns 4 and 5 could both be"),
        ("lambda,mu,L,i,j,value\n4,2,0,1,1,1", "no column k"),
        ("L,k,i,j,value\n0,2,1,1,1", "no columns lambda and mu"),
        ("lambda,mu,L,k,L',i,j,value\n4,2,0,2,3,1,1,1", "line 2: its k is not"),
        (f"{HEADINGS}\n\n4,2,0,2,1,1,5,58", "line 3: it has 8 columns"),
        (f"{HEADINGS}\n4,2,0,2,1,1", "line 2: it has 6 columns"),
        (f"{HEADINGS}\n4,2,0,2,1,1,", "line 2: the value is missing"),
        (f"{HEADINGS}\n4,2,0.5,2,1,1,1", "line 2: L must be an integer"),
        (f"{HEADINGS}\n4,201,0,2,1,1,1", "line 2: mu must be between"),
        (f'{HEADINGS}\n4,2,0,2,1,1,1.234\n4,2,0,2,1,1,"1,234"', "line 3: both decimal points"),
        (f"{HEADINGS}\n4,2,0,2,1,1,open('made').close()", "is not a number"),
        (f"{HEADINGS}\n4,2,0,2,1,1,1/0", "is not a number"),
        (f"{HEADINGS}\n4,2,0,2,1,1,\x1b[31m\x07", r"'\x1b[31m\x07' is not a number"),
        (f'{HEADINGS}\n4,2,0,2,1,1,"1', "line 2: its quotes"),
        (f"{HEADINGS},basis\n4,2,0,2,1,1,1,mine", "line 2: the basis 'mine'"),
        ('{"format":\n,', "line 2: this is not JSON"),
        ('{"format": "symbolic-bm/formulas"}', "symbolic-bm/values"),
        ('{"format": "symbolic-bm/values", "format_version": 2}', "later release"),
        (f"{SPACED}\n 8 4 0 2 2 222.6495", "line 2: it has 6 columns, and the headings have 7; F"),
        (f"{SPACED}\n8 4 0 2 2 2 22.6 but see the notes of last week", "line 2: it has 14"),
        ("(8,4)\nmu L k i j value\n2 0 2 1 1 1.5", "line 3: its mu is 2, but the title says 4"),
        (f"Elements of (8,4)\n{HEADINGS}\n8,2,0,2,1,1,1.5", "line 3: its mu is 2, but the title"),
        ("(8,4)\nL k i j q\n0 2 1 1 1\n! (8,2), not (8,4)\n0 2 1 1 1", "line 5: there are no"),
        (f"{HEADINGS},exact\n4,2,0,2,1,1,1,sqrt(2)+1", "line 2: the value 'sqrt(2)+1' is not"),
        (f"{HEADINGS}\n4,2,0,2,1,1,Sqrt[Run[1]]", "is not a number"),
        (f"{HEADINGS}\n4,2,0,2,1,1,sqrt(-2)", "is not a number"),
        (f"{HEADINGS}\n4,2,0,2,1,1,{'(' * 999}1{')' * 999}", "is not a number"),
        ("(8,4)\nL k i j q\n0 2 1 1 1\n! now mu = 2\n0 2 1 1 1", "if line 4 is a title"),
        ("(8,4)\nL k i j q\n0 2 1 1 1\n! cf. (8,2)\n0 2 1 1 1", "if line 4 is a title"),
        ("kappa L L2 kappa3 L3 value\n1 2 2 1 2 0.3", "it holds coupling coefficients"),
        ("PK\3\4\24\0", "save the table as CSV"),
        ("[" * 100_000, "nested too deeply"),
        ("\n" * (inputs.MAX_TABLE_LINES + 1), "the limit is 2000000 lines"),
    ],
    ids=lambda value: value[-25:].strip(),
)
def test_what_cannot_be_read_gets_one_line(cli, text, message):
    Path("table").write_text(text)
    assert cli("check table", status=2) == ""
    assert message in cli.err
    assert cli.err[:-1].isprintable()


def read(*lines, **options):
    Path("table").write_text("\n".join(lines) + "\n", "utf-8")
    return bm.check("table", **options)


def spaced(rows, start=0):
    return [plain(row[start:], " ") for row in rows]


def test_rows_above_the_headings_are_compared(cli):
    found = read("8 4 0 2 2 2 -22.8", SPACED, *spaced(true_rows()))
    assert [row.line for row in found.wrong] == [1]
    rows = true_rows() * 8
    found = read(*spaced(rows), SPACED)
    assert (found.agrees, found.count) == (True, len(rows))


@pytest.mark.parametrize("form", ["{!r}", "{:.6f}", "{:.6g}", "{:.8E}"])
@pytest.mark.parametrize("short", ["0.", "0", "0.3", "0.295"])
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


@pytest.mark.parametrize(
    "title",
    [
        "! ({},4)",
        "irrep ({:2}, 4)",
        "LAMBDA={:2}  MU= 4",
        "lambda = {}\nmu = 4",
        "# now ({},4) too",
        "! also ({},4)",
    ],
)
def test_a_title_governs_the_rows_below_it(cli, title):
    first = [title.format(8), "L k i j reduced", *spaced(true_rows(), 2), title.format(10)]
    assert read(*first, *spaced(true_rows(lam=10), 2))
    stale = read(*first, *spaced(true_rows(), 2))
    assert {row.labels[:2] for row in stale.wrong} == {(10, 4)}


@pytest.mark.parametrize(
    "remark",
    [
        "# Q transforms as (1,1)",
        "# irreps up to (10,4)",
        "(8,4) and (10,4)",
        "! mu = 4",
        "# the (1,1) tensor",
        "After Draayer (1973, 1989)",
        "! from the array q(10,10)",
    ],
)
def test_a_remark_does_not_overrule_the_columns(cli, remark):
    found = read(remark, SPACED, *spaced(true_rows() + true_rows(lam=10)))
    assert found
    assert "Lines passed over: line 1." in str(found)


@pytest.mark.parametrize(
    "remark",
    ["# by eq. (2,7)", "% the conjugate of (4,8)", "! zero for mu = 0", "# L k i j are labels"],
)
def test_a_remark_does_not_overrule_the_title(cli, remark):
    rows = spaced(true_rows(), 2)
    assert read("(8,4)", "# L k i j reduced", *rows[:9], remark, *rows[9:])


@pytest.mark.parametrize("heading", ["L;k;i;j;reduced ({},4)", "L;k;i;j;reduced ! ({},4)"])
def test_headings_may_be_a_title_too(cli, heading):
    rows = [plain(row[2:], ";") for row in true_rows()]
    stale = read("(8,4)", heading.format(8), *rows, heading.format(10), *rows)
    assert {row.labels[:2] for row in stale.wrong} == {(10, 4)}


def test_a_component_in_a_heading_is_no_title(cli):
    assert read("(8,4)", "L k i j Q(2,0)", *spaced(true_rows(quantity="q"), 2))


def test_headings_in_a_comment_are_reported_if_they_do_not_count(cli):
    found = read(SPACED, "# lambda mu L k j i reduced", *spaced(true_rows()))
    assert "Lines passed over: line 2." in str(found)


@pytest.mark.parametrize(("above", "below"), [(" ", ","), (",", " ")])
def test_headings_may_have_another_separator_than_the_rows(cli, above, below):
    np.savetxt("table", true_rows(), delimiter=below, header=SPACED.replace(" ", above))
    assert bm.check("table")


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


def test_what_is_passed_over_is_reported(cli):
    rows = [f"{line} 1e-9" for line in spaced(true_rows())]
    found = read("8 4", f"{SPACED} error", "# 8 4 0 2 2 2 -1 0", *rows, "It took 3.2 s")
    assert found
    assert f"Lines passed over: lines 1, 3, {len(rows) + 4}." in str(found)
    assert "Columns passed over: 'error'." in str(found)


@pytest.mark.parametrize(
    ("form", "right", "line"),
    [("table", "610/161", 9), ("json", "610/161", 6), ("json", "372100/25921", 6)],
)
def test_every_column_of_values_is_compared(cli, form, right, line):
    text = cli(f"values 4 2 --exact --format {form}")
    found = read(text.replace(right, f"1{right}", 1))
    assert [row.line for row in found.wrong] == [line]


def test_a_zero_alone_shows_no_precision(cli):
    assert not read(SPACED, "8 4 4 2 0 1 0.")
    assert read(SPACED, "8 4 0 0 2 2 0.")


@pytest.mark.parametrize("size", [1e306, 1e-320])
def test_values_at_the_ends_of_the_range(cli, size):
    assert checked(scaled(true_rows(), lambda L, *_: size / (L + 1) ** 3), "{!r}").wrong


def test_an_integer_under_exact_is_exact(cli):
    assert not read(f"{SPACED} exact", "8 4 0 2 2 2 22.65 23")


def test_zeros_of_elements_that_do_not_exist_do_not_agree(cli):
    for rows in (["8 4 1 0 0 0 0.0", "8 4 40 2 0 0 0.0"], ["8 4 2 3 1 1 0"], ["8 4 1 0 0 0 1e-17"]):
        found = read(SPACED, *rows)
        assert not found
        assert "Nothing was compared" in str(found)


def test_json_with_every_number_as_a_float(cli):
    document = json.loads(cli("values 4 2 --format json"), parse_int=float)
    assert read(json.dumps(document, indent=1, sort_keys=True))


@pytest.mark.parametrize("form", ["csv", "json", "table"])
def test_coupling_coefficients_are_refused(cli, form):
    cli(f"values 4 2 --tensor 2,0 --format {form} -o table")
    assert cli("check table", status=2) == ""
    assert "it holds coupling coefficients" in cli.err


@pytest.mark.parametrize(
    "text",
    [
        "(9*Sqrt[70])/10",
        "9*Sqrt[7/10]",
        "(9 Sqrt[7/2])/Sqrt[5]",
        "63/sqrt(70)",
        "9/10*70^(1/2)",
        "752.994023880668*^-2",
        "7.52994023880668`",
        "7.52994023881234567`11.",
        "0.75299402388012``11.2*^1",
    ],
)
def test_numbers_as_computer_algebra_writes_them(cli, text):
    assert cells.number(text).value == pytest.approx(7.52994023880668, rel=1e-11)
    assert cells.number(f"-{text}").value == -cells.number(text).value


def test_a_published_table(cli):
    text = r"""\begin{table}
        \begin{tabular}{c|ccccr} \toprule
        $(\lambda,\mu)$ & $L$ & $L^\prime$ & $K$ & $K'$ & $\langle K'L'\|Q\|KL\rangle$ \\ \hline
        $(8,4)$ & 0 & 2 & 0 & 0 & 22.942 \\
                &   &   &   & 2 & $8.105$ \\[2pt]
                & 2 & 2 & 0 & 0 & $-$27.113 \\% the ground band
        \cmidrule(lr){2-5}
        $(2,0)$ & 0 & 2 & 0 & 0 & $2\sqrt{10}$ \\
        \bottomrule \end{tabular} \end{table}"""
    found = read(text, basis="vergados")
    assert (found.agrees, found.count) == (True, 4), str(found)
    assert "from the row above: lines 5, 6." in str(found)
    assert [row.line for row in read(text.replace("$-$", ""), basis="vergados").wrong] == [6]


def tabular(n, row):
    return " & ".join(f"${cell}$" for cell in row[2:]) + r" \\"


ARRANGEMENTS = {
    "csv": ([HEADINGS], lambda n, row: plain(row)),
    "spreadsheet": ([HEADINGS.replace(",", ";")], lambda n, row: plain(row, ";").replace(".", ",")),
    "savetxt": (
        ["# lambda mu L k i j value"],
        lambda n, row: " ".join([*(f"{label:.18e}" for label in row[:6]), row[6]]),
    ),
    "Mathematica": (
        [HEADINGS.replace(",", "\t")],
        lambda n, row: plain(row, "\t").replace("e", "*^").replace("+", ""),
    ),
    "pandas": (["     lambda mu L k i j value"], lambda n, row: f"{n:<5}{plain(row, '  ')}"),
    "Fortran": ([" irrep ( 8, 4)", " L K I J VALUE"], lambda n, row: plain(row[2:], "  ").upper()),
    "LaTeX": ([r"\begin{tabular}{rrrrr}", r"$L$ & $k$ & $i$ & $j$ & value \\"], tabular),
}
PRECISIONS = {
    "{:.3f}".format: 1e-3,
    "{:.6g}".format: 1e-4,
    "{:.9e}".format: 1e-8,
    (lambda x: str(np.float32(x))): 1e-4,
    repr: 1e-9,
}


@pytest.mark.parametrize("seed", range(300 if FULL else 40))
def test_a_right_table_with_one_value_spoiled_never_agrees(cli, seed):
    choose = random.Random(seed).choice
    name, (top, line) = choose(list(CONVENTIONS)), choose(list(ARRANGEMENTS.values()))
    rows, (write, unit) = list(CONVENTIONS[name][0]()), choose(list(PRECISIONS.items()))

    def verdict():
        lines = (line(n, (*row[:6], write(row[6]))) for n, row in enumerate(rows))
        return read(*top, *lines, r"% \caption{The irrep $(8,4)$}", quantity="reduced")

    right = verdict()
    assert (right.agrees, right.wrong) == (name == "ours", ()), str(right)
    n = choose([n for n, row in enumerate(rows) if abs(row[6]) > 0.1])
    x = rows[n][6]
    rows[n] = (*rows[n][:6], choose([-x, 0.0, x * 10, x + 12 * unit, round(x + 0.3), np.nan]))
    found = verdict()
    assert not found
    assert [*(row.line for row in found.wrong), *found.not_finite] == [n + len(top) + 1], str(found)
    assert f"line {n + len(top) + 1}" in str(found)


def test_exit_status(cli):
    cli("check missing", status=2)
    cli("check .", status=2)
    rows = list(csv.reader(cli("values 4 2 --format csv").splitlines()))
    rows[3][-1] = "1e999999"
    Path("table").write_text("\n".join(map(",".join, rows)))
    assert "Not finite: 1 value, from L = 0 on, in line 4." in cli("check table", status=1)
