"""An operator's blocks with λ and L as symbols, in the two bases where they are banded."""

from functools import lru_cache

from symbolic_bm import labels
from symbolic_bm.algebra.factors import Call, Factor, Named
from symbolic_bm.algebra.polynomials import LAM, L, Poly
from symbolic_bm.algebra.products import Product, as_product, ratio, unfactored
from symbolic_bm.bases import PUBLISHED, Basis
from symbolic_bm.derivation.operators import vector_products
from symbolic_bm.derivation.paper.gram_schmidt import Orthogonal
from symbolic_bm.derivation.paper.matrix_elements import Block
from symbolic_bm.derivation.paper.minors import minors, name
from symbolic_bm.derivation.paper.multiplets import symbolic_multiplet
from symbolic_bm.labels import Parity
from symbolic_bm.tensors import Coupling, final_irrep


def for_basis(value: Product, mu: int, parity: Parity, basis: Basis) -> Product:
    """A result of Step 5 as this basis has it: for Vergados's, with λ reflected."""

    def reflected(factor: Factor) -> Product:
        if not isinstance(factor, Call):
            return unfactored(factor.poly.compose(basis.reflected_lambda(LAM, mu), L))
        # Y_p is even in λ + μ + 2 − p, which the reflection takes to −(λ + p + 1).
        old = factor.named
        p = mu + 2 - old.offset
        new = Named(name(old.name.letter, mu, parity, mu - 2 * p), p + 1, old.body)
        return as_product(Call(new))

    return value.mapped(reflected) if basis.reflected else value


@lru_cache(maxsize=64)
def closed_basis(mu: int, parity: Parity, basis: Basis) -> Orthogonal[Product]:
    """The norms and projections of Step 5 in closed form."""
    derived = minors(mu, basis.reflected_parity(mu, parity)).orthogonal
    return derived.mapped(lambda value: for_basis(value, mu, parity, basis))


@lru_cache(maxsize=512)
def block(
    mu: int, parity: Parity, k: int, basis: Basis = PUBLISHED, coupling: Coupling | None = None
) -> Block[Poly, Product]:
    """The kernel's block from L to L + k, where λ − L has this parity."""
    lam_step, final_mu = final_irrep(0, mu, coupling)
    initial = symbolic_multiplet(mu, parity, 0, basis)
    final = closed_basis(final_mu, labels.shifted_parity(parity, k - lam_step), basis)
    return Block(
        vector_products.operator(coupling, basis, initial.beta, k),
        initial,
        symbolic_multiplet(final_mu, parity, k, basis, lam_step),
        closed_basis(mu, parity, basis),
        final.mapped(lambda value: value.shifted(k, lam_step)),
        ratio,
    )
