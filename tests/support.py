import importlib.util
import os
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from symbolic_bm.bases import BY_PHASE, PUBLISHED
from symbolic_bm.derivation import numbers
from symbolic_bm.derivation.numbers import Element

ROOT = Path(__file__).resolve().parent.parent
FULL = bool(os.environ.get("CI") or os.environ.get("FULL"))
PROGRAM = [sys.executable, "-m", "symbolic_bm"]
STRICT_C = "-std=c99 -pedantic -Wall -Wextra -Werror"
STRICT_FORTRAN = "-std=f2008 -Wall -Wextra -Werror"


def tool(name):
    return shutil.which(name) or pytest.skip(f"{name} is not installed")


def require_class(name):
    if subprocess.run([tool("kpsewhich"), f"{name}.cls"], capture_output=True).returncode:
        pytest.skip(f"the LaTeX class {name} is not installed")


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, encoding="utf-8", **options)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


def imported(path):
    spec = importlib.util.spec_from_file_location(path.stem, path)
    module = importlib.util.module_from_spec(spec)
    exec(compile(path.read_text(), path, "exec"), vars(module))
    return module


def exists(lam, mu, L, i, j, k, basis=PUBLISHED):
    return i in basis.labels(lam, mu, L) and j in basis.labels(lam, mu, L + k)


def exact(quantity, lam, mu, L, i, j, k, basis=PUBLISHED):
    """By the integer route, as x·|x|; 0 where a state does not exist. A phase names a basis."""
    basis = BY_PHASE.get(basis, basis)
    if not exists(lam, mu, L, i, j, k, basis) or not (0 if quantity == "q" else -2) <= k <= 2:
        return Fraction(0)
    square = getattr(numbers, quantity)(lam, mu, Element(L, i, j, k), basis).signed_square
    return Fraction(int(square.p), int(square.q))


def signed_square(number):
    """Of an exact SymPy number."""
    square = number**2
    return Fraction(int(square.p), int(square.q)) * (-1 if number.is_negative else 1)


def pdflatex(folder, name):
    """Compile, and insist that nothing sticks out and that no label repeats."""
    run(
        tool("pdflatex"),
        "-interaction=nonstopmode",
        "-halt-on-error",
        "-draftmode",
        name,
        cwd=folder,
    )
    log = Path(folder, name).with_suffix(".log").read_text(errors="replace")
    assert [line for line in log.splitlines() if line.startswith("Overfull")] == []
    written = Path(folder, name).with_suffix(".aux").read_text().splitlines()
    names = [line.split("}")[0] for line in written if line.startswith(r"\newlabel{")]
    assert len(set(names)) == len(names) > 0
    return log
