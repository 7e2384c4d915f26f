"""Which checks `verify` runs at each μ, and what they found."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from typing import NamedTuple, TypeAlias

from symbolic_bm import inputs, labels, workers
from symbolic_bm.bases import BY_PHASE, DRAAYER, POSITIVE, VERGADOS, Basis
from symbolic_bm.derivation.keys import selected
from symbolic_bm.derivation.one_mu import fixed_mu
from symbolic_bm.labels import Phase, Quantity
from symbolic_bm.progress import track
from symbolic_bm.tensors import ROUTES
from symbolic_bm.verification import coupling_points, identities, points, proof_steps, summary
from symbolic_bm.verification.bosons import BosonIrrep
from symbolic_bm.verification.identities import Comparisons, Table

# Above this μ some identities take minutes, and the boson expansion keeps to small λ.
_THOROUGH_UP_TO = 10
_IDENTITY, _POINTS = "identity", "exact at points"

FormulaSource: TypeAlias = Callable[[Quantity, int, Basis], list[fixed_mu.Formula]]


class Check(NamedTuple):
    name: str
    kind: str
    shares: str
    """What its two sides have in common."""


OVERLAPS = Check("overlaps = six bosons", _POINTS, "nothing")
BOSONS = Check("q = six bosons", _POINTS, "nothing")
PROJECTION = Check("q = Elliott's projection", _POINTS, "nothing")
COMMUTATOR = Check("[Q, Q] is a multiple of L", _POINTS, "nothing")
QUADRATIC = Check("quadratic Casimir", _POINTS, "nothing")
CUBIC = Check("cubic Casimir", _POINTS, "nothing")
SUM_RULE = Check("Casimir sum rule", _IDENTITY, "nothing")
SYMMETRY = Check("k = 0 block is symmetric", _IDENTITY, "the norms")
INTEGER_ROUTE = Check("closed forms = integer route", _POINTS, "Steps 4 to 6")
ORTHOGONALITY = Check("the basis is orthogonal", _IDENTITY, "the calculus")
DOUBLE_SUM = Check("q = Σ A a Ã", _IDENTITY, "Step 6, the norms")
TABLES = Check("Y, N and R = the theorem's", _IDENTITY, "the action of c3")
GENERAL = Check("every μ = integer route", _POINTS, "Step 6")
W_BOSONS = Check("W = six bosons", _POINTS, "nothing")
W_COLUMNS = Check("W: final states orthonormal", _POINTS, "nothing")
W_ROWS = Check("W: initial states orthonormal", _POINTS, "nothing")
W_OPPOSITE = Check("W = W of the opposite step", _POINTS, "the norms")
W_CARRIES_Q = Check("W carries the final Q", _POINTS, "the states")
W_KERNEL = Check("W: recursion = kernel", _POINTS, "the vectors")
U_UNITARY = Check("U is unitary", _POINTS, "nothing")
W_FORMULAS = Check("closed W = integer route", _POINTS, "Steps 4 to 6")


@dataclass
class Finding:
    """What one check has found: at which μ it ran, how much it compared, and where it failed."""

    check: Check
    mus: list[int] = field(default_factory=list)
    compared: int = 0
    failures: list[object] = field(default_factory=list)

    def add(self, comparisons: Comparisons) -> None:
        for agrees, where in comparisons:
            self.compared += 1
            if not agrees:
                self.failures.append(where)


def derived(quantity: Quantity, mu: int, basis: Basis) -> list[fixed_mu.Formula]:
    """Every non-zero formula of one μ."""
    return fixed_mu.table(quantity, selected(mu, basis, quantity))


def _table(quantity: Quantity, mu: int, basis: Basis, source: FormulaSource = derived) -> Table:
    return {item.key: item.equal_forms for item in source(quantity, mu, basis)}


def _relations(mu: int, basis: Basis, reduced: Table | None) -> Iterator[tuple[Check, Comparisons]]:
    for relations in points.relations(mu, basis, reduced):
        yield COMMUTATOR, relations.commutator()
        yield QUADRATIC, relations.quadratic_casimir()
        yield CUBIC, relations.cubic_casimir()


def _couplings(mu: int, phased: Sequence[Basis]) -> Iterator[tuple[Check, Comparisons]]:
    for basis in (phased[0], DRAAYER):
        for product in coupling_points.multiplications(mu, basis):
            yield W_COLUMNS, product.orthonormal_columns()
            yield W_ROWS, product.orthonormal_rows()
            yield W_CARRIES_Q, product.carried_q()
            if product.tensor in ROUTES:
                yield W_OPPOSITE, product.opposite_steps()
                yield W_KERNEL, product.by_kernel()
    yield U_UNITARY, coupling_points.recouplings(mu)
    if mu <= _THOROUGH_UP_TO:
        lam = 3 if mu <= 5 else 1
        yield W_BOSONS, coupling_points.boson_couplings(lam, mu, (*phased, VERGADOS, DRAAYER))
        for basis in (phased[0], VERGADOS):
            yield W_FORMULAS, coupling_points.closed_couplings(mu, basis)


def _checks(
    mu: int, phased: Sequence[Basis], source: FormulaSource
) -> Iterator[tuple[Check, Comparisons]]:
    for basis in (POSITIVE, VERGADOS):
        yield GENERAL, summary.general_formulas(mu, basis)
    yield from _relations(mu, DRAAYER, None)
    if mu > inputs.MAX_MU_VERIFIED_FORMULAS:
        yield from _relations(mu, phased[0], None)
        return
    thorough = mu <= _THOROUGH_UP_TO
    bases = (*phased, VERGADOS)
    q, reduced = ({b: _table(n, mu, b, source) for b in bases} for n in labels.QUANTITIES[:2])
    for lam in track(range(11 if thorough else 3), f"Six bosons at mu = {mu}"):
        irrep = BosonIrrep(lam, mu)
        yield OVERLAPS, points.boson_overlaps(lam, mu, irrep, closed_too=thorough)
        yield BOSONS, points.boson_elements(lam, mu, irrep, q, phased)
        yield PROJECTION, points.boson_elements(lam, mu, irrep, q, (VERGADOS, DRAAYER))
    for basis in q:
        yield (
            INTEGER_ROUTE,
            points.integer_route(mu, {"q": q[basis], "reduced": reduced[basis]}, basis),
        )
    for basis in (phased[0], VERGADOS):
        yield from _relations(mu, basis, reduced[basis])
    yield SYMMETRY, identities.symmetry(q[phased[0]])
    yield TABLES, summary.tables(mu)
    if thorough:
        for basis in (phased[0], VERGADOS):
            yield SUM_RULE, identities.casimir(mu, reduced[basis], basis)
        yield ORTHOGONALITY, identities.orthogonality(mu)
        as_derived = {key: forms[:1] for key, forms in q[phased[0]].items()}
        yield DOUBLE_SUM, identities.double_sum(mu, as_derived, phased[0])


def proof() -> list[Finding]:
    """What the computed steps of proof.tex find. They hold for every μ, so they list none."""
    findings = []
    for name, step in proof_steps.STEPS.items():
        findings.append(Finding(Check(f"proof, {name}", _IDENTITY, "the calculus")))
        findings[-1].add(step())
    return findings


def _found(mu: int, checks: Iterable[tuple[Check, Comparisons]]) -> list[Finding]:
    findings = []
    for check, comparisons in checks:
        findings.append(Finding(check, [mu]))
        findings[-1].add(comparisons)
    return findings


def of_q(
    mu: int, phases: Sequence[Phase] = labels.PHASES, source: FormulaSource = derived
) -> list[Finding]:
    """What the checks of Q find at one μ, in the formulas that `source` gives."""
    return _found(mu, _checks(mu, [BY_PHASE[phase] for phase in phases], source))


def of_couplings(mu: int, phases: Sequence[Phase] = labels.PHASES) -> list[Finding]:
    """What the checks of the coupling coefficients find at one μ."""
    return _found(mu, _couplings(mu, [BY_PHASE[phase] for phase in phases]))


def merged(parts: Iterable[Finding]) -> list[Finding]:
    """One finding for each check that compared anything, in the order in which they first come."""
    findings: dict[Check, Finding] = {}
    for part in parts:
        whole = findings.setdefault(part.check, Finding(part.check))
        whole.mus += [mu for mu in part.mus if mu not in whole.mus]
        whole.compared += part.compared
        whole.failures += part.failures
    return [finding for finding in findings.values() if finding.compared]


def _at_mu(mu: int, phases: Sequence[Phase]) -> list[Finding]:
    return of_q(mu, phases) + of_couplings(mu, phases)


def verify(mus: Iterable[int], phases: Sequence[Phase] = labels.PHASES) -> list[Finding]:
    """What every check finds at these μ. The largest take longest, so they start first."""
    jobs = [partial(_at_mu, mu, phases) for mu in sorted(mus, reverse=True)]
    return merged(chain(*reversed(workers.results(jobs, "Verifying")))) + proof()
