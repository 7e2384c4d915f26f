"""What belongs in generated/."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from symbolic_bm import bases, files, inputs
from symbolic_bm.bases import VERGADOS, Basis
from symbolic_bm.codegen.languages import SUFFIXES, Request
from symbolic_bm.labels import Quantity

if TYPE_CHECKING:
    from symbolic_bm.derivation.one_mu.fixed_mu import Formula
    from symbolic_bm.verification.suite import Finding

_USUAL_MUS = tuple(range(9))
_DOCUMENTS = ("appendix", "derivation", "general", "vergados_general", "proof", "tables")
_VECTOR_PAGES = {
    f"latex/{prefix}general_t{lam}{mu}.tex": ((lam, mu), basis)
    for prefix, basis in (("", bases.PUBLISHED), ("vergados_", VERGADOS))
    for lam, mu in ((1, 0), (0, 1))
}


class Listing(NamedTuple):
    """The formulas of one μ, as LaTeX or as Python."""

    language: str
    basis: Basis
    quantity: Quantity
    mu: int

    @property
    def stem(self) -> str:
        return f"{self.basis.name}_" * self.basis.reflected + f"{self.quantity}_mu{self.mu}"

    @property
    def name(self) -> str:
        return f"{self.language}/{self.stem}.{'tex' if self.language == 'latex' else 'py'}"

    def formulas(self) -> "list[Formula]":
        from symbolic_bm.derivation import keys
        from symbolic_bm.derivation.one_mu import fixed_mu

        return fixed_mu.table(self.quantity, keys.selected(self.mu, self.basis, self.quantity))


@dataclass(frozen=True)
class Selection:
    named: tuple[int, ...] | None
    """Without it, the evaluators have every μ."""
    phased: Basis

    @property
    def mus(self) -> tuple[int, ...]:
        return self.named or _USUAL_MUS

    def _listings(self) -> Iterator[Listing]:
        printed: list[tuple[Basis, Quantity]]
        printed = [(self.phased, "q"), (self.phased, "reduced"), (VERGADOS, "reduced")]
        yield from (Listing("latex", *kind, mu) for kind in printed for mu in self.mus)
        coded = [mu for mu in self.mus if mu <= inputs.MAX_MU_CODE]
        yield from (Listing("python", *kind, mu) for kind in printed for mu in coded)
        yield from (Listing("python", self.phased, "be2", mu) for mu in coded)

    def _requests(self) -> Iterator[Request]:
        for language in SUFFIXES:
            if language == "wolfram":
                symbolic = () if self.named else _USUAL_MUS
                yield Request(language, self.phased, self.named, symbolic_mus=symbolic)
            else:
                every = (self.phased, VERGADOS, bases.DRAAYER)
                yield from (Request(language, basis, self.named) for basis in every)

    def names(self) -> list[str]:
        return [
            *(f"latex/{name}.tex" for name in _DOCUMENTS),
            *_VECTOR_PAGES,
            *(listing.name for listing in self._listings()),
            *(f"{r.language}/{name}" for r in self._requests() for name in r.files.values()),
        ]

    def contents(self) -> dict[str, str]:
        """Every file, by its path."""
        from symbolic_bm import reports, templating
        from symbolic_bm.codegen import evaluator, functions
        from symbolic_bm.latex import documents, markup, proof
        from symbolic_bm.latex.page import Page
        from symbolic_bm.notation import conventions, general, tables

        result, parts, page = {}, [], Page(standalone=True)
        for listing in self._listings():
            language, basis, quantity, mu = listing
            formulas = listing.formulas()
            if language == "python":
                result[listing.name] = functions.render(language, formulas)
                continue
            document = conventions.document(
                quantity, basis, {mu: tables.formula_passages(formulas)}
            )
            result[listing.name] = documents.render(document, Page())
            parts.append((markup.prose(document.title), listing.stem))
        title = "Quadrupole matrix elements between SU(3) states"
        standalone = [reports.appendix(), reports.derivation()]
        standalone += map(general.document, (bases.PUBLISHED, VERGADOS))
        sources = [documents.render(document, page) for document in standalone]
        sources.append(proof.render())
        sources.append(templating.render("latex/tables.tex", title=title, parts=parts, page=page))
        result |= {f"latex/{n}.tex": source for n, source in zip(_DOCUMENTS, sources, strict=True)}
        for name, vector in _VECTOR_PAGES.items():
            result[name] = documents.render(general.of_vector(*vector), page)
        for request in self._requests():
            written = evaluator.render(request)
            result |= {f"{request.language}/{name}": source for name, source in written.items()}
        return result

    def tried(self, contents: dict[str, str]) -> "list[Finding]":
        """Run the Python among these files."""
        from symbolic_bm.codegen import trial_run
        from symbolic_bm.verification.suite import Finding

        evaluators = Finding(trial_run.EVALUATORS, list(self.mus))
        for request in self._requests():
            if request.language == "python":
                source = contents[f"python/{request.files['py']}"]
                evaluators.add(trial_run.of_evaluator(source, request.basis, self.mus))
        coded = [listing for listing in self._listings() if listing.language == "python"]
        functions = Finding(trial_run.FUNCTIONS, sorted({listing.mu for listing in coded}))
        for listing in coded:
            functions.add(trial_run.of_functions(contents[listing.name], listing.formulas()))
        return [finding for finding in (evaluators, functions) if finding.compared]

    def left_over(self, folder: Path) -> list[Path]:
        """Our own tables of a μ that is not asked for."""
        others = tuple(mu for mu in range(inputs.MAX_MU_GENERATED + 1) if mu not in self.mus)
        listings = replace(self, named=others)._listings() if others else ()
        return [folder / item.name for item in listings if files.is_generated(folder / item.name)]
