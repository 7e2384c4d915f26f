"""A closed form as a NumPy function, by way of the evaluator, which is accurate for every μ."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from symbolic_bm.codegen.in_memory import module
from symbolic_bm.derivation import quantities
from symbolic_bm.derivation.keys import Key
from symbolic_bm.derivation.one_mu import fixed_mu
from symbolic_bm.errors import InputError
from symbolic_bm.labels import Quantity


def _whole(evaluator: Any, name: str, value: Any) -> Any:
    """The label as an array of integers: Python's own, where the evaluator would clip them."""
    clipped = evaluator._integers(name, value)
    if np.all(abs(clipped) < evaluator._FAR):
        return clipped
    return np.vectorize(int, [object])(np.asarray(value, object))


@dataclass(frozen=True)
class NumericalForm:
    """The function that `ClosedForm.lambdify` returns."""

    quantity: Quantity
    key: Key

    def __call__(self, lam: Any, L: Any = None) -> Any:
        domain, evaluator = self.key.domain, module(self.key.basis)
        if L is None and not domain.band_end:
            raise TypeError("this formula needs L as well as lam")
        if any(map(np.ma.isMaskedArray, (lam, L))):
            return evaluator._masked(self, [lam] if L is None else [lam, L])
        lam = _whole(evaluator, "lam", lam)
        L = np.asarray(lam + domain.reach, lam.dtype) if L is None else _whole(evaluator, "L", L)
        if object in (lam.dtype, L.dtype):  # no int64 can be added to these
            lam, L = lam.astype(object), L.astype(object)
        room = lam + domain.reach - L
        inside = (room == 0 if domain.band_end else room >= 0) & (room % 2 == 0)
        inside = np.asarray(inside & (domain.lowest_L <= L) & (lam >= domain.lowest_lam), bool)
        if not inside.all():
            first = (np.broadcast_to(label, inside.shape)[~inside][0] for label in (lam, L))
            raise InputError(
                "this formula holds for {}, not for lambda = {}, L = {}".format(domain, *first)
            )
        return self._values(evaluator, lam, L)

    def _values(self, evaluator: Any, lam: Any, L: Any) -> Any:
        if self.key.coupling:  # which has no evaluator
            body = fixed_mu.formula(self.quantity, self.key).forms[0]
            rounded = np.vectorize(lambda a, b: float(body.value(int(a), int(b))), [float])
            return rounded(lam, L)[()]
        mu, i, j, k = self.key.mu, self.key.i, self.key.j, self.key.k
        if self.quantity == "x4":
            stride = self.key.basis.stride
            products = (
                quantities.x4_weight(L * 1.0, step)
                * evaluator.reduced(lam, mu, L, i, between, step)
                * evaluator.reduced(lam, mu, L, j, between, step)
                for step in (-1, 0, 1)
                for between in (i - stride, i, i + stride)
            )
            return sum(products)
        if self.quantity == "x3":
            return evaluator.q(lam, mu, L, i, j, k) * quantities.x3_over_q(L * 1.0)
        value = (evaluator.q if self.quantity == "q" else evaluator.reduced)(lam, mu, L, i, j, k)
        return quantities.be2(value**2, L) if self.quantity == "be2" else value
