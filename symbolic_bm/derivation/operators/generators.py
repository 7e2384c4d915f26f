"""The generators L and Q as the two ranks of a tensor (1,1), in the form that `vectors` has.

Their lowest components are L_−1, and Q_−2 = −√6 (ξ_−1 ∂/∂ξ_1 + η_−1 ∂/∂η_1).
"""

from functools import cache

from symbolic_bm.derivation.paper import coefficients
from symbolic_bm.derivation.paper.coefficients import Action
from symbolic_bm.derivation.paper.substitution import (
    ETA,
    EXPONENT_RING,
    XI,
    annihilator,
    state,
    times,
)


@cache
def actions(rank: int, beta: int) -> dict[int, Action]:
    """The actions of L_−1 (rank 1) or of Q_−2/√6 (rank 2), by k.

    Each is the part of the image of u_α(L) along (L_−1)^(k+rank) u_{α+s}(L + k).
    """
    if rank == 1:
        one = EXPONENT_RING.constant(1)
        return {0: Action({0: one}, one)}
    image = -sum(times(boson[-1], annihilator(boson[1])(state(beta))) for boson in (XI, ETA))
    return {lowerings - 2: action for lowerings, action in coefficients.expand(image).items()}
