"""The 6j symbols, without their roots. The first angular momentum L is a number or a symbol.

Racah's formula is

    {L b L′; l L3 c} = Δ(L b L′) Δ(L′ l L3) Δ(b l c) Δ(L c L3) Σ_t (−1)^t (t + 1)!/(7 factorials),

where Δ(a b c)² = (a + b − c)! (a − b + c)! (b + c − a)!/(a + b + c + 1)!. With L′ = L + k′ and
L3 = L + k, only two of the factorials depend on L, and their ratio is a short product. So the sum
is a polynomial in L, and its cost does not grow with L.
"""

from math import factorial, prod
from typing import Any

from symbolic_bm.algebra.quotients import Quotient


def falling(top: Any, length: int) -> Any:
    """The falling product top (top − 1) …, with this many factors. It is 1 if there are none."""
    return prod((top - step for step in range(length)), start=top**0)


def squared_triangle(L: Any, rank: int, k: int) -> Quotient:
    """The squared triangle coefficient Δ(L rank L+k)²."""
    above = L**0 * (factorial(rank + k) * factorial(rank - k))
    return Quotient(above, falling(2 * L + (k + rank + 1), 2 * rank + 1))


def racah_sum(L: Any, first_rank: int, first_k: int, second_rank: int, rank: int, k: int) -> Any:
    """Racah's sum Σ_t for {L b L′; l L3 c}, times (−1)^(L + b + l + L3).

    Here b = first_rank, l = second_rank, c = rank, L′ = L + first_k and L3 = L + k. The four
    triangle rules must hold. For an integer L, each term is an integer.
    """
    # With t = 2L + s, six of the factorials are (s − low)! and (high − s)!. The seventh, which
    # depends on L, cancels against (t + 1)! and leaves a falling product.
    lows = first_rank + first_k, rank + k, second_rank + first_k + k
    highs = (
        first_rank + second_rank + k,
        first_rank + rank + first_k + k,
        second_rank + rank + first_k,
    )
    result = L * 0
    for s in range(max(lows), min(highs) + 1):
        below = prod(map(factorial, [*(s - low for low in lows), *(high - s for high in highs)]))
        term = falling(2 * L + (s + 1), first_rank + second_rank + rank + 1) / below
        result += -term if (s + highs[0]) % 2 else term
    return result
