"""Programs and data of every release keep working. .ci/releases compares with them."""

import pickle
from contextlib import nullcontext

import pytest
from released import calls
from support import FULL

from symbolic_bm import progress

PICKLES = [
    pytest.param(text, data, id=f"{path.stem}: {text}")
    for path in sorted(calls.HERE.glob("*.pickle"))
    for text, data in pickle.loads(path.read_bytes()).items()
]


@pytest.mark.parametrize(("text", "data"), PICKLES)
def test_a_pickle_of_a_release_is_the_object_of_today(text, data):
    loaded, fresh = pickle.loads(data), calls.called(text)
    assert repr(loaded)
    assert isinstance(fresh, type(loaded))
    assert list(calls.differences(calls.described(fresh), calls.described(loaded))) == []


def test_every_kind_of_object_has_a_pickle():
    assert {case.values[0] for case in PICKLES} == set(calls.listed("objects"))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Fraction(1, 2)", "0.5"),
        ("sympy.sqrt(2) * bm.L", "2**0.5 * bm.L"),
        ("bm.q(1, 0, 0, 1, 'even').expr", "-bm.q(1, 0, 0, 1, 'even').expr"),
        ("bm.Irrep(4, 2)", "bm.Irrep(4, 2, phase='positive')"),
        ("np.array([1, 2])", "np.array([1.0, 2.0])"),
        ("[1, 2]", "[1, 2, 3]"),
        ("{'L': 1}", "{'K': 1}"),
    ],
)
def test_the_comparison_sees_a_difference(old, new):
    assert list(calls.differences(*(calls.described(calls.called(text)) for text in (old, new))))


def test_the_comparison_of_json_sees_a_sign_and_not_a_form():
    def differences(*expressions):
        polynomials = [{"name": "Y_2", "expression": "2*(lam+3)**2 - L**2 - L"}]
        old, new = (
            calls.by_value({"polynomials": polynomials, "formulas": [{"expression": text}]})
            for text in expressions
        )
        return list(calls.differences(old, new))

    terms = "(1 - 2*(lam+3)**2/Y_2(lam, L))*sqrt(1/3)"
    assert not differences(terms, "-L*(L+1)/(sqrt(3)*Y_2(lam, L))")
    assert differences(terms, "L*(L+1)/(sqrt(3)*Y_2(lam, L))")


@pytest.mark.parametrize(
    ("command", "columns"),
    [
        ("values 4 2", "lambda,mu,L,k,i,j,value"),
        ("values 4 2 --exact --quantity be2 --phase positive", "lambda,mu,L,k,i,j,value"),
        ("values 4 2 --basis vergados", "lambda,mu,L,k,i,j,value,basis"),
        ("values 4 2 --basis draayer --exact", "lambda,mu,L,k,i,j,value,basis"),
        *(
            (
                f"values 2 1 --tensor 2,0 {options}",
                "lambda1,mu1,i,L1,lambda2,mu2,L2,lambda3,mu3,j,L3,value,basis",
            )
            for options in ("", "--exact --basis draayer")
        ),
        ("bands 4 2", "L,n,energy,K,weight"),
        ("bands 4 2 --quantity be2", "L,n,L_final,n_final,be2"),
        ("bands 4 2 --quantity moment", "L,n,moment"),
        ("spectrum 4 2 --beta 1", "energy,degeneracy,L"),
        ("spectrum 4 2 --h4q 1 --frame lab", "energy,degeneracy,L"),
    ],
)
def test_the_columns_of_every_csv(cli, command, columns):
    heading, *rows = cli(f"{command} --format csv").splitlines()
    assert heading == columns
    assert {row.count(",") for row in rows} == {columns.count(",")}


class Started(BaseException):
    pass


class Interrupting:
    """Ends a job at its first progress bar."""

    def follow(self, items, task, total):
        raise Started


LONG_JOBS = [line for line in calls.listed("long") if "codegen" not in line]


@pytest.mark.parametrize("line", LONG_JOBS[:: 1 if FULL else 4])
def test_a_long_job_of_a_release_starts_and_shows_progress(cli, monkeypatch, line):
    monkeypatch.setattr("symbolic_bm.cli.progress_bars.on_a_terminal", nullcontext)
    token = progress.listener.set(Interrupting())
    with pytest.raises(Started):
        cli(line[2:]) if line[0] == "$" else calls.called(line)
    progress.listener.reset(token)
