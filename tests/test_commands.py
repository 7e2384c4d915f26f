"""What the commands print."""

import csv
import json
from fractions import Fraction

import pytest
import sympy
from support import FULL, exact, signed_square

import symbolic_bm as bm
from symbolic_bm import labels
from symbolic_bm.cli.options import mu_values


def evaluated(expression, document, lam, L, **more):
    """As docs/json.md tells users to."""
    names = {"lam": lam, "L": L, **more}
    for item in document["polynomials"]:

        def polynomial(lam, L, item=item):
            value = sum(
                int(c) * (lam + item["offset"]) ** (2 * a) * L**b for a, b, c in item["terms"]
            )
            assert value == eval(item["expression"], {"lam": lam, "L": L})
            return value

        names[item["name"]] = polynomial
    names |= {name: sympy.S(names[name]) for name in ("lam", "L")}
    return sympy.sympify(expression, locals=names)


@pytest.mark.parametrize(
    "options", [f"--mu {5 if FULL else 3}", "--mu 0..2 --quantity reduced --phase positive"]
)
def test_formulas_as_json(cli, options):
    document = json.loads(cli(f"formulas {options} --format json"))
    assert (document["format"], document["format_version"]) == ("symbolic-bm/formulas", 1)
    assert len(document["formulas"]) == sum(len(bm.closed_forms(mu)) for mu in document["mu"])
    for item in document["formulas"]:
        L = item["domain"]["lowest_L"] + 3
        lam = L - item["domain"]["reach"] + (4 if item["at"] is None else 0)
        labelled = lam, item["mu"], L, item["i"], item["j"], item["k"], document["phase"]
        found = evaluated(item["expression"], document, lam, L)
        assert signed_square(found) == exact(document["quantity"], *labelled)


@pytest.mark.parametrize("quantity", ["overlap", "basis"])
def test_matrices_as_json(cli, quantity):
    document = json.loads(cli(f"formulas --mu 4 --quantity {quantity} --parity even --format json"))
    (record,) = document["matrices"]
    common = evaluated(record["common"], document, 8, 6)
    factor, matrix = bm.overlaps(4, "even")
    expected = {"overlap": factor * matrix, **vars(bm.basis(4, "even"))}
    assert len(record["entries"]) == {"overlap": 9, "basis": 21}[quantity]
    for entry in record["entries"]:
        indices = entry["indices"]
        value = expected[entry["matrix"]][tuple(indices) if indices[1:] else indices[0]]
        found = evaluated(entry["expression"], document, 8, 6, F=common)
        assert signed_square(found) == signed_square(value.subs({bm.lam: 8, bm.L: 6}))


def test_filters(cli):
    def chosen(options):
        found = json.loads(cli(f"formulas {options} --format json"))["formulas"]
        return [
            tuple(item[name] for name in ("mu", "parity", "k", "i", "j", "at")) for item in found
        ]

    assert chosen("--mu 3 -i 1 -j 0 -k 0") == [
        (3, "even", 0, 1, 0, None),
        (3, "odd", 0, 1, 0, None),
    ]
    assert chosen("--mu 3 --at 2 -k 1") == [(3, "even", 1, 0, 0, 2)]
    assert chosen("--mu 0..2 -i 1 -j 1 -k 0") == [(2, "even", 0, 1, 1, None)]
    assert chosen("--mu 4 -i 2 -j 0") == []
    assert "every such element vanishes" in cli("formulas --mu 4 -i 2 -j 0")


def test_formulas_as_text(cli):
    text = cli("formulas --mu 3")
    assert "q^(λ,3)_{0,0,1} = -6 √[3λ] / (λ+3)   for λ ≥ 1" in text
    assert "Ỹ_3(λ,L) = 4(λ+4)² - 3L(L+1) + 2" in text
    assert (
        max(map(len, cli(f"formulas --mu {8 if FULL else 5} --quantity basis").splitlines())) <= 100
    )


@pytest.mark.parametrize("quantity", ["q", "reduced"])
def test_values_in_every_format(cli, quantity):
    command = f"values 3 5 --quantity {quantity} --format"
    rows = list(csv.DictReader(cli(f"{command} csv").splitlines()))
    closed = list(csv.DictReader(cli(f"{command} csv --exact").splitlines()))
    records = json.loads(cli(f"{command} json --exact"))["values"]
    assert list(rows[0]) == ["lambda", "mu", "L", "k", "i", "j", "value"]
    counts = [len(labels.alphas(3, 5, L)) for L in range(11)]
    assert len(rows) == sum(counts[L] * counts[L + k] for L in range(9) for k in range(3))
    for row, other, record in zip(rows, closed, records, strict=True):
        square = exact(quantity, 3, 5, *(int(row[name]) for name in "Lijk"))
        number = sympy.sympify(other["value"])
        assert signed_square(number) == Fraction(record["signed_square"]) == square
        assert float(row["value"]) == record["value"] == float(number.evalf(40))
    assert closed[-1]["value"] in cli(f"{command} table --exact").splitlines()[-1]


def test_be2_is_listed_in_both_directions(cli):
    assert cli("values 4 0 -L 2 --quantity be2 --exact --format csv").split()[1:] == [
        "4,0,2,-2,0,0,112/5",
        "4,0,2,0,0,0,242/7",
        "4,0,2,2,0,0,1296/35",
    ]


def test_exact_values_beyond_pythons_limit_on_digits(cli):
    assert max(map(len, cli("values 1000000 60 -L 500000 --exact").splitlines())) > 4300


def test_verify_says_what_it_compared(cli):
    lines = cli(f"verify --mu {'2,3' if FULL else 2} --phase positive").splitlines()
    rows = [line for line in lines if line.endswith("passed")]
    counts = [sum(kind in row for row in rows) for kind in ("identity", "exact at points")]
    assert counts == [5 + 12, 16]  # the proof has 12 steps


@pytest.mark.parametrize(
    ("text", "mus"), [("3", [3]), ("0..2", [0, 1, 2]), ("1-2", [1, 2]), ("4,0, 2..4", [0, 2, 3, 4])]
)
def test_ranges_of_mu(text, mus):
    assert mu_values(text, 40, "") == mus


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("values -1 2", "lambda must be between 0 and 1000000, not -1"),
        ("values 4.5 2", "4.5 is not an integer"),
        ("values 1000001 2", "between 0 and 1000000"),
        (f"values {'9' * 5000} 2", "over 30 digits"),
        ("values 4 201", "between 0 and 200"),
        ("values 4 2 -L 1", "it has L = 0, 2, 3, 4, 5, 6"),
        ("values 1000 0 -L 1", "it has L = 0, 2, 4, ..., 1000"),
        *[("values 1000000 0 -L 1", "it has L = 0, 2, 4, ..., 1000000")] * FULL,
        ("values 4", "Missing argument"),
        ("values --exatc 4 2", "--exatc is not an option"),
        ("values 4 2 -o missing/table.txt", "cannot write missing/table.txt"),
        ("values 4 2 -o new/", "it names a folder"),
        ("codegen --mu 1 --language c -o -", "writes to a folder"),
        ("formulas --mu 0 -k 1", "no pair of states with mu = 0, k = 1"),
        ("values 4 2 -o .", "it is a directory"),
        (["values", "4", "2", "-o", ""], "path is empty"),
        ("formulas --mu 5..2", "must run upwards"),
        ("formulas --mu 0..999999999999", "between 0 and 40"),
        ("formulas --mu -1", "between 0 and 40"),
        ("formulas --mu 1.5", "whole numbers"),
        ("formulas --mu 40 -i 21", "there is i = 0, 1, 2, ..., 20"),
        ("formulas --mu 3 -k 3", "between 0 and 2"),
        ("formulas --mu 3 --at 4", "at must be between"),
        ("formulas --mu 0 --parity odd", "no state with lambda - L odd"),
        ("formulas --mu 0 --parity odd --quantity basis", "no state"),
        ("formulas --mu 3 --quantity overlap -k 1", "choose among elements"),
        ("formulas --mu 3 --label-prefix a", "need --format latex"),
        ("formulas --mu 3 --format latex --label-prefix a%b", "letters, digits"),
        ("formulas --mu 41 --quantity overlap", "between 0 and 40 for closed forms"),
        ("formulas --mu 0..37 --quantity basis", "between 0 and 36 for the matrices of the basis"),
        ("formulas --mu 12 --format c", "use an evaluator"),
        ("formulas --mu 2 --quantity x4 --format c", "none for x4"),
        ("formulas --mu 2 --quantity x4 -k 1", "k must be 0 for x4"),
        ("formulas --mu 2 -L 2 --at 1", "leave no symbol"),
        ("formulas --mu 2 -L -1", "L must be between 0"),
        ("formulas --mu 4 -L 0 -i 0", "no state with i = 0"),
        ("formulas --mu 2 --basis draayer", "use 'vergados'"),
        ("general --basis draayer", "use 'vergados'"),
        ("formulas --mu 2 --basis vergados --quantity overlap", "basis bm"),
        ("values 4 2 --basis vergados --phase positive", "phase belongs"),
        ("codegen --language c --prefix 2a -o out", "a prefix is a letter"),
        ("codegen --language wolfram --basis draayer -o out", "'bm' alone"),
        ("formulas --mu 3 --standalone", "need --format latex"),
        ("formulas --mu 3 --format latex --width 246", "pt, mm, cm or in"),
        ("formulas --mu 3 --format latex --width 1cm", "too small for any layout"),
        pytest.param(
            "formulas --mu 12 --format latex --width 100pt --font-size 12",
            "100pt is too small",
            marks=pytest.mark.full,
        ),
        ("codegen --mu 201 --language c -o out", "between 0 and 200"),
        ("codegen --mu 2 --language cobol -o out", "'cobol' is not one of"),
        ("spectrum 4 2 --beta nan", "beta must be finite"),
        ("spectrum 4 2 --h4q -inf", "h4q must be finite"),
        ("spectrum 100 100", "the limit for a spectrum is 60000"),
        ("spectrum 4 2 --levels 0", "levels must be between 1"),
        ("spectrum 4 2 --plot a.gif", ".png, .svg or .pdf"),
        ("nonsense", "No such command"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_bad_input_gets_one_line(cli, tmp_path, command, message):
    assert cli(command, status=2) == ""
    assert message in cli.err
    assert cli.err.count("\n") == 1
    assert list(tmp_path.iterdir()) == []
