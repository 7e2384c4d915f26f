"""What has been read from a file, and what has been passed over."""

from collections import defaultdict

from symbolic_bm import bases, inputs
from symbolic_bm.checking.cells import Written, quoted
from symbolic_bm.errors import InputError
from symbolic_bm.labels import PHASES, QUANTITIES_OF_Q

CONVENTIONS = {"basis": tuple(bases.BY_NAME), "phase": PHASES, "quantity": QUANTITIES_OF_Q}
IRREP = ("lambda", "mu")


class UserTable:
    def __init__(self) -> None:
        self.columns: dict[str, list[tuple[tuple[int, ...], Written]]] = defaultdict(list)
        """Each value with its row. "value" comes first; the others say it again, exactly."""
        self.count = 0
        self.irrep: dict[str, int] = {}
        """What the title says, for the rows to come."""
        self.declared: dict[str, str] = {}
        self.titles: list[int] = []
        self.unread_lines: list[int] = []
        self.unread_columns: dict[str, None] = {}
        self.filled_lines: list[int] = []

    def row(self, line: int, own: dict[str, int]) -> tuple[int, ...]:
        """The line, λ, μ, L, i, j and k."""
        for name, stated in self.irrep.items():
            if own.setdefault(name, stated) != stated:
                raise InputError(f"its {name} is {own[name]}, but the title says {stated}")
        if "lambda" not in own or "mu" not in own:
            raise InputError(
                "there are no columns lambda and mu, and no title with one irrep, as (8,4)"
            )
        lam, mu, L = own["lambda"], own["mu"], own["L"]
        if not (0 <= lam <= inputs.MAX_LAMBDA and 0 <= mu <= inputs.MAX_MU_NUMBERS):
            inputs.checked_irrep(lam, mu)
        if "final L" in own and own.setdefault("k", own["final L"] - L) != own["final L"] - L:
            raise InputError("its k is not its final L less its L")
        return line, lam, mu, L, own["i"], own["j"], own["k"]

    def declare(self, name: str, value: str) -> None:
        if value not in CONVENTIONS[name]:
            choices = " ".join(CONVENTIONS[name])
            raise InputError(f"the {name} {quoted(value)} is not one of: {choices}")
        if (earlier := self.declared.setdefault(name, value)) != value:
            raise InputError(f"the {name} changes from {earlier} to {value}: check one at a time")
