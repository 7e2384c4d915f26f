"""The conventions in words: for documents, for the titles of tables and for generated code."""

from symbolic_bm import inputs
from symbolic_bm.bases import Basis
from symbolic_bm.notation.document import Document, Heading, Paragraph, Passage
from symbolic_bm.tensors import ROUTES, Pair, written

_ELLIOTT = (
    " are those of {0}'s basis: Elliott's projected states with {1}, orthonormalised in ascending"
    " $K$ with a positive coefficient of the newest.<Q>"
)
_CONJUGATE = " For $λ < μ$, every element of $Q$ is minus that of $(μ,λ)$."
_STATES = {
    "bm": " are the Bargmann–Moshinsky states $u_α$, orthonormalised from the largest $α$ down;"
    " $i$ and $j$ are $α$ labels.",
    "vergados": _ELLIOTT.format("Vergados", "$K ≤ L ≤ λ+μ−K+1$"),
    "draayer": _ELLIOTT.format("Draayer", "$L−λ ≤ K ≤ L$") + " The label $κ$ counts them from 1.",
}
_OPERATOR = "The quadrupole operator is normalised by $Q·Q+3L·L = 4(λ^2+μ^2+λμ+3λ+3μ)$."
_CARTESIAN = "the traceless Cartesian tensor $Q_{ab}$ has $Q_0 = 3Q_{zz}$."
_MEANINGS = {
    "q": "Then $q^{(λ,μ)}_{<i>,<j>,k}$ stands for $⟨<j>,L+k,L|Q_0|<i>,L,L⟩$.",
    "reduced": "A matrix element of $Q_m$ is the reduced one times $(L M 2 m|L′M′)$, over"
    " $(2L′+1)^{1/2}$; exchanging bra and ket gives the factor $(−1)^{L′−L}$.",
    "be2": "$B(E2;<i>,L → <j>,L′)$ is $⟨<j>,L′‖Q‖<i>,L⟩^2/(2L+1)$, in units where $T(E2) = Q$.",
    "x3": "$X_3 = ∑ L_aQ_{ab}L_b$, where " + _CARTESIAN,
    "x4": "$X_4 = ∑ L_aQ_{ab}Q_{bc}L_c$, where " + _CARTESIAN,
}
_COUPLING = (
    "$⟨(λ,μ) <i>,L; {tensor} {state}‖(λ_3,μ_3) <j>,L′⟩{copy}$ is the reduced coupling coefficient"
    " of $|<i>,L⟩$ and the state ${state}$ of the tensor ${tensor}$ to $|<j>,L′⟩$ of the final"
    " irrep. Times $(L,M;L_2,m|L′,M′)$ it is the Clebsch–Gordan coefficient of SU(3). Its sign is"
    " that of the states above, in both irreps, and of Draayer's state for the tensor. That leaves"
    " one sign for each {each}: it is chosen so that a change to Draayer's basis gives the"
    " coefficients of ndsu3lib.{labels}"
)
_SIMPLE = {"state": "L_2", "copy": "", "each": "final irrep", "labels": ""}
_WITH_COPIES = {
    "state": "κ_2,L_2",
    "copy": "_ρ",
    "each": "copy of a final irrep",
    "labels": " As there, $ρ$ counts the copies from 1, and $κ_2$ the states of one $L_2$.",
}
PHASES = {
    "published": "the coefficient of $u_i$ in $|i,L,L⟩$ is positive for the largest $i$ at that"
    " $L$, and negative for every other.",
    "positive": "the coefficient of $u_i$ in $|i,L,L⟩$ is positive for every $i$.",
}
_UNNORMALISED = (
    "The Bargmann–Moshinsky states of the SU(3) irrep $(λ,μ)$ with $M = L$ are"
    " $u_α = c_1^β c_2^{n_0} c_3^{n_1} c_4^{n_2} c_5^α|0⟩$, unnormalised."
    " $F$ is the common factor of their overlaps."
)
_ORTHONORMAL = (
    "$G_i$ is the determinant of the overlaps with $α ≥ i$. The orthonormal states are"
    " $z_i = ∑_α A_{i,α}u_α$, with $A_{i,α} = Ā_{i,α}(G_iG_{i+1})^{−1/2}$, and in turn"
    " $u_α = ∑_i Ã_{i,α}z_i$. The entries $A_{i,α}$ with $α < i$ and $Ã_{i,α}$ with $α > i$ vanish."
)
TITLES = {
    "q": "Matrix elements of $Q_0$",
    "reduced": "Reduced matrix elements of $Q$",
    "be2": "$B(E2)$ values",
    "x3": "Matrix elements of $X_3$",
    "x4": "Matrix elements of $X_4$",
    "coupling": "Coupling coefficients with ${tensor}$",
    "overlap": "Overlaps of the Bargmann–Moshinsky states",
    "basis": "The orthonormalised Bargmann–Moshinsky basis",
}
_IN_ASCII = {
    "q": "q = <{j}, L+k, M=L|Q_0|{i}, L, M=L>",
    "reduced": "<{j}, L+k||Q||{i}, L>",
    "be2": "B(E2; {i} L -> {j} L+k) = <{j}, L+k||Q||{i}, L>^2/(2L+1), in units where T(E2) = Q",
}


def letters(basis: Basis) -> tuple[str, str]:
    """The two labels, as mathematics."""
    i, j = (letter.replace("kappa", "κ").replace("'", "′") for letter in basis.letters)
    return i, j


def in_basis(basis: Basis) -> str:
    """What a title adds. The paper's own basis goes without saying."""
    return f", in {basis.authors}'s basis" if basis.reflected else ""


def definition(quantity: str, basis: Basis) -> str:
    """The definition of a quantity, on one line of ASCII."""
    return _IN_ASCII[quantity].format(i=basis.letters[0], j=basis.letters[1])


def _phase(basis: Basis) -> str:
    return f" The phase is the {basis.phase} one: {PHASES[basis.phase]}" if basis.phase else ""


def _with_states(basis: Basis, *texts: str) -> str:
    i, j = letters(basis)
    states = f"The states $|{i},L,M⟩$ of the SU(3) irrep $(λ,μ)${_STATES[basis.name]}"
    return " ".join([states + _phase(basis), *texts]).replace("<i>", i).replace("<j>", j)


def sentences(basis: Basis, *quantities: str) -> str:
    """The states, their signs, the operator, and what each quantity means."""
    zeros = [] if basis.rotated else [f"Elements with $|<i>−<j>| > {basis.stride}$ vanish."]
    text = _with_states(basis, _OPERATOR, *(_MEANINGS[name] for name in quantities), *zeros)
    return text.replace("<Q>", _CONJUGATE)


def of_couplings(basis: Basis, tensor: Pair) -> str:
    """The states, and what a coupling coefficient with this tensor means."""
    words = _SIMPLE if tensor in ROUTES else _WITH_COPIES
    return _with_states(basis, _COUPLING.format(tensor=written(tensor), **words)).replace("<Q>", "")


def note(quantity: str, basis: Basis, tensor: Pair | None = None) -> Paragraph:
    if tensor:
        notes = " $L_2$ is the rank, and $k = L′−L$. Coefficients that vanish are left out."
        return Paragraph(of_couplings(basis, tensor) + notes)
    if quantity == "overlap":
        return Paragraph(_UNNORMALISED)
    if quantity == "basis":
        text = f"{_UNNORMALISED} {_ORTHONORMAL}{_phase(basis)}"
        return Paragraph(text.replace("|i,L,L⟩", "z_i"))
    return Paragraph(
        sentences(basis, quantity) + " The formulas are for $λ ≥ μ$." * basis.reflected
    )


def document(
    quantity: str, basis: Basis, sections: dict[int, list[Passage]], tensor: Pair | None = None
) -> Document:
    passages: list[Passage] = [note(quantity, basis, tensor)]
    for mu, section in sections.items():
        passages += [Heading(f"$μ = {mu}$")] * (len(sections) > 1)
        passages += section or [Paragraph(f"For $μ = {mu}$ every such element vanishes.")]
    subject = TITLES[quantity].format(tensor=tensor and written(tensor))
    title = f"{subject} for $μ = {inputs.listing(sections)}${in_basis(basis)}"
    return Document(title, tuple(passages))
