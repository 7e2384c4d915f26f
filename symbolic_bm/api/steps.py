"""The results of Steps 4, 5 and 6 on the way to q_ijk, as SymPy objects."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import sympy

from symbolic_bm import inputs, labels, reports
from symbolic_bm.algebra.products import unfactored
from symbolic_bm.api import symbols
from symbolic_bm.derivation.paper import orthonormal as derived
from symbolic_bm.derivation.paper import q0_action
from symbolic_bm.derivation.paper.orthonormal import Entry, OverlapMatrix
from symbolic_bm.labels import Parity, Phase
from symbolic_bm.latex import documents
from symbolic_bm.notation import matrices
from symbolic_bm.notation.document import Display


@dataclass(frozen=True)
class Overlaps:
    """⟨u_α|u_α′⟩ = common · matrix[α, α′], where the matrix holds polynomials in λ and L."""

    mu: int
    parity: Parity
    common: sympy.Expr = field(repr=False)
    matrix: sympy.ImmutableMatrix = field(repr=False)

    def __iter__(self) -> Iterator[Any]:
        return iter((self.common, self.matrix))

    def _repr_latex_(self) -> str:
        overlaps = derived.overlap_matrix(self.mu, self.parity)
        return documents.for_notebook(matrices.overlap_passages([overlaps]))


@dataclass(frozen=True)
class BasisMatrices:
    """Step 5 for μ ≤ L ≤ λ + 1: z_i = Σ_α A[i, α] u_α, and u_α = Σ_i A_tilde[i, α] z_i.

    G[i] is the Gram minor over α ≥ i, and A[i, α] = A_bar[i, α]/√(G[i] G[i+1]). The last G is 1.
    """

    mu: int
    parity: Parity
    phase: Phase
    A_bar: sympy.ImmutableMatrix = field(repr=False)
    G: tuple[sympy.Expr, ...] = field(repr=False)
    A: sympy.ImmutableMatrix = field(repr=False)
    A_tilde: sympy.ImmutableMatrix = field(repr=False)

    def __iter__(self) -> Iterator[Any]:
        return iter((self.A_bar, self.G, self.A, self.A_tilde))

    def _repr_latex_(self) -> str:
        steps = derived.orthonormalisation(self.mu, self.parity, self.phase)
        return documents.for_notebook(matrices.basis_passages([steps]))


Basis = BasisMatrices  # its name in pickles of version 0.1


class _Coefficients(dict[tuple[int, int], sympy.Expr]):
    """A dict that a notebook shows as mathematics."""

    def _repr_latex_(self) -> str:
        written = tuple(reports.coefficient_equation(*at) for at in self)
        return documents.for_notebook([Display("The coefficients of Step 6:", written)])


def _multiplet(mu: int, parity: Parity) -> tuple[int, Parity]:
    mu, parity = inputs.checked_formula_mu(mu), inputs.one_of("parity", parity, labels.PARITIES)
    inputs.require_parity(mu, parity)
    return mu, parity


def _common(overlaps: OverlapMatrix) -> sympy.Expr:
    arguments = derived.base_norm_arguments(overlaps.mu, overlaps.parity)
    a, b, c, d = (symbols.of_product(unfactored(argument)) for argument in arguments)
    double = sympy.factorial2
    common = symbols.of_product(overlaps.common)
    return common * sympy.factorial(a) * double(b) * double(c) / double(d)


def _matrix(entries: Mapping[tuple[int, int], sympy.Expr]) -> sympy.ImmutableMatrix:
    size = 1 + max(row for row, _ in entries)
    return sympy.ImmutableMatrix(size, size, lambda *at: entries.get(at, 0))


def overlaps(mu: int, parity: Parity) -> Overlaps:
    """The overlaps of Step 4: the common factor, and the matrix that it multiplies."""
    found = derived.overlap_matrix(*_multiplet(mu, parity))
    entries = {at: symbols.of_product(entry) for at, entry in found.entries.items()}
    return Overlaps(found.mu, found.parity, _common(found), _matrix(entries))


def basis(mu: int, parity: Parity, *, phase: Phase = "published") -> BasisMatrices:
    """Ā, the Gram minors G_i, A and Ã of Step 5."""
    mu, parity = _multiplet(mu, parity)
    inputs.require_basis_matrices(mu)
    steps = derived.orthonormalisation(mu, parity, inputs.one_of("phase", phase, labels.PHASES))
    common = _common(steps.overlaps)

    def value(entry: Entry) -> sympy.Expr:
        return symbols.of_radical(entry.radical) * common ** sympy.Rational(entry.half_powers, 2)

    a_bar, a, a_tilde = (
        _matrix({at: value(entry) for at, entry in entries.items()})
        for entries in (steps.a_bar, steps.a, steps.a_tilde)
    )
    minors = (*map(value, steps.gram_minors.values()), sympy.S.One)
    return BasisMatrices(mu, parity, phase, a_bar, minors, a, a_tilde)


def q0_coefficients() -> dict[tuple[int, int], sympy.Expr]:
    """{(k, s): a_s^(k)} in λ, μ, L, α and β, as derived. The printed eq. (A2.4) has misprints."""
    solved = q0_action.all_coefficients()
    return _Coefficients({at: symbols.of_radical(body) for at, body in solved.items()})
