"""What has been read from a file, and what has been passed over."""

from symbolic_bm import bases, inputs, labels
from symbolic_bm.checking.cells import Written, number, quoted
from symbolic_bm.errors import InputError
from symbolic_bm.labels import PHASES, QUANTITIES_OF_Q

CONVENTIONS = {"basis": tuple(bases.BY_NAME), "phase": PHASES, "quantity": QUANTITIES_OF_Q}
IRREP = ("lambda", "mu")
ONLY_STATE = -(10**9)
"""The label of a state that the table does not label, being the only one at its L."""


def _require_one_state(lam: int, mu: int, L: int) -> None:
    if (count := len(labels.alphas(lam, mu, L))) > 1:
        raise InputError(
            f"({lam},{mu}) has {count} states with L = {L}, so the table needs columns that label"
            " them: i and j, K and K', or kappa and kappa'"
        )


class UserTable:
    """The rows of a file, and its other lines by their numbers. A reader fills it in."""

    def __init__(self) -> None:
        self.line = 1
        """The number of the line that is being read."""
        self.rows: list[tuple[int, ...]] = []
        """Each row has its line, λ, μ, L, i, j and k."""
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
        """The rows that take a blank label from the row above."""
        self.error_lines: list[int] = []
        """The rows that have a spreadsheet's error in the place of a label or an exact entry."""

    def add(self, own: dict[str, int], value: Written) -> None:
        """Add a row with these labels. The title supplies the irrep if they do not."""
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
        if "i" not in own:
            _require_one_state(lam, mu, L)
            _require_one_state(lam, mu, L + own["k"])
            own["i"] = own["j"] = ONLY_STATE
        self.rows.append((self.line, lam, mu, L, own["i"], own["j"], own["k"]))
        self.values.append(value)
        self.count += 1

    def restate(self, heading: str, cell: str) -> None:
        """Add a second form of the last row's value, such as its exact entry."""
        self.restated.setdefault((len(self.rows) - 1, number(cell)), heading)

    def declare(self, name: str, value: str) -> None:
        """Record the basis, phase or quantity that the file states. It may state only one."""
        if value not in CONVENTIONS[name]:
            choices = " ".join(CONVENTIONS[name])
            raise InputError(f"the {name} {quoted(value)} is not one of: {choices}")
        if (earlier := self.declared.setdefault(name, value)) != value:
            raise InputError(f"the {name} changes from {earlier} to {value}: check one at a time")
