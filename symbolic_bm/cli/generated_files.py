"""The files that belong in generated/, and the jobs that write and check them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from symbolic_bm import bases, files, inputs
from symbolic_bm.bases import VERGADOS, Basis
from symbolic_bm.codegen.languages import SUFFIXES, Request
from symbolic_bm.labels import Quantity

if TYPE_CHECKING:
    from symbolic_bm.verification.suite import Finding

_USUAL_MUS = tuple(range(9))
_VECTOR_PAGES = {
    f"latex/{prefix}general_t{lam}{mu}.tex": ((lam, mu), basis)
    for prefix, basis in (("", bases.PUBLISHED), ("vergados_", VERGADOS))
    for lam, mu in ((1, 0), (0, 1))
}
_DOCUMENTS = (
    *(f"latex/{name}.tex" for name in ("appendix", "derivation", "general", "vergados_general")),
    *_VECTOR_PAGES,
    "latex/proof.tex",
)
_TABLES = "latex/tables.tex"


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


@dataclass
class Output:
    """What `generate`, or one job of it, has produced. A failed check may leave files out."""

    texts: dict[str, str] = field(default_factory=dict)
    """The content of each file, by its path."""
    findings: "list[Finding]" = field(default_factory=list)
    titles: dict[str, str] = field(default_factory=dict)
    """The title of each LaTeX fragment, by its path."""


def _evaluators(requests: Iterable[Request]) -> Output:
    from symbolic_bm.codegen.evaluator import render

    return Output(
        {f"{r.language}/{name}": text for r in requests for name, text in render(r).items()}
    )


def _of_every_mu(checked: bool) -> Output:
    """The documents that belong to no one μ, and the checks of the proof and of the vectors."""
    from symbolic_bm import reports
    from symbolic_bm.latex import documents, proof
    from symbolic_bm.latex.page import Page
    from symbolic_bm.notation import general
    from symbolic_bm.verification import suite, vector_pages

    output = Output(findings=vector_pages.findings() + suite.proof() if checked else [])
    if any(finding.failures for finding in output.findings):
        return output
    page = Page(standalone=True)
    standalone = [reports.appendix(), reports.derivation()]
    standalone += map(general.document, (bases.PUBLISHED, VERGADOS))
    standalone += (general.of_vector(*vector) for vector in _VECTOR_PAGES.values())
    sources = [*(documents.render(document, page) for document in standalone), proof.render()]
    output.texts = dict(zip(_DOCUMENTS, sources, strict=True))
    return output


@dataclass(frozen=True)
class Selection:
    """The files that one run of `generate` is asked for."""

    named: tuple[int, ...] | None
    """The values given with --mu. Without that option, the evaluators have every μ."""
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
            *_DOCUMENTS,
            _TABLES,
            *(listing.name for listing in self._listings()),
            *(f"{r.language}/{name}" for r in self._requests() for name in r.files.values()),
        ]

    def produced(self, checked: bool) -> Output:
        """Every file. If `checked`, also what the checks of those files and their trial run find.

        The work is cut into jobs that share nothing, and is spread over the cores.
        """
        from symbolic_bm import templating, workers
        from symbolic_bm.latex.page import Page
        from symbolic_bm.verification import suite

        # The trial run of each μ needs the Python evaluators, so they come first.
        python = [request for request in self._requests() if request.language == "python"]
        others = [request for request in self._requests() if request.language != "python"]
        evaluators = _evaluators(python)
        sources = {r.basis: evaluators.texts[f"python/{r.files['py']}"] for r in python}
        per_mu = [partial(self._of_mu, mu, sources, checked) for mu in sorted(self.mus)]
        jobs = [partial(_of_every_mu, checked), partial(_evaluators, others)]
        # The largest μ takes longest, and the smallest fill the gaps at the end.
        largest, every_mu, rest, *smaller = workers.results(
            [per_mu.pop(), *jobs, *reversed(per_mu)],
            "Deriving and checking" if checked else "Deriving",
        )
        parts = [*reversed(smaller), largest, every_mu, evaluators, rest]
        texts = {name: text for part in parts for name, text in part.texts.items()}
        titles = {name: title for part in parts for name, title in part.titles.items()}
        fragments = [
            (titles[item.name], item.stem) for item in self._listings() if item.name in titles
        ]
        texts[_TABLES] = templating.render(
            "latex/tables.tex",
            title="Quadrupole matrix elements between SU(3) states",
            parts=fragments,
            page=Page(standalone=True),
        )
        findings = suite.merged(finding for part in parts for finding in part.findings)
        return Output({name: texts[name] for name in self.names() if name in texts}, findings)

    def _of_mu(self, mu: int, evaluators: Mapping[Basis, str], checked: bool) -> Output:
        """The tables of one μ. They are one job with their checks, which need the same formulas."""
        from symbolic_bm.codegen import functions, trial_run
        from symbolic_bm.latex import documents, markup
        from symbolic_bm.latex.page import Page
        from symbolic_bm.notation import conventions, tables
        from symbolic_bm.verification import suite

        table = cache(suite.derived)  # the checks, LaTeX and Python all get the very same formulas
        output = Output(findings=suite.of_q(mu, source=table) if checked else [])
        if any(finding.failures for finding in output.findings):
            return output
        tried = suite.Finding(trial_run.EVALUATORS, [mu])
        for basis, source in evaluators.items() if checked else ():
            tried.add(trial_run.of_evaluator(source, basis, mu))
        output.findings.append(tried)
        for listing in (listing for listing in self._listings() if listing.mu == mu):
            formulas = table(listing.quantity, mu, listing.basis)
            if listing.language == "latex":
                passages = {mu: tables.formula_passages(formulas)}
                document = conventions.document(listing.quantity, listing.basis, passages)
                output.texts[listing.name] = documents.render(document, Page())
                output.titles[listing.name] = markup.prose(document.title)
                continue
            output.texts[listing.name] = source = functions.render(listing.language, formulas)
            if checked:
                output.findings.append(suite.Finding(trial_run.FUNCTIONS, [mu]))
                output.findings[-1].add(trial_run.of_functions(source, formulas))
        return output

    def left_over(self, folder: Path) -> list[Path]:
        """The paths of our own tables in the folder whose μ is not asked for."""
        others = tuple(mu for mu in range(inputs.MAX_MU_GENERATED + 1) if mu not in self.mus)
        listings = replace(self, named=others)._listings() if others else ()
        return [folder / item.name for item in listings if files.is_generated(folder / item.name)]
