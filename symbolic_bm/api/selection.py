"""Which couplings and formulas a user asks for. What does not exist is refused before any work."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from symbolic_bm import inputs, labels
from symbolic_bm.bases import Basis
from symbolic_bm.derivation import keys
from symbolic_bm.derivation.keys import Key
from symbolic_bm.errors import InputError
from symbolic_bm.labels import Parity, Quantity
from symbolic_bm.tensors import (
    LARGE_LAMBDA,
    ROUTES,
    Coupling,
    Couplings,
    Pair,
    copies,
    kappas_of,
    minus,
    plus,
    product_of,
    ranks_of,
    written,
)

_CHOICES_LISTED = 8


def _two_integers(value: Any) -> Pair | None:
    try:
        first, second = (inputs.integer("a label", number) for number in value)
    except (TypeError, ValueError):
        return None
    return first, second


def _abridged(pair: Pair) -> str:
    return f"({inputs.abridged(pair[0])},{inputs.abridged(pair[1])})"


def _either(choices: Sequence[str]) -> str:
    """The choices for a message. Of a long list, it names the first few and the last."""
    if len(choices) <= _CHOICES_LISTED:
        return " or ".join(choices)
    return f"one of the {len(choices)} values {', '.join(choices[:4])}, ..., {choices[-1]}"


def checked_pair(name: str, value: object) -> Pair:
    """The (λ, μ) of an irrep of any size."""
    if not (pair := _two_integers(value)):
        raise TypeError(f"{name} must be two integers (lambda, mu), not {value!r}")
    if min(pair) < 0:
        raise InputError(f"{name} must have no negative label, unlike {_abridged(pair)}")
    return pair


def checked_tensor(value: object, name: str = "tensor") -> Pair:
    tensor = checked_pair(name, value)
    if sum(tensor) > inputs.MAX_TENSOR:
        raise InputError(
            f"{name} must have lambda + mu at most {inputs.MAX_TENSOR}, unlike {_abridged(tensor)}"
        )
    return tensor


def _product_in_words(lam: int | None, mu: int, tensor: Pair) -> str:
    return f"({'lambda' if lam is None else lam},{mu}) x {written(tensor)}"


def checked_closed_tensor(mu: int, value: object) -> Pair:
    """A tensor whose couplings with (λ, μ) have closed forms."""
    tensor, limit = checked_pair("tensor", value), inputs.MAX_SIZE_CLOSED_COUPLINGS
    if tensor not in ROUTES and (size := mu + sum(tensor)) > limit:
        raise InputError(
            f"closed forms need mu + lambda2 + mu2 at most {limit}, not {inputs.abridged(size)}:"
            " use the exact numbers, from values --tensor or Irrep.coupling"
        )
    return tensor


def _refusal_of_step(lam: int | None, mu: int, tensor: Pair, step: object) -> Exception:
    initial = LARGE_LAMBDA if lam is None else lam, mu
    finals = product_of(initial, tensor)
    steps = [written(minus(final, initial)) for final in finals]
    rule = f"step must be {_either(steps)} in {_product_in_words(lam, mu, tensor)}"
    if not (pair := _two_integers(step)):
        return TypeError(f"{rule}, not {step!r}")
    if lam is not None and pair in finals:
        hint = f"; the final irrep {written(pair)} has the step {written(minus(pair, initial))}"
    elif len(steps) > _CHOICES_LISTED:
        hint = "; Irrep.product lists the final irreps"
    else:
        hint = ""
    return InputError(f"{rule}, not {_abridged(pair)}{hint}")


def _numbered(
    name: str, value: object, counts: dict[Any, int], scope: str
) -> list[tuple[Any, int]]:
    """Each key with each number from 1 to its count, or with the given number if it has that."""
    if value is None:
        return [(key, number + 1) for key, count in counts.items() for number in range(count)]
    number = inputs.bounded(name, value, 1, max(counts.values()), scope)
    return [(key, number) for key, count in counts.items() if number <= count]


def _copies(
    lam: int | None, mu: int, tensor: Pair, step: object, rho: object
) -> list[tuple[Pair, int]]:
    """The steps that are asked for, each with its ρ."""
    initial, scope = (LARGE_LAMBDA if lam is None else lam, mu), _product_in_words(lam, mu, tensor)
    if step is None:
        counts = {minus(final, initial): n for final, n in product_of(initial, tensor).items()}
        return _numbered("rho", rho, counts, scope)
    pair = _two_integers(step)
    if not pair or not (count := copies(initial, tensor, plus(initial, pair))):
        raise _refusal_of_step(lam, mu, tensor, step)
    return _numbered("rho", rho, {pair: count}, f"the step {written(pair)} of {scope}")


def _states(tensor: Pair, rank: object, kappa: object) -> list[tuple[int, int]]:
    """The ranks that are asked for, each with its κ."""
    ranks, scope = ranks_of(tensor), f"the tensor {written(tensor)}"
    if rank is not None:
        rank = inputs.integer("rank", rank)
        if rank not in ranks:
            choices = _either(list(map(str, ranks)))
            raise InputError(f"rank must be {choices} for {scope}, not {inputs.abridged(rank)}")
        ranks, scope = [rank], f"rank {rank} of {scope}"
    return _numbered("kappa", kappa, {own: len(kappas_of(tensor, own)) for own in ranks}, scope)


def checked_couplings(
    lam: int | None,
    mu: int,
    tensor: object,
    step: object = None,
    rank: object = None,
    kappa: object = None,
    rho: object = None,
) -> Couplings:
    """The couplings that have every label given. Without λ, they are those of the closed forms."""
    pair = checked_closed_tensor(mu, tensor) if lam is None else checked_tensor(tensor)
    return Couplings(pair, _copies(lam, mu, pair, step, rho), _states(pair, rank, kappa))


def one_copy(
    lam: int | None, mu: int, tensor: object, step: object, rank: object, kappa: object, rho: object
) -> list[Coupling]:
    """The couplings of one copy and one rank, which is the highest unless it is given."""
    pair = checked_closed_tensor(mu, tensor) if lam is None else checked_tensor(tensor)
    if step is None:
        raise _refusal_of_step(lam, mu, pair, step)
    found = checked_couplings(lam, mu, pair, step, sum(pair) if rank is None else rank, kappa, rho)
    if (count := len(found.copies)) > 1:
        raise InputError(
            f"{_product_in_words(lam, mu, pair)} has {count} copies of the step"
            f" {written(found.copies[0][0])}: give rho, from 1 to {count}"
        )
    return list(found)


def one_coupling(
    lam: int | None, mu: int, tensor: object, step: object, rank: object, kappa: object, rho: object
) -> Coupling:
    """The coupling with these labels. κ and ρ may be left out where there is only one."""
    first, *others = one_copy(lam, mu, tensor, step, rank, kappa, rho)
    if others:
        raise InputError(
            f"the tensor {written(first.tensor)} has {len(others) + 1} states of rank {first.rank}:"
            f" give kappa, from 1 to {len(others) + 1}"
        )
    return first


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
    of_any_k = [row for row in every if parity in (None, row.parity)]
    rows = [row for row in of_any_k if k in (None, row.k)]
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
    refusal = f"there is no pair of states with {named}"
    if other_ks := sorted({row.k for row in of_any_k if any(keys.within(row, i, j))}):
        raise InputError(f"{refusal}; there is one for k = {inputs.listing(other_ks)}")
    raise InputError(refusal if k is None else f"{refusal}, nor for any other k")
