"""The page that the LaTeX must fit."""

import re
from dataclasses import dataclass

from symbolic_bm.errors import InputError

_POINTS = {"pt": 1.0, "mm": 72.27 / 25.4, "cm": 72.27 / 2.54, "in": 72.27}
_NARROWEST, _WIDEST = 100, 5000
DEFAULT_WIDTH = "345pt"


def points(width: str) -> float:
    """A width such as '246pt' or '8.6cm', in points."""
    if not isinstance(width, str):
        raise TypeError(f"width must be a string such as '246pt', not {width!r}")
    match = re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)\s*(pt|mm|cm|in)\s*", width)
    if not match:
        raise InputError(f"width must be a number and pt, mm, cm or in, as in 246pt, not {width!r}")
    size = float(match[1]) * _POINTS[match[2]]
    if size < _NARROWEST:
        raise InputError(f"width {width} is too small for any layout: the least is {_NARROWEST}pt")
    if size > _WIDEST:
        raise InputError(f"width {width} is too large: the most is {_WIDEST}pt")
    return size


@dataclass(frozen=True)
class Page:
    """The width in points, and the other choices that the LaTeX depends on."""

    width: float = points(DEFAULT_WIDTH)
    font_size: int = 10
    eqnarray: bool = False
    standalone: bool = False
    label_prefix: str | None = None
    """What the labels start with, in place of the name of the basis."""

    def __post_init__(self) -> None:
        prefix = self.label_prefix
        if prefix is not None and not isinstance(prefix, str):
            raise TypeError(f"label_prefix must be a string, not {prefix!r}")
        if prefix is not None and not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9:._-]{0,59}", prefix):
            raise InputError(
                "a label prefix has up to 60 letters, digits and : . _ -, and starts with a"
                f" letter or digit, unlike {prefix!a}"
            )

    def label(self, name: str) -> str:
        """The label of an equation, with this page's prefix."""
        own, rest = name.split(":", 1)
        return f"{(self.label_prefix or own).removesuffix(':')}:{rest}"
