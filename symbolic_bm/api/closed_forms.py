"""q_ijk, the reduced matrix elements and B(E2) as formulas in λ and L."""

import sys
from collections.abc import Callable, Iterable
from dataclasses import astuple, replace
from functools import cached_property
from typing import Any

import sympy

from symbolic_bm import inputs, labels
from symbolic_bm.api import symbols
from symbolic_bm.api.comparison import Comparison, compared
from symbolic_bm.api.selection import checked_keys, one_coupling
from symbolic_bm.api.substituted import checked_label, substituted
from symbolic_bm.bases import BY_PHASE, PUBLISHED, Basis, BasisName
from symbolic_bm.codegen import functions
from symbolic_bm.derivation.keys import Key, selected
from symbolic_bm.derivation.one_mu import fixed_mu
from symbolic_bm.derivation.one_mu.fixed_mu import Formula
from symbolic_bm.errors import InputError
from symbolic_bm.labels import Parity, Phase, Quantity
from symbolic_bm.latex import documents, lines
from symbolic_bm.latex.page import Page, points
from symbolic_bm.notation import conventions, tables, text
from symbolic_bm.notation.expressions import FOR_ELEMENTS
from symbolic_bm.notation.shortest_form import shortest_form
from symbolic_bm.tensors import ROUTES, Coupling, Pair


class ClosedForm:
    """One formula, which knows its domain. `q`, `coupling` and their like make these."""

    def __init__(self, formula: Formula) -> None:
        self._formula = formula
        key = formula.key
        self.quantity, self.basis, self.phase = formula.quantity, key.basis.name, key.basis.phase
        self.mu, self.parity, self.at = key.mu, key.parity, key.at
        self.i, self.j, self.k = key.i, key.j, key.k
        of_coupling = astuple(key.coupling) if key.coupling else (None,) * 5
        self.tensor, self.step, self.rank, self.kappa, self.rho = of_coupling

    @cached_property
    def expr(self) -> sympy.Expr:
        """A SymPy expression, with the Y's and Z's written out. It does not know its domain."""
        body = shortest_form(self._formula)
        return symbols.for_lambdify(symbols.of_radical(body, symbols.as_printed))

    @property
    def domain(self) -> str:
        """Where the formula holds, in words."""
        return str(self._formula.key.domain)

    def latex(self, width: str | None = None, *, label_prefix: str | None = None) -> str:
        """The equation on one line, with named Y's, for use inside mathematics.

        With a width such as "246pt": a fragment for \\input, broken to fit, that defines the Y's.
        """
        if width is None:
            if label_prefix is not None:
                raise InputError("label_prefix needs a width: a single line has no label")
            return lines.one_line(tables.equation(self._formula, FOR_ELEMENTS, self.quantity))
        page = Page(points(width), label_prefix=label_prefix)
        section = tables.formula_passages([self._formula])
        return documents.render(
            conventions.document(
                self.quantity, self._formula.key.basis, {self.mu: section}, self.tensor
            ),
            page,
        )

    def __call__(self, lam: Any = None, L: Any = None) -> sympy.Expr:
        """With integers or SymPy expressions for the labels. One that is left out stays a symbol.

        A band-end row needs only one of them.
        """
        lam = None if lam is None else checked_label("lambda", lam)
        L = None if L is None else checked_label("L", L)
        if lam is None:
            lam = symbols.lam if L is None or self.at is None else L - self.at
        if L is None:
            L = symbols.L if self.at is None else lam + self.at
        return substituted(self._formula, lam, L)

    def lambdify(self) -> Callable[..., Any]:
        """A NumPy function of (lam, L), for integers of any type. It checks the domain."""
        from symbolic_bm.api.numerical import NumericalForm

        return NumericalForm(self.quantity, self._formula.key)

    def code(self, language: str) -> str:
        """The source of a function, and of its Y's and Z's, in "python", "c" or "fortran"."""
        language = inputs.one_of("language", language, ("python", "c", "fortran"))
        inputs.require_code(max(self.mu, self._formula.key.final_mu), self.quantity)
        return functions.render(language, [self._formula])

    def compare(self, expr: Any) -> Comparison:
        """Hold your own SymPy expression against this formula. Its symbols are matched by name."""
        return compared(self._formula, expr)

    def _identity(self) -> tuple[Quantity, Key]:
        return self.quantity, self._formula.key

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ClosedForm) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __reduce__(self) -> tuple[object, ...]:
        # python-flint's polynomials cannot be pickled, so a copy is derived again.
        return _derived, self._identity()

    def __repr__(self) -> str:
        row = f"parity={self.parity!r}" if self.at is None else f"at={self.at}"
        basis = self._formula.key.basis
        choice = f", basis={self.basis!r}" if basis.reflected else f", phase={self.phase!r}"
        choice *= basis != PUBLISHED
        if self.tensor:
            row += f", tensor={self.tensor}, step={self.step}, rank={self.rank}"
            row += f", kappa={self.kappa}, rho={self.rho}" * (self.tensor not in ROUTES)
        return f"{self.quantity}(mu={self.mu}, i={self.i}, j={self.j}, k={self.k}, {row}{choice})"

    def __str__(self) -> str:
        return _as_text([self])

    def _latex(self, printer: object) -> str:
        return self.latex()

    def _sympy_(self) -> sympy.Expr:
        return self.expr

    def _repr_latex_(self) -> str:
        return documents.for_notebook(tables.formula_passages([self._formula], keep_names=True))


def _as_text(forms: Iterable[ClosedForm]) -> str:
    blocks = tables.formula_passages([form._formula for form in forms], keep_names=True)
    return "".join(text.of_passages(blocks, 100, text.takes_unicode(sys.stdout))).strip("\n")


class _Table(tuple[ClosedForm, ...]):
    """A tuple that a notebook shows as mathematics."""

    def __getitem__(self, index: Any) -> Any:
        found = super().__getitem__(index)
        return _Table(found) if isinstance(index, slice) and found else found

    def __str__(self) -> str:
        return _as_text(self)

    def _repr_latex_(self) -> str:
        return documents.for_notebook(tables.formula_passages([form._formula for form in self]))


def _derived(quantity: Quantity, key: Key, phase: Phase | None = None) -> ClosedForm:
    if phase:  # as in pickles of version 0.1
        key = replace(key, basis=BY_PHASE[phase])
    return ClosedForm(fixed_mu.formula(quantity, key))


def _keys(
    quantity: Quantity,
    mu: int,
    parity: Parity | None,
    basis: Basis,
    couplings: list[Coupling] | None = None,
    **given: int | None,
) -> list[Key]:
    mu = inputs.checked_formula_mu(mu)
    if parity is None and given["at"] is None:
        raise InputError("give parity='even' or 'odd' (of lambda - L), or a band-end row with at=")
    parity = None if parity is None else inputs.one_of("parity", parity, labels.PARITIES)
    numbers = {
        name: None if (name, value) == ("at", None) else inputs.integer(name, value)
        for name, value in given.items()
    }
    return checked_keys(mu, basis, quantity, couplings, parity, **numbers)


def _one(
    quantity: Quantity, mu: int, parity: Parity | None, basis: str, phase: str | None, **given: Any
) -> ClosedForm:
    keys = _keys(quantity, mu, parity, inputs.checked_formula_basis(basis, phase), **given)
    return _derived(quantity, keys[0])


def q(
    mu: int,
    i: int,
    j: int,
    k: int,
    parity: Parity | None = None,
    *,
    at: int | None = None,
    phase: Phase | None = None,
    basis: BasisName = "bm",
) -> ClosedForm:
    """q_ijk(L) = ⟨j, L+k, M=L|Q_0|i, L, M=L⟩, the paper's eq. (qijk).

    With the parity of λ − L: the formula for L + k ≤ λ + 1. With `at`: the row L = λ + at.
    """
    return _one("q", mu, parity, basis, phase, i=i, j=j, k=k, at=at)


def reduced(
    mu: int,
    i: int,
    j: int,
    k: int,
    parity: Parity | None = None,
    *,
    at: int | None = None,
    phase: Phase | None = None,
    basis: BasisName = "bm",
) -> ClosedForm:
    """⟨j, L+k‖Q‖i, L⟩, with the arguments of `q`."""
    return _one("reduced", mu, parity, basis, phase, i=i, j=j, k=k, at=at)


def be2(
    mu: int,
    i: int,
    j: int,
    k: int,
    parity: Parity | None = None,
    *,
    at: int | None = None,
    phase: Phase | None = None,
    basis: BasisName = "bm",
) -> ClosedForm:
    """B(E2) from (i, L) to (j, L + k), for k = −2…2, in units where T(E2) = Q."""
    return _one("be2", mu, parity, basis, phase, i=i, j=j, k=k, at=at)


def coupling(
    mu: int,
    i: int,
    j: int,
    k: int,
    parity: Parity | None = None,
    *,
    tensor: Pair,
    step: Pair,
    rank: int | None = None,
    kappa: int | None = None,
    rho: int | None = None,
    at: int | None = None,
    phase: Phase | None = None,
    basis: BasisName = "bm",
) -> ClosedForm:
    """⟨(λ,μ) i L; tensor kappa rank‖(λ,μ) + step, j, L+k⟩ of the copy rho.

    `mu`, `i`, `parity` and `at` belong to the initial irrep, as in `q`. The rank is the highest by
    default. `kappa` and `rho` count from 1, and may be left out where there is only one.
    """
    which = one_coupling(None, inputs.checked_formula_mu(mu), tensor, step, rank, kappa, rho)
    return _one("coupling", mu, parity, basis, phase, couplings=[which], i=i, j=j, k=k, at=at)


def closed_forms(
    mu: int, *, quantity: Quantity = "q", phase: Phase | None = None, basis: BasisName = "bm"
) -> tuple[ClosedForm, ...]:
    """Every non-zero formula of this μ, by parity and k, band-end rows included."""
    mu = inputs.checked_formula_mu(mu)
    quantity = inputs.one_of("quantity", quantity, labels.QUANTITIES)
    keys = selected(mu, basis=inputs.checked_formula_basis(basis, phase), quantity=quantity)
    return _Table(map(ClosedForm, fixed_mu.table(quantity, keys)))


def matrix(
    mu: int,
    k: int = 0,
    parity: Parity | None = None,
    quantity: Quantity = "reduced",
    *,
    at: int | None = None,
    phase: Phase | None = None,
    basis: BasisName = "bm",
) -> sympy.Matrix:
    """The block from L to L + k where every state exists, or on the row L = λ + at.

    Rows are the final states and columns the initial ones, both in ascending labels.
    """
    quantity = inputs.one_of("quantity", quantity, labels.QUANTITIES)
    keys = _keys(quantity, mu, parity, inputs.checked_formula_basis(basis, phase), k=k, at=at)
    entries = {(key.j, key.i): _derived(quantity, key).expr for key in keys if key.at == keys[0].at}
    initial, final = keys[0].states
    return sympy.Matrix([[entries.get((j, i), 0) for i in initial] for j in final])
