"""Which couplings and formulas a user asks for. What does not exist is refused before any work."""

from dataclasses import replace
from typing import Any

from symbolic_bm import inputs, labels
from symbolic_bm.bases import Basis
from symbolic_bm.derivation import keys
from symbolic_bm.derivation.keys import Key
from symbolic_bm.errors import InputError
from symbolic_bm.labels import Parity, Quantity
from symbolic_bm.tensors import RANKS, ROUTES, Coupling, Pair, written


def _pair(name: str, value: Any, choices: list[Pair], scope: str = "") -> Pair:
    listed = f"{name} must be {' or '.join(map(written, choices))}{scope}"
    try:
        first, second = (inputs.integer(name, number) for number in value)
    except (TypeError, ValueError):
        raise TypeError(f"{listed}, not {value!r}") from None
    if (first, second) not in choices:
        raise InputError(f"{listed}, not ({inputs.abridged(first)},{inputs.abridged(second)})")
    return first, second


def checked_tensor(tensor: object) -> Pair:
    return _pair("tensor", tensor, list(RANKS))


def checked_couplings(
    lam: int | None, mu: int, tensor: object, step: object = None, rank: object = None
) -> list[Coupling]:
    """Every step and rank, unless one is given. Without λ, it is a symbol."""
    pair = checked_tensor(tensor)
    large_or_given = inputs.MAX_LAMBDA if lam is None else lam
    steps = [s for s in ROUTES[pair] if Coupling(pair, s, 0).is_held(large_or_given, mu)]
    if step is not None:
        product = f" in ({'lambda' if lam is None else lam},{mu}) x {written(pair)}"
        steps = [_pair("step", step, steps, product)]
    ranks = RANKS[pair] if rank is None else (inputs.integer("rank", rank),)
    if ranks[0] not in RANKS[pair]:
        raise InputError(
            f"rank must be {' or '.join(map(str, RANKS[pair]))} for the tensor {written(pair)},"
            f" not {inputs.abridged(ranks[0])}"
        )
    return [Coupling(pair, own_step, own_rank) for own_step in steps for own_rank in ranks]


def one_coupling(lam: int | None, mu: int, tensor: object, step: object, rank: object) -> Coupling:
    """Of the highest rank, unless one is given."""
    found = checked_couplings(lam, mu, tensor, step, rank)
    if step is None:
        steps = dict.fromkeys(written(coupling.step) for coupling in found)
        raise TypeError(f"step must be {' or '.join(steps)}, not None")
    return found[-1]


def _require_states(key: Key) -> None:
    row = f"lambda - L {key.parity}" if key.at is None else f"L = lambda {key.at:+d}"
    row += "" if key.L is None else f", L = {key.L}"
    row += f", step {written(key.step)}" if key.coupling else ""
    for name, label, present in zip(key.basis.letters, (key.i, key.j), key.states, strict=True):
        if label not in present:
            raise InputError(
                f"for mu = {key.mu}, {row} and k = {key.k} there is no state with "
                f"{name} = {inputs.abridged(label)}; there is {name} = {inputs.listing(present)}"
            )


def checked_keys(
    mu: int,
    basis: Basis,
    quantity: Quantity,
    couplings: list[Coupling] | None = None,
    parity: Parity | None = None,
    k: int | None = None,
    i: int | None = None,
    j: int | None = None,
    at: int | None = None,
    L: int | None = None,
) -> list[Key]:
    """The formulas that have every label given. There is at least one."""
    steps = couplings[-1].ks if couplings else labels.STEPS[quantity]
    if k is not None:
        scope = f"rank {steps[-1]}" if couplings else "" if len(steps) == 3 else quantity
        inputs.bounded("k", k, steps[0], steps[-1], scope)
    if L is not None:
        inputs.bounded("L", L, 0, inputs.MAX_LAMBDA)
    if at is not None:
        if L is not None:
            raise InputError("a fixed L and a row L = lambda + D leave no symbol: ask for a number")
        rise = 0 if couplings else k or 0
        scope = f"mu = {mu}" + (f" and k = {k}" if rise else "")
        inputs.bounded("at", at, -inputs.MAX_LAMBDA, mu - max(rise, 0), scope)
        if parity not in (None, labels.parity_of(at)):
            raise InputError(f"at = {at} makes lambda - L {labels.parity_of(at)}, not {parity}")
        parity = labels.parity_of(at)
    of_q = Key(mu, "even", 0, 0, 0, at, basis, L)
    starts = [replace(of_q, coupling=own) for own in couplings] if couplings else [of_q]
    every = (row for start in starts for row in keys.rows(start, quantity))
    rows = [row for row in every if parity in (None, row.parity) and k in (None, row.k)]
    if chosen := [key for row in rows for key in keys.within(row, i, j)]:
        return chosen
    inputs.require_parity(mu, parity or "even")
    for row in rows:
        initial, final = row.states
        if initial and final:
            _require_states(
                replace(row, i=initial[0] if i is None else i, j=final[0] if j is None else j)
            )
    given = {
        "mu": mu,
        "parity": parity if couplings else None,
        "k": k,
        "i": i,
        "j": j,
        "at": at,
        "L": L,
    }
    named = ", ".join(f"{name} = {n}" for name, n in given.items() if n is not None)
    raise InputError(f"there is no pair of states with {named}")
