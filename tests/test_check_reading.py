"""`check` reads tables as people have them, and names the cause where it cannot."""

import csv
import json
import random
import re
from pathlib import Path

import numpy as np
import pytest
from support import FULL, ROOT
from user_tables import (
    CONVENTIONS,
    HEADINGS,
    SPACED,
    breadth,
    plain,
    read,
    spaced,
    true_rows,
)

import symbolic_bm as bm
from symbolic_bm import inputs
from symbolic_bm.bases import DRAAYER, PUBLISHED, VERGADOS
from symbolic_bm.checking import cells
from symbolic_bm.errors import InputError


@pytest.mark.parametrize(
    "options",
    breadth(
        [
            "--exact",
            "--quantity reduced --basis draayer",
            "",
            "--basis draayer",
            "--quantity be2",
            "--phase positive",
        ],
        2,
    ),
)
@pytest.mark.parametrize("form", ["csv", "json", "table"])
def test_our_own_output(cli, form, options):
    cli(f"values 5 4 --format {form} {options} -o table")
    is_stated = form != "csv" or options in ("--exact", "--basis draayer")
    assert cli(f"check table {'' if is_stated else options}").startswith("All agree")


def test_what_version_0_1_wrote():
    assert all(map(bm.check, ROOT.glob("tests/released/values.*")))


def fortran(row):
    return "".join(f"{n:4}" for n in row[:6]) + f"{row[6]:.8E}".replace("E", "D").rjust(15)


def final_L(row, gap=","):
    return gap.join(map(str, [row[6], row[5], row[2] + row[3], row[4], row[2], *row[:2]]))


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


@pytest.mark.parametrize("encoding", breadth(["utf-16", "utf-8", "utf-8-sig", "utf-16-be"]))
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
        ("lambda,mu,spin,k,i,j,value\n4,2,0,2,1,1,1", "no column L; not known: 'spin'"),
        ("lambda,mu,L,k,i,value\n4,2,0,2,1,1", "no column j"),
        ("lambda,mu,L,k,value\n4,2,0,2,1", "line 2: (4,2) has 2 states with L = 2, so"),
        ("(8,0)\nL & L' & rme\n$0^+_1$ & $2^+_1$ & 1", "line 3: the subscript of '0^+_1'"),
        ("(8,0)\nJi&Jf&rme\n0&2&1\n2_\\gamma^+&2_\\gamma^+&1", "line 4: the subscript"),
        ("(8,0)\nJi&Jf&rme\n0&2&1\n(2^+)&(2^+)&1", "line 4: L must be an integer"),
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


def test_rows_above_the_headings_are_compared(cli):
    found = read("8 4 0 2 2 2 -22.8", SPACED, *spaced(true_rows()))
    assert [row.line for row in found.wrong] == [1]
    rows = true_rows() * 8
    found = read(*spaced(rows), SPACED)
    assert (found.agrees, found.count) == (True, len(rows))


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
    rows = spaced(true_rows(highest=2), 2)
    first = [title.format(8), "L k i j reduced", *rows, title.format(10)]
    assert read(*first, *spaced(true_rows(lam=10, highest=2), 2))
    stale = read(*first, *rows)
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


def test_json_with_every_number_as_a_float(cli):
    document = json.loads(cli("values 4 2 --format json"), parse_int=float)
    assert read(json.dumps(document, indent=1, sort_keys=True))


@pytest.mark.parametrize("form", ["csv", "json", "table"])
def test_coupling_coefficients_are_refused(cli, form):
    cli(f"values 4 2 --tensor 2,0 -L 2 --format {form} -o table")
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


@pytest.mark.parametrize("seed", range(300 if FULL else 4))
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


@pytest.mark.parametrize("gap", breadth([",", "\t", ";", "  "], 2))
@pytest.mark.parametrize(
    "error", breadth(["#REF!", "#N/A", "#NAME?", "#DIV/0!", "#BEZUG!", "#¡REF!", "Err:502"], 2)
)
def test_an_error_cell_is_a_fault_in_its_row(cli, error, gap):
    rows = true_rows(highest=2)
    for columns in [(0, 1), (3,), (6,), range(7)]:
        spoiled = [error if n in columns else cell for n, cell in enumerate(rows[4])]
        lines = [plain(row, gap) for row in [*rows[:4], spoiled, *rows[5:]]]
        found = read(SPACED.replace(" ", gap), *lines)
        assert (found.agrees, found.not_finite, found.wrong) == (False, (6,), ())
        assert "in line 6." in str(found)
        assert "passed over" not in str(found)


def test_error_cells_in_other_columns(cli):
    headings, row = "note,lambda,mu,L,k,i,j,reduced,exact", "2,0,0,2,0,0,6.3246"
    assert read(headings, f"#REF!,{row},sqrt(40)")
    assert read(headings, f"#REF!,{row.replace('6.3', '7.3')},").wrong[0].line == 2
    assert read(headings, f",{row},sqrt(40)", f",{row},#REF!").not_finite == (3,)
    assert read(headings, f",{row},sqrt(40)", f"a,####,{row[2:]},").not_finite == (3,)
    with pytest.raises(InputError, match="line 2: every row has a spreadsheet's error"):
        read(headings, f",#REF!,{row[2:]},")


@pytest.mark.parametrize("gap", [",", " "])
def test_a_comment_is_no_error_cell(cli, gap):
    row = plain((2, 0, 0, 2, 0, 0, 6.3246), gap)
    comments = ["#" * 20, "#NOTE! these are all of our values", f"### {row}", f"#{row}", "#TODO!"]
    found = read(SPACED.replace(" ", gap), *comments, f"{row} #OK?")
    assert (found.agrees, found.count) == (True, 1)


def test_a_title_is_no_row_with_an_index(cli):
    lines = "LAMBDA = 8  MU = 4", "   L   K  L'  K'       RME", "   0   0   2   0   22.9416"
    found = read(*lines, basis="vergados")
    assert found
    assert "passed over" not in str(found)
    with pytest.raises(InputError, match="line 4: it has 6 columns"):
        read(*lines, "  10   0   0   2   0   22.9416", basis="vergados")
    indexed = read(lines[0], f"  {lines[1]}", f"0 {lines[2]}", basis="vergados")
    assert "Columns passed over: the index." in str(indexed)


def test_a_line_of_words_takes_no_label_from_above(cli):
    found = read("(2,0)", "L & k & i & j & rme", "0 & 2 & 0 & 0 & 6.32", "the sum &&&& 6.32")
    assert "from the row above" not in str(found)


@pytest.mark.parametrize(
    "headings", ["Ji,Jf,Ki,Kf", "J,J',K,K'", "J_1,J_2,i,j", "JI,JF,I,J", r"J^\pi_i,J^\pi_f,K,K'"]
)
def test_the_spin_J_stands_for_L(cli, headings):
    rows = [(L, L + k, i, j, x) for _, _, L, k, i, j, x in true_rows(VERGADOS, highest=4)]
    found = read("(8,4)", f"{headings},rme", *map(plain, rows), basis="vergados")
    assert (found.agrees, found.count) == (True, len(rows))


@pytest.mark.parametrize("gap", breadth([" & ", ",", " "]))
@pytest.mark.parametrize("form", ["${}^+$", "{}+", "${}^{{-}}$", "{}⁺"])
def test_an_L_may_have_its_parity(cli, form, gap):
    rows = [
        (form.format(L), form.format(L + k), i, j, x)
        for _, _, L, k, i, j, x in true_rows(highest=4)
    ]
    found = read("(8,4)", gap.join(["L", "L'", "i", "j", "rme"]), *(plain(r, gap) for r in rows))
    assert (found.agrees, found.count) == (True, len(rows))


@pytest.mark.parametrize("basis", [PUBLISHED, VERGADOS, DRAAYER], ids=lambda basis: basis.name)
@pytest.mark.parametrize(("lam", "mu"), breadth([(8, 0), (0, 6), (5, 1)]))
def test_states_need_no_label_where_each_L_has_one(cli, lam, mu, basis):
    right = true_rows(basis, lam=lam, mu=mu)
    rows = [(*row[:4], row[6]) for row in right]
    assert read("lambda mu L k rme", *spaced(rows), basis=basis.name)
    rows[3] = (*rows[3][:4], 99.5)
    (wrong,) = read("lambda mu L k rme", *spaced(rows), basis=basis.name).wrong
    _, _, L, k, i, j, value = right[3]
    assert (wrong.labels, wrong.expected) == ((lam, mu, L, i, j, k), pytest.approx(value))


def test_a_journal_table_of_the_ground_band(cli):
    """The boson model has B(E2; L+2 → L) = (L+2)(L+1)(λ−L)(λ+L+3) · 3/(4 (2L+3)(2L+5))."""
    headings = r"$J_i^\pi$ & $J_f^\pi$ & $B(E2; J_i \to J_f)$ \\"
    be2 = {
        L: (L + 2) * (L + 1) * (12 - L) * (15 + L) * 0.75 / ((2 * L + 3) * (2 * L + 5))
        for L in range(0, 12, 2)
    }
    rows = [rf"${L + 2}^+$ & ${L}^+$ & {value:.2f} \\" for L, value in be2.items()]
    found = read(r"\caption{The irrep $(12,0)$}", headings, *rows)
    assert (found.quantity, found.factor, found.wrong) == ("be2", pytest.approx(1 / 8), ())


def test_a_table_may_have_more_columns_that_we_do_not_know(cli):
    found = read("a,b,c,d,e,f,g,h,lambda,mu,L,k,i,j,rme", "1,1,1,1,1,1,1,1,2,0,0,2,0,0,6.32")
    assert found
    assert "Lines passed over" not in str(found)


@pytest.mark.parametrize(
    "headings",
    [
        "lambda1,mu1,i,L1,lambda2,mu2,L2,lambda3,mu3,j,L3,value,basis,kappa2,rho",
        "lambda3 mu3 L2 kappa2 rho L1 i L3 j value",
        "lambda1,mu1,kappa1,L1,lambda2,mu2,kappa2,L2,lambda,mu,kappa,L,rho,value",
        "lam1 mu1 k1 L1 lam2 mu2 k2 L2 lam mu k L value",
        "lambda1,mu1,lambda2,mu2,lambda,mu,lambda12,mu12,rho12,value",
        "lambda mu L k i j rank step value",
        "L1 L2 L3 i j value",
    ],
)
def test_any_table_of_couplings_is_refused_as_one(cli, headings):
    with pytest.raises(InputError, match="it holds coupling coefficients"):
        read(headings, re.sub(r"\w+", "2", headings))


def test_a_table_of_Q_may_have_a_column_rho(cli):
    lines = f"{SPACED} rho", "2 0 0 2 0 0 6.32 1"
    assert read(*lines)
    with pytest.raises(InputError, match="line 3: the value 'x' is not a number"):
        read(*lines, "2 0 0 2 0 0 x 1")
