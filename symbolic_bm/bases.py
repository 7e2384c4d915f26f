"""The orthonormal bases: which states each has, what it calls them, and how λ is reflected.

Vergados's basis is Bargmann and Moshinsky's with −λ − μ − 3 for λ, and with K = μ − 2α as the
label. Draayer's is Vergados's up to L = λ + 1, and a rotation of it above.
"""

from dataclasses import dataclass, replace
from typing import Any, Literal

from symbolic_bm import labels
from symbolic_bm.labels import Parity, Phase
from symbolic_bm.tensors import Coupling, final_irrep, step_of

BasisName = Literal["bm", "vergados", "draayer"]


@dataclass(frozen=True)
class Basis:
    """One orthonormal basis of every irrep, with its labels and its signs."""

    name: BasisName
    authors: str
    letters: tuple[str, str]
    """The letters for the label of the initial state, and for that of the final one."""
    phase: Phase | None = None
    reflected: bool = False
    """Whether −λ − μ − 3 takes the place of λ, as in Vergados's and Draayer's bases."""
    rotated: bool = False
    """Whether the states above L = λ + 1 are mixtures of Vergados's, as Draayer's are."""

    @property
    def tridiagonal(self) -> "Basis":
        """The basis that has the closed forms: Vergados's for Draayer's, and else this one."""
        return VERGADOS if self.rotated else self

    @property
    def stride(self) -> int:
        """The difference between two neighbouring labels: 2 for K, and 1 for α or κ."""
        return 2 if self.reflected and not self.rotated else 1

    def oriented(self, lam: int, mu: int) -> tuple[int, int, int]:
        """The λ and μ that are computed for (λ, μ), and the sign that this puts on Q."""
        return (mu, lam, -1) if self.reflected and lam < mu else (lam, mu, 1)

    def reflected_lambda(self, lam: Any, mu: Any) -> Any:
        """The λ that the formulas are evaluated at: −λ − μ − 3 in a reflected basis."""
        return -lam - mu - 3 if self.reflected else lam

    def acting(self, coupling: Coupling | None) -> Coupling | None:
        """The coupling between the irreps that `reflected_lambda` gives."""
        return coupling.reflected if coupling and self.reflected else coupling

    def reflected_parity(self, mu: int, parity: Parity) -> Parity:
        """The parity that the formulas are taken for, where λ − L has the given one."""
        return labels.shifted_parity(parity, mu * self.reflected)

    def reach(self, mu: int, K: int, parity: Parity) -> int:
        """The largest L − λ of the band K: at this parity it exists for K ≤ L ≤ λ + reach."""
        beta = labels.beta_of(mu, self.reflected_parity(mu, parity))
        return mu - K + beta if self.reflected else K - beta

    def alpha(self, mu: int, label: int) -> int:
        """The α of the state with this label, in a tridiagonal basis."""
        return (mu - label) // 2 if self.reflected else label

    def band(self, mu: int, label: int) -> int:
        """The K = μ − 2α of the state with this label, in a tridiagonal basis."""
        return mu - 2 * self.alpha(mu, label)

    def general_labels(self, mu: int, parity: Parity) -> range:
        """The labels of the states where none is missing, which is for μ ≤ L ≤ λ + 1."""
        return self.labels(2 * mu + labels.PARITIES.index(parity), mu, 2 * mu)

    def labels(self, lam: int, mu: int, L: int) -> range:
        """The labels of the states at this L, in ascending order."""
        if not self.reflected:
            return labels.alphas(lam, mu, L)
        lam, mu, _ = self.oriented(lam, mu)
        bands = range(mu % 2 or 2 * ((lam - L) % 2), min(mu, L, lam + mu + 1 - L) + 1, 2)
        return range(1, len(bands) + 1) if self.rotated else bands

    def is_banded(
        self, lam: int, mu: int, L: int, k: int, coupling: Coupling | None = None
    ) -> bool:
        """Whether the block from L to L + k joins neighbouring bands only."""
        if not self.rotated:
            return True
        return max(lam, mu) + 1 >= L and max(final_irrep(lam, mu, coupling)) + 1 >= L + k

    def may_join(self, lam: int, mu: int, L: int, i: int, j: int, k: int) -> bool:
        """Whether Q may have an element from (i, L) to (j, L + k). Both states must exist."""
        if not self.rotated:
            return abs(i - j) <= self.stride
        bands = (VERGADOS.labels(lam, mu, L)[i - 1], VERGADOS.labels(lam, mu, L + k)[j - 1])
        return not self.is_banded(lam, mu, L, k) or VERGADOS.may_join(lam, mu, L, *bands, k)

    def state_sign(self, label: int, present: range) -> int:
        """The sign of A_αα, the coefficient of u_α in the state α, among the labels present."""
        return -1 if self.phase == "published" and label != present[-1] else 1

    def reflection_sign(self, K_step: int, k: int, coupling: Coupling | None = None) -> int:
        """The sign that reflecting λ puts on the element from (K, L) to (K + K_step, L + k)."""
        if not self.reflected:
            return 1
        bands_crossed = (K_step - step_of(coupling)[1]) // 2
        sign = coupling.sign_of_reflection if coupling else -1
        return -sign if (k + bands_crossed) % 2 else sign

    def element_sign(
        self, i: int, initial: range, j: int, final: range, k: int, coupling: Coupling | None = None
    ) -> int:
        """The sign that takes an element from the formula of the positive phase to this basis.

        `initial` and `final` are the labels that exist at L and at L + k.
        """
        if self.reflected:
            return self.reflection_sign(j - i, k, coupling)
        return self.state_sign(i, initial) * self.state_sign(j, final)


PUBLISHED = Basis("bm", "Bargmann–Moshinsky", ("i", "j"), "published")
POSITIVE = replace(PUBLISHED, phase="positive")
VERGADOS = Basis("vergados", "Vergados", ("K", "K'"), reflected=True)
DRAAYER = Basis("draayer", "Draayer", ("kappa", "kappa'"), reflected=True, rotated=True)

BY_NAME = {basis.name: basis for basis in (PUBLISHED, VERGADOS, DRAAYER)}
BY_PHASE: dict[Phase, Basis] = {"published": PUBLISHED, "positive": POSITIVE}
EVERY = (PUBLISHED, POSITIVE, VERGADOS, DRAAYER)
