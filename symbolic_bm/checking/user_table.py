"""What has been read from a file, and what has been passed over."""

from symbolic_bm import bases, inputs
from symbolic_bm.checking.cells import Written, number, quoted
from symbolic_bm.errors import InputError
from symbolic_bm.labels import PHASES, QUANTITIES_OF_Q

CONVENTIONS = {"basis": tuple(bases.BY_NAME), "phase": PHASES, "quantity": QUANTITIES_OF_Q}
IRREP = ("lambda", "mu")


class UserTable:
    def __init__(self) -> None:
        self.line = 1
        """The one that is being read."""
        self.rows: list[tuple[int, ...]] = []
        """The line, λ, μ, L, i, j and k."""
        self.values: list[Written] = []
        self.restated: dict[tuple[int, Written], str] = {}
        """By row and entry, the heading of a column that gives the value again."""
        self.count = 0
        self.irrep: dict[str, int] = {}
        """What the title says, for the rows to come."""
        self.declared: dict[str, str] = {}
        self.titles: list[int] = []
        self.unread_lines: list[int] = []
        self.unread_columns: dict[str, None] = {}
        self.filled_lines: list[int] = []

    def add(self, own: dict[str, int], value: Written) -> None:
        for name, stated in self.irrep.items():
            if own.setdefault(name, stated) != stated:
                where = "".join(f", in line {line}" for line in self.titles[-1:])
                raise InputError(f"its {name} is {own[name]}, but the title says {stated}{where}")
        if "lambda" not in own or "mu" not in own:
            raise InputError(
                "there are no columns lambda and mu, and no title with one irrep, as (8,4)"
            )
        lam, mu, L = own["lambda"], own["mu"], own["L"]
        if not (0 <= lam <= inputs.MAX_LAMBDA and 0 <= mu <= inputs.MAX_MU_NUMBERS):
            inputs.checked_irrep(lam, mu)
        if "final L" in own and own.setdefault("k", own["final L"] - L) != own["final L"] - L:
            raise InputError("its k is not its final L less its L")
        self.rows.append((self.line, lam, mu, L, own["i"], own["j"], own["k"]))
        self.values.append(value)
        self.count += 1

    def restate(self, heading: str, cell: str) -> None:
        self.restated.setdefault((len(self.rows) - 1, number(cell)), heading)

    def declare(self, name: str, value: str) -> None:
        if value not in CONVENTIONS[name]:
            choices = " ".join(CONVENTIONS[name])
            raise InputError(f"the {name} {quoted(value)} is not one of: {choices}")
        if (earlier := self.declared.setdefault(name, value)) != value:
            raise InputError(f"the {name} changes from {earlier} to {value}: check one at a time")
