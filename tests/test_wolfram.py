"""The Wolfram Language package, evaluated by Mathics3."""

import os
import re
import shutil
from fractions import Fraction
from itertools import product
from pathlib import Path
from subprocess import DEVNULL

import pytest
from support import FULL, ROOT, exact, run

from symbolic_bm.derivation import numbers

FUNCTIONS = {"q": "BMq", "reduced": "BMReduced"}


def evaluate(expressions):
    program = shutil.which(os.environ.get("MATHICS", "mathics3"))
    if not program:
        pytest.skip("Mathics3 is not installed; `make test-tools` installs it")
    lines = ['Get["BMQuadrupole.wl"];', "square[x_] := Sign[x] x^2;"]
    lines += [f'Print["result ", ToString[{expression}, InputForm]];' for expression in expressions]
    Path("test.wl").write_text("\n".join(lines) + "\n")
    return re.findall("result (.*)", run(program, "-q", "-f", "test.wl", stdin=DEVNULL))


@pytest.mark.parametrize(
    ("mus", "phase"),
    [((0, 3, 4, 8), "published"), ((5, 24), "positive")] if FULL else [((3,), "published")],
)
def test_exact_values(cli, mus, phase):
    cli(f"codegen --mu {','.join(map(str, mus))} --phase {phase} --language wolfram -o .")
    rows = [(24, 24, 26, 1, 0, 1)] * (24 in mus)
    for mu in set(mus) - {24}:
        points = [(0, mu), (1, 1), (mu, 0), (mu, mu + 1), (mu + 2, mu + 4), (10**6, 46341)]
        rows += [
            (lam, mu, *e) for lam, L in points for e in numbers.elements(lam, mu, L, (-1, 0, 1, 2))
        ]
        rows += [
            (6, mu, -1, 0, 0, 2),
            (6, mu, 4, 9, 9, 0),
            (6, mu, 4, 0, 0, 3),
            (6, mu, 6 + mu, 0, 0, 2),
        ]
    cases = list(product(FUNCTIONS, rows))[:: 1 if FULL else 7]
    calls = [f"square[{FUNCTIONS[quantity]}{list(row)}]" for quantity, row in cases]
    # The same through symbols, given their values afterwards.
    symbolic = cases[::9]
    calls += [
        f"square[{FUNCTIONS[quantity]}[x, {mu}, y, {i}, {j}, {k}] /. {{x -> {lam}, y -> {L}}}]"
        for quantity, (lam, mu, L, i, j, k) in symbolic
    ]
    refused = [
        "BMq[8, 9, 4, 1, 1, 0]",
        f"BMq[8.5, {mus[0]}, 4, 0, 0, 0]",
        f"BMReduced[-1, {mus[0]}, 0, 0, 0, 0]",
    ]
    results = evaluate(calls + refused)
    expected = [exact(quantity, *row, phase) for quantity, row in cases + symbolic]
    assert list(map(Fraction, results[: len(calls)])) == expected
    assert results[len(calls) :] == ["$Failed"] * 3


@pytest.mark.full
@pytest.mark.parametrize("phase", ["published", "positive"])
def test_every_mu(cli, phase):
    cli(f"codegen --phase {phase} --language wolfram -o .")
    points = [
        (4, 2, 0),
        (3, 3, 4),
        (2, 5, 5),
        (8, 4, 4),
        (10**6, 7, 10**6 + 1),
        (1, 27, 5),
    ]
    rows = [
        (lam, mu, *e) for lam, mu, L in points for e in numbers.elements(lam, mu, L, (-1, 0, 2))
    ]
    cases = list(product(FUNCTIONS, rows))
    calls = [f"square[{FUNCTIONS[quantity]}{list(row)}]" for quantity, row in cases]
    *values, block, count, symbolic, beyond = evaluate(
        [
            *calls,
            "square[BMReducedBlock[8, 4, 5, -1]]",
            "BMMultiplicity[8, 4, 4]",
            "BMq[x, 2, 2, 1, 1, 0]",
            "BMq[8, 201, 4, 1, 1, 0]",
        ]
    )
    assert list(map(Fraction, values)) == [exact(quantity, *row, phase) for quantity, row in cases]
    expected = [exact("reduced", 8, 4, 5, i, j, -1, phase) for j in range(3) for i in range(2)]
    assert list(map(Fraction, re.findall(r"[-\d/]+", block))) == expected
    assert (count, symbolic, beyond) == ("3", "$Failed", "$Failed")


def test_names_and_numbers_are_safe():
    source = (ROOT / "generated/wolfram/BMQuadrupole.wl").read_text()
    code = re.sub(r'(?s)\(\*.*?\*\)|"[^"]*"', "", source)
    assert not re.search(r"\d\.|\.\d", code), "an inexact number"
    assert not re.search(r"_\w*[a-zA-Z0-9]", code), "an underscore within a name"
    defined = set(re.findall(r"(?m)^([A-Z]\w*)\[.*:=", code))
    assert defined == {"BMq", "BMReduced", "BMReducedBlock", "BMMultiplicity", "Y", "Yt", "Z", "Zt"}
