"""The Jinja templates that hold the text around the formulas."""

from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from symbolic_bm.files import BANNER

# Inside the package once installed, and beside it in a checkout.
_FOLDERS = (Path(__file__).parent / "templates", Path(__file__).parent.parent / "templates")


@cache
def _environment() -> jinja2.Environment:
    # Braces belong to TeX, C and Wolfram Language, so the tags use angle brackets.
    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDERS),
        undefined=jinja2.StrictUndefined,
        variable_start_string="<<",
        variable_end_string=">>",
        block_start_string="<%",
        block_end_string="%>",
        comment_start_string="<#",
        comment_end_string="#>",
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )


def render(template: str, **context: Any) -> str:
    return _environment().get_template(f"{template}.j2").render(banner=BANNER, **context)
