"""`check` finds the convention of a table, and never explains away a wrong row."""

import csv
import random
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from support import FULL, ROOT

import symbolic_bm as bm
from symbolic_bm import inputs, labels
from symbolic_bm.bases import DRAAYER, POSITIVE, PUBLISHED, VERGADOS
from symbolic_bm.derivation.results import numbers

HEADINGS = "lambda,mu,L,k,i,j,value"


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
    assert name != "signs of states" or {state[2:] for state in found.flipped} == FLIPPED


@pytest.mark.parametrize("name", CONVENTIONS)
def test_a_spoiled_value_is_found_under_every_convention(cli, name):
    make, words = CONVENTIONS[name]
    rows, generator = make(), random.Random(name)
    changes = [lambda x: -x, lambda x: x * 1.01, lambda x: 0.0, lambda x: x + 2e-10]
    nonzero = [n for n, row in enumerate(rows) if abs(row[6]) > 1e-6]
    for change in changes * (8 if FULL else 2):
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
    assert (single.factor, single.wrong, single.losses[0].L) == (pytest.approx(8**0.5), (), 0)


def test_gross_errors_are_not_lost_digits_although_some_elements_are_tiny(cli):
    rows = true_rows(VERGADOS, lam=40, mu=12)
    found = checked(
        [(*r[:6], r[6] * (1 + n % 2 / 2)) for n, r in enumerate(rows)], basis="vergados"
    )
    assert found.losses == ()


def test_single_precision_is_lost_digits_and_not_another_basis(cli):
    rows = [(*row[:6], float(np.float32(row[6]))) for row in true_rows(lam=18)]
    found = checked(rows, "{:.7g}")
    assert (found.basis, len(found.losses), found.wrong) == ("bm", 1, ())


def test_no_convention_is_named_that_does_not_fit(cli):
    zeros = checked(scaled(true_rows(), lambda *_: 0))
    assert (zeros.basis, len(zeros.wrong)) == ("bm", sum(row[6] != 0 for row in true_rows()))
    assert "No convention" in str(zeros)
    mixed = checked(true_rows() + scaled(true_rows(lam=6, mu=2), lambda *_: -1))
    assert mixed.basis == "bm"
    assert {row.labels[:2] for row in mixed.wrong} == {(6, 2)}


def test_each_value_counts_at_its_own_precision(cli):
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
    "options", ["", "--exact", "--basis draayer", "--quantity be2", "--phase positive"]
)
@pytest.mark.parametrize("form", ["csv", "json", "table"])
def test_our_own_output(cli, form, options):
    cli(f"values 5 4 --format {form} {options} -o table")
    is_stated = (
        form == "json" or "--exact" in options or (form, options) == ("csv", "--basis draayer")
    )
    assert cli(f"check table {'' if is_stated else options}").startswith("All agree")


def test_what_version_0_1_wrote():
    assert all(map(bm.check, (ROOT / "tests/released").iterdir()))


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


def test_exit_status(cli):
    cli("check missing", status=2)
    cli("check .", status=2)
    rows = list(csv.reader(cli("values 4 2 --format csv").splitlines()))
    rows[3][-1] = "1e999999"
    Path("table").write_text("\n".join(map(",".join, rows)))
    assert "Not finite: 1 value, from L = 0 on, in line 4." in cli("check table", status=1)
