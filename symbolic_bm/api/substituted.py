"""A closed form with numbers or expressions for its labels."""

from dataclasses import astuple
from typing import Any

import sympy
from flint import fmpq

from symbolic_bm import inputs, labels
from symbolic_bm.algebra.factors import Factor
from symbolic_bm.algebra.polynomials import LAM, L
from symbolic_bm.algebra.products import Product, as_product
from symbolic_bm.api import symbols
from symbolic_bm.api.long_root import of_surd
from symbolic_bm.api.selection import one_coupling
from symbolic_bm.derivation.domains import Domain
from symbolic_bm.derivation.one_mu.band_ends import written_out_at
from symbolic_bm.derivation.one_mu.fixed_mu import Formula
from symbolic_bm.errors import InputError


def checked_label(name: str, value: object) -> sympy.Expr:
    """The label as a SymPy integer, or as an expression that could be one."""
    if not isinstance(value, sympy.Expr) or value.is_number:
        return sympy.Integer(inputs.integer(name, value))
    if value.has(sympy.Float) or value.is_integer is False:
        raise TypeError(f"{name} must be an integer or an exact expression for one, not {value}")
    return value


def _exact_value(formula: Formula, lam: int, L: int) -> sympy.Expr:
    key = formula.key
    if key.domain.contains(lam, L):
        return of_surd(formula.forms[0].value(lam, L))
    if key.coupling:
        one_coupling(lam, key.mu, *astuple(key.coupling))
    if lam < key.domain.least_lam:
        where = " in either irrep" if key.coupling else ""
        raise InputError(f"this formula holds for {key.domain}; for lambda < mu{where} use Irrep")
    initial, final = key.basis.letters
    inputs.require_state(lam, key.mu, L, key.i, initial, key.basis)
    inputs.require_state(lam + key.step[0], key.final_mu, L + key.k, key.j, final, key.basis)
    if key.coupling and key.coupling.lowest_L(key.k) > L:
        raise InputError(f"rank {key.coupling.rank} does not couple L = {L} to {L + key.k}")
    is_band_end = L + max(key.rise, 0) > lam + 1
    other = f"at={L - lam}" if is_band_end else f"parity={labels.parity_of(lam - L)!r}"
    raise InputError(
        f"this formula holds for {key.domain}; for lambda = {lam}, L = {L} use {other}"
    )


def _require_possible(domain: Domain, lam: Any, L: Any) -> None:
    """Refuse whatever SymPy can tell to lie outside the domain."""
    room = sympy.expand(lam + domain.reach - L)  # an even number, and 0 at a band end
    margins = lam - domain.lowest_lam, L - domain.lowest_L, room
    outside = any(sympy.expand(margin).is_negative for margin in margins)
    outside |= room.is_even is False or (domain.band_end and room.is_zero is False)
    if outside:
        given = [f"lambda = {lam}"] * (lam != symbols.lam) + [f"L = {L}"] * (L != symbols.L)
        raise InputError(f"this formula holds for {domain}, and so not for {', '.join(given)}")


def _separate_roots(radicand: Product, given: dict[Any, Any], domain: Domain) -> sympy.Expr:
    """The root as a product of roots of sums, which SymPy expands at infinity with the right sign.

    `series` puts 1/N for an integer N, and then takes N − 3 for negative. From two such factors
    under one root it gets i·i. Only a factor that is never negative can have a root to itself.
    """

    def at_labels(product: Product) -> sympy.Expr:
        return sympy.expand(symbols.of_product(product).xreplace(given))

    def root(product: Product) -> sympy.Expr:
        content, primitive = at_labels(product).as_content_primitive()
        return sympy.sqrt(content) * sympy.sqrt(primitive)

    def is_certain(factor: Factor) -> bool:
        return domain.is_non_negative(factor) or bool(at_labels(as_product(factor)).is_nonnegative)

    apart = {f: n for f, n in radicand.powers.items() if is_certain(f)}
    if len(apart) < len(radicand.powers):  # where one is negative, another may vanish
        apart = {f: n for f, n in apart.items() if n < 0}
    rest = radicand / Product(fmpq(1), apart)
    square = rest.denominator() ** 2
    roots = (root(as_product(factor)) ** power for factor, power in apart.items())
    return sympy.Mul(root(rest * square) / root(square), *roots)


def substituted(formula: Formula, lam: sympy.Expr, momentum: sympy.Expr) -> sympy.Expr:
    """The formula at these labels: an exact number, or a factored expression."""
    if lam.is_Integer:
        inputs.bounded("lambda", lam, 0, inputs.MAX_LAMBDA)
    if lam.is_Integer and momentum.is_Integer:
        return _exact_value(formula, int(lam), int(momentum))
    domain, (body, *_) = formula.key.domain, formula.forms
    _require_possible(domain, lam, momentum)
    if domain.band_end and (lam.is_Integer or momentum.is_Integer):
        number = int(lam) if lam.is_Integer else int(momentum) - domain.reach
        return substituted(formula, sympy.Integer(number), sympy.Integer(number + domain.reach))
    # Exactly, where one variable is left; then nothing is 0/0, and the sign is known.
    gap = sympy.Integer(domain.reach) if domain.band_end else sympy.expand(momentum - lam)
    line = None
    if momentum.is_Integer:
        line, at = domain.at_L(int(momentum)), (LAM, L * 0 + int(momentum))
    elif gap.is_Integer:
        line, at = domain.at_gap(int(gap)), (LAM, LAM + int(gap))
    elif lam.is_Integer:
        line, at = domain, (LAM * 0 + int(lam), L)
    if line:
        body = written_out_at(body, *at, line.is_non_negative)
    given = {symbols.lam: lam, symbols.L: momentum}
    if not lam.is_Integer and any(s.is_integer for s in lam.free_symbols | momentum.free_symbols):
        front = sympy.factor(symbols.of_radical(body.without_root()).xreplace(given))
        return symbols.for_lambdify(front * _separate_roots(body.radicand, given, line or domain))
    if line and all(value.is_Integer or value.is_Symbol for value in given.values()):
        return symbols.for_lambdify(symbols.of_radical(body).xreplace(given))
    front = symbols.of_radical(body.without_root()).xreplace(given)
    radicand = symbols.of_product(body.radicand).xreplace(given)
    return symbols.for_lambdify(sympy.factor(front) * sympy.sqrt(sympy.factor(radicand)))
