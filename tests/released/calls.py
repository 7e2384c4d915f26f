"""Make the calls of programs.txt with whichever symbolic_bm is installed, and describe the results.

python calls.py FILE.json SECTION...   writes the descriptions
python calls.py FILE.pickle objects    writes the pickles that tests/test_promise.py loads
"""

import json
import math
import pickle
import re
import sys
import tempfile
import time
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import sympy

import symbolic_bm as bm

HERE = Path(__file__).resolve().parent
POINT = {"lamda": 41, "mu": 5, "L": 17, "alpha": 1, "beta": 1}


def listed(*sections):
    lines, section = [], None
    for line in (HERE / "programs.txt").read_text().splitlines():
        if line.startswith("["):
            section = line[1 : line.index("]")]
        elif line and section in sections:
            lines.append(line)
    return lines


def called(text):
    def lambdified(form, module):
        return sympy.lambdify((bm.lam, bm.L), form.expr, module)

    with tempfile.TemporaryDirectory() as folder:

        def table(rows):
            Path(folder, "table.csv").write_text("\n".join(rows.split()))
            return Path(folder, "table.csv")

        names = {"bm": bm, "np": np, "sympy": sympy, "mpmath": mpmath, "Fraction": Fraction}
        return eval(text, names | {"here": HERE, "table": table, "lambdified": lambdified})


def public_type(value):
    """The nearest class that is not ours, unless there is none."""
    kinds = [kind for kind in type(value).__mro__ if not kind.__module__.startswith("symbolic_bm")]
    return "ours" if kinds == [object] else kinds[0].__name__


def described(value):
    """As plain data: its type, whether it is exact, its value and its public attributes."""
    if value is None or isinstance(value, bool | int | float | str):
        return value
    found = {"type": public_type(value)}
    if isinstance(value, sympy.MatrixBase):
        return found | {"rows": described(value.tolist())}
    if isinstance(value, sympy.Expr):
        # SymPy's own class depends on how a formula is factored, which is not promised.
        kind = "Rational" if value.is_Rational else "Expr"
        point = {symbol: sympy.Integer(POINT[symbol.name]) for symbol in value.free_symbols}
        number = complex(value.xreplace(point).evalf(20))
        exact, symbols = not value.has(sympy.Float), sorted(map(str, point))
        return {"type": kind, "exact": exact, "in": symbols, "value": [number.real, number.imag]}
    if hasattr(value, "toarray"):
        return found | described(value.toarray())
    if isinstance(value, np.ndarray | np.generic):
        return found | {"dtype": value.dtype.kind, "items": described(value.tolist())}
    if isinstance(value, Fraction | mpmath.mpf | complex):
        return found | {"value": [float(value.real), float(value.imag)]}
    if isinstance(value, dict):
        return found | {str(key): described(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return found | {"items": list(map(described, value))}
    if found["type"] == "function":  # of an evaluator
        return found | {"value": described(value(8, 2, 4, 1, 1, 2))}
    if callable(value) and not isinstance(value, bm.ClosedForm):  # from its lambdify
        return found | {"value": described(value(8, 5))}
    if found["type"] == "ours":
        names = [name for name in dir(value) if name[0] != "_" and name != "text"]
        parts = {name: getattr(value, name) for name in names}
        found |= {name: described(part) for name, part in parts.items() if not is_method(part)}
    return found


@mpmath.workdps(60)
def by_value(document):
    """A JSON document with each formula's values in the place of its form, which may change."""

    def function(text):
        exact = re.sub(r"\b\d+\b", r"mpf(\g<0>)", text)
        return eval(f"lambda lam, L: {exact}", names)

    names = {"mpf": mpmath.mpf, "sqrt": mpmath.sqrt}
    names |= {p["name"]: function(p["expression"]) for p in document.get("polynomials", ())}
    for formula in document.get("formulas", ()):
        value = function(formula["expression"])
        points = (map(mpmath.mpf, point) for point in ((41, 17), (64, 47), (1000, 30)))
        formula["expression"] = [float(value(*point)) for point in points]
    return document


def is_method(part):
    return hasattr(part, "__self__")


def differences(old, new, where=""):
    """What a program could trip over. A new key or attribute is no such thing."""
    if type(old) is not type(new):
        yield f"{where}: the type of {old!r:.60} is not that of {new!r:.60}"
    elif isinstance(old, dict):
        for key, item in old.items():
            if key in new:
                yield from differences(item, new[key], f"{where}/{key}")
            else:
                yield f"{where}/{key} is gone"
    elif isinstance(old, list):
        if len(old) != len(new):
            yield f"{where}: {len(old)} items became {len(new)}: {old!r:.50} and {new!r:.50}"
        else:
            for index, pair in enumerate(zip(old, new, strict=True)):
                yield from differences(*pair, f"{where}/{index}")
    elif old != new and not (isinstance(old, float) and are_close(old, new)):
        yield f"{where}: {old!r:.60} became {new!r:.60}"


def are_close(old, new):
    both_nan = math.isnan(old) and math.isnan(new)
    return both_nan or math.isclose(old, new, rel_tol=1e-11, abs_tol=1e-11)


def outcome(text):
    start = time.process_time()
    try:
        value = called(text)
    except Exception as error:
        return {"status": public_type(error)}
    return {"status": 0, "seconds": time.process_time() - start, "result": described(value)}


if __name__ == "__main__":
    path, calls = Path(sys.argv[1]), [text for text in listed(*sys.argv[2:]) if text[0] != "$"]
    if path.suffix == ".json":
        path.write_text(json.dumps({text: outcome(text) for text in calls}))
    else:
        pickles = {}
        for text in calls:
            try:
                pickles[text] = pickle.dumps(called(text))
            except Exception as error:
                print(f"Left out {text}: {error!r:.80}")
        path.write_bytes(pickle.dumps(pickles))
