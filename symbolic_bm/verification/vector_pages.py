"""The checks behind the `general` pages of the vectors, the only couplings that `generate` writes.

The formulas for every μ are held against the exact numbers, and those against the six bosons.
"""

import random
from itertools import product

from symbolic_bm.bases import POSITIVE, VERGADOS, Basis
from symbolic_bm.derivation import numbers
from symbolic_bm.tensors import couplings_of
from symbolic_bm.verification import coupling_points
from symbolic_bm.verification.identities import Comparisons
from symbolic_bm.verification.suite import W_BOSONS, Check, Finding
from symbolic_bm.verification.summary import GeneralFormulas

VECTORS = ((1, 0), (0, 1))
W_GENERAL = Check("W, every μ = integer route", "exact at points", "Step 6")

_BASES = (POSITIVE, VERGADOS)  # those of the pages, which add no sign of their own
_MUS = range(6)  # from μ = 4 on, a band has a neighbour on each side in both parities of μ
_BOSON_IRREP = (3, 2)


def _general_formulas(mu: int, basis: Basis) -> Comparisons:
    """Hold a vector's formulas for every μ against the exact numbers, at a seeded λ.

    The L are a low one, two far from the edges, and one at a band end.
    """
    generator = random.Random(f"vector pages {mu} {basis.name}")
    lam = mu + generator.randrange(8, 1000)
    momenta = generator.randrange(mu + 2), mu + 3, mu + 4, lam + generator.randrange(mu + 1)
    held = [c for vector in VECTORS for c in couplings_of(vector) if c.is_held(lam, mu)]
    general = GeneralFormulas(lam, mu, basis)
    for L, coupling in product(momenta, held):
        for element in numbers.elements(lam, mu, L, coupling.ks, basis, coupling):
            exact = numbers.coupling(lam, mu, element, basis, coupling)
            if exact.signed_square:
                K, final = basis.band(mu, element.i), basis.band(mu + coupling.step[1], element.j)
                found = general.reduced(L, K, final - K, element.k, coupling)
                yield found == exact, (lam, mu, element, coupling, basis.name)


def findings() -> list[Finding]:
    """What the two checks find. The pages hold for every μ, whichever tables are written."""
    bosons, general = Finding(W_BOSONS, [_BOSON_IRREP[1]]), Finding(W_GENERAL, list(_MUS))
    bosons.add(coupling_points.boson_couplings(*_BOSON_IRREP, _BASES))
    for mu, basis in product(_MUS, _BASES):
        general.add(_general_formulas(mu, basis))
    return [bosons, general]
