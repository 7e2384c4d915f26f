"""A closed form as a NumPy function, by way of the evaluator, which is accurate for every μ."""

from dataclasses import dataclass
from math import prod
from typing import Any

import numpy as np

from symbolic_bm.codegen.in_memory import module
from symbolic_bm.derivation.keys import Key
from symbolic_bm.derivation.one_mu import fixed_mu
from symbolic_bm.derivation.operators import scalars
from symbolic_bm.errors import InputError
from symbolic_bm.labels import Quantity


@dataclass(frozen=True)
class NumericalForm:
    quantity: Quantity
    key: Key

    def __call__(self, lam: Any, L: Any = None) -> Any:
        domain, evaluator = self.key.domain, module(self.key.basis)
        if L is None and not domain.band_end:
            raise TypeError("this formula needs L as well as lam")
        if any(map(np.ma.isMaskedArray, (lam, L))):
            return evaluator._masked(self, [lam] if L is None else [lam, L])
        lam = evaluator._integers("lam", lam)
        L = lam + domain.reach if L is None else evaluator._integers("L", L)
        room = lam + domain.reach - L
        inside = (room == 0 if domain.band_end else room >= 0) & (room % 2 == 0)
        inside &= (domain.lowest_L <= L) & (lam >= domain.lowest_lam)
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
                scalars.x4_weight(L * 1.0, step)
                * evaluator.reduced(lam, mu, L, i, between, step)
                * evaluator.reduced(lam, mu, L, j, between, step)
                for step in (-1, 0, 1)
                for between in (i - stride, i, i + stride)
            )
            return sum(products) / (2 * L + 1)
        if self.quantity == "x3":
            above, below = scalars.x3_over_q(L * 1.0)
            return evaluator.q(lam, mu, L, i, j, k) * prod(above) / prod(below)
        value = (evaluator.q if self.quantity == "q" else evaluator.reduced)(lam, mu, L, i, j, k)
        return value**2 / (2 * L + 1) if self.quantity == "be2" else value
