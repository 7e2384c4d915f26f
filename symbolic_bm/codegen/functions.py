"""Closed forms as plain functions: one for each formula, and one for each Y and Z."""

from collections.abc import Sequence
from typing import NamedTuple

from symbolic_bm import inputs, labels, templating
from symbolic_bm.algebra.factors import Named
from symbolic_bm.codegen.in_doubles import InDoubles, in_doubles
from symbolic_bm.codegen.syntaxes import LANGUAGES
from symbolic_bm.derivation.domains import Domain
from symbolic_bm.derivation.one_mu.fixed_mu import Formula
from symbolic_bm.notation import conventions, spelling, tables, text
from symbolic_bm.notation.shortest_form import polynomials_of
from symbolic_bm.notation.tree import Node, Root, Symbol, identifiers, times, walk

_FORTRAN_NAME = 63


class Function(NamedTuple):
    name: str
    body: Node
    abbreviations: list[tuple[str, Node]]
    variables: set[str]
    meaning: str = ""
    domain: Domain | None = None

    @property
    def has_L(self) -> bool:
        return not (self.domain and (self.domain.band_end or self.domain.fixed_L))

    @property
    def remainder(self) -> int:
        """The remainder of λ − L, or of λ where L is fixed, on division by 2."""
        assert self.domain
        return (
            labels.PARITIES.index(self.domain.parity) if self.has_L else self.domain.lowest_lam % 2
        )


def _function(name: str, body: Node, *abbreviations: tuple[Symbol, Node]) -> Function:
    used = [
        (s.identifier, value) for s, value in abbreviations if s.identifier in identifiers(body)
    ]
    return Function(name, body, used, identifiers(times(body, *(value for _, value in used))))


def function_name(formula: Formula) -> str:
    _, *parts = tables.formula_label(formula.key, formula.quantity).split(":")
    return "_".join(parts).replace("-", "m")


def _in_fortran(name: str) -> str:
    """A name that is too long for Fortran loses its underscores, and has w for "coupling"."""
    return name.replace("coupling", "w").replace("_", "") if len(name) > _FORTRAN_NAME else name


def _of_formula(formula: Formula, form: InDoubles) -> Function:
    momentum = [(spelling.MOMENTUM, form.momentum)] if form.momentum else []
    function = _function(function_name(formula), form.body, *momentum)
    meaning = text.ascii_only(text.plain(tables.head(formula)))
    return function._replace(meaning=meaning, domain=formula.key.domain)


def _of_polynomial(named: Named) -> Function:
    body, difference = spelling.without_cancellation(named)
    return _function(
        named.name.identifier, body, (spelling.W, difference), (spelling.X, spelling.X_VALUE)
    )


def render(language: str, formulas: Sequence[Formula]) -> str:
    """The source of one file, for one or more formulas of the same quantity and basis."""
    first = formulas[0]
    forms = list(map(in_doubles, formulas))
    called = {item for form in forms for item in form.named}
    named = polynomials_of(formulas) | called
    mus = sorted({formula.key.mu for formula in formulas})
    functions = list(map(_of_formula, formulas, forms))
    tensor = first.key.coupling.tensor if first.key.coupling else None
    document = conventions.document(first.quantity, first.key.basis, {mu: [] for mu in mus}, tensor)
    prose = f"{document.title}. {document.passages[0].text}"
    quantity = first.quantity + (f"_{tables.tensor_tag(tensor)}" if tensor else "")
    stem = f"{first.key.basis.name}_{quantity}_mu{mus[0]}" + f"_to_{mus[-1]}" * (len(mus) > 1)
    return templating.render(
        f"{language}/functions",
        prose=text.filled(prose, 94, unicode=False),
        module=stem if functions[1:] else f"{first.key.basis.name}_{functions[0].name}",
        functions=functions,
        in_fortran=_in_fortran,
        has_root=any(isinstance(node, Root) for f in functions for node in walk(f.body)),
        polynomials=list(map(_of_polynomial, tables.in_order(named))),
        uncalled=[item.name.identifier for item in tables.in_order(named - called)],
        max_lambda=inputs.MAX_LAMBDA,
        write=LANGUAGES[language].write,
    )
