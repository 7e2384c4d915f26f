"""The time of the calls that a fit makes, and of one formula as a plain Python function."""

import timeit
from collections.abc import Callable
from functools import partial

import report

import symbolic_bm as bm


def seconds(function: Callable[[], object], number: int) -> str:
    function()
    return report.duration(min(timeit.repeat(function, number=number, repeat=15)) / number)


def main() -> None:
    rows = []
    for lam, mu in ((18, 4), (54, 12), (10**6, 200)):
        call = partial(bm.bands, lam, mu, beta=1, x3=0.1, x4=0.01, k2=9, ada=0.001)
        rows.append((f"`bm.bands({lam}, {mu}, …)` with all five couplings", seconds(call, 20)))
    names: dict[str, object] = {}
    exec(bm.q(4, 1, 1, 1, "even").code("python"), names)
    function = names["q_mu4_even_k1_i1_j1"]
    rows.append(("`q_mu4_even_k1_i1_j1(18, 6)`", seconds(lambda: function(18, 6), 2000)))
    print(report.machine())
    report.table(("repeated call", "time"), rows)


if __name__ == "__main__":
    main()
