"""The arguments that several commands share, checked before anything heavy is imported."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from symbolic_bm import bases, inputs, labels
from symbolic_bm.errors import InputError
from symbolic_bm.latex.page import DEFAULT_WIDTH, Page, points
from symbolic_bm.tensors import Pair

Command = TypeVar("Command", bound=Callable[..., Any])

# Lets a negative label through to its own check, instead of calling it an unknown option.
TAKES_NUMBERS = {"ignore_unknown_options": True}


class Integer(click.ParamType):  # type: ignore[type-arg,unused-ignore]
    name = "integer"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        if not re.fullmatch(r"[-+]?\d+", str(value)):
            unknown_option = re.match("--?[a-zA-Z]", value)
            self.fail(
                f"{value} is not {'an option' if unknown_option else 'an integer'}", param, ctx
            )
        if len(str(value)) > 30:
            self.fail("it has over 30 digits", param, ctx)
        return int(value)


def mu_values(text: str, highest: int, purpose: str) -> list[int]:
    mus: set[int] = set()
    for part in text.split(","):
        match = re.fullmatch(r"\s*(-?\d{1,99})\s*(?:(?:\.\.|-)\s*(\d{1,99})\s*)?", part)
        if not match:
            raise InputError(f"--mu takes whole numbers, as in 3, 0..8, 0-8 or 0,2,4, not {text!r}")
        first, last = (
            inputs.bounded("mu", int(end), 0, highest, purpose)
            for end in (match[1], match[2] or match[1])
        )
        if last < first:
            raise InputError(f"the range {part.strip()} is empty: it must run upwards")
        mus.update(range(first, last + 1))
    return sorted(mus)


def mu(highest: int, purpose: str, otherwise: str = "") -> Callable[[Command], Command]:
    """The option --mu. It is required, unless `otherwise` says what happens without it."""
    return click.option(
        "--mu",
        "mus",
        metavar="M",
        callback=lambda _, __, text: None if text is None else mu_values(text, highest, purpose),
        help=f"3, 0..8, 0-8 or 0,2,4; at most {highest}. {otherwise}".strip(),
        required=not otherwise,
    )


def choice(
    name: str, values: tuple[str, ...], help: str | None = None
) -> Callable[[Command], Command]:
    """An option that takes one of these values. The first is its default."""
    return click.option(name, type=click.Choice(values), default=values[0], help=help)


def path(*names: str, metavar: str, **details: Any) -> Callable[[Command], Command]:
    """An option that takes a path to write to: a folder if `metavar` is DIR, and else a file."""

    def checked(
        context: click.Context, parameter: click.Parameter, text: str | None
    ) -> Path | None:
        if text == "":
            raise InputError("the output path is empty")
        if metavar == "DIR" and text == "-":
            raise InputError("this command writes to a folder, not to standard output")
        if metavar != "DIR" and text and text.endswith(("/", "/.", os.sep)):
            raise InputError(f"cannot write {text}: it names a folder, and a file is needed")
        return None if text is None else Path(text)

    kind = click.Path(readable=False)  # for shell completion
    return click.option(*names, type=kind, metavar=metavar, callback=checked, **details)


def output(command: Command) -> Command:
    return path("-o", "--output", metavar="PATH", help="Write to this file.")(command)


def phase(command: Command) -> Command:
    text = "The signs of the states, in the basis bm.  [default: published]"
    return click.option("--phase", type=click.Choice(labels.PHASES), help=text)(command)


def basis(command: Command) -> Command:
    return choice("--basis", tuple(bases.BY_NAME), "Its labels are alpha, K or kappa.")(command)


class TwoIntegers(click.ParamType):  # type: ignore[type-arg,unused-ignore]
    name = "A,B"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Pair:
        match = re.fullmatch(r"[( ]*([-+]?\d{1,30}) *, *([-+]?\d{1,30})[ )]*", value)
        if not match:
            examples = "2,0 or 4,2" if param and param.name == "tensor" else "1,0 or -1,1"
            self.fail(f"{value} is not two integers, such as {examples}", param, ctx)
        return int(match[1]), int(match[2])


def tensor(command: Command) -> Command:
    text = "Coupling coefficients with this irrep, such as 2,0, in the place of Q."
    return click.option("--tensor", type=TwoIntegers(), help=text)(command)


def coupling(command: Command) -> Command:
    step = click.option("--step", type=TwoIntegers(), help="Only this change in lambda and mu.")
    rank = click.option("--rank", type=Integer(), help="Only this L of the tensor.")
    kappa = click.option("--kappa", type=Integer(), help="Only this state of the tensor's L.")
    rho = click.option("--rho", type=Integer(), help="Only this copy of a final irrep.")
    return tensor(step(rank(kappa(rho(command)))))


def coupling_labels(given: dict[str, Any]) -> dict[str, Any]:
    """Take the options of `coupling` out of those given. The result is empty without --tensor."""
    taken = {name: given.pop(name) for name in ("tensor", "step", "rank", "kappa", "rho")}
    tensor = taken["tensor"]
    source = click.get_current_context().get_parameter_source("quantity")
    if tensor and source is not click.core.ParameterSource.DEFAULT:
        raise InputError(
            "--quantity has no meaning with --tensor, which gives coupling coefficients"
        )
    for name, value in taken.items():
        if not tensor and value is not None:
            raise InputError(f"--{name} needs --tensor")
    return taken if tensor else {}


def irrep(command: Command) -> Command:
    return click.argument("lam", type=Integer())(click.argument("mu", type=Integer())(command))


def latex(command: Command) -> Command:
    for option in (
        click.option(
            "--label-prefix",
            metavar="P",
            help="LaTeX: what labels start with.  [default: the basis]",
        ),
        click.option("--standalone", is_flag=True, help="LaTeX: a whole document."),
        click.option("--eqnarray", is_flag=True, help="LaTeX: eqnarray, without amsmath."),
        click.option(
            "--font-size",
            type=click.Choice(["10", "11", "12"]),
            help="LaTeX: in pt.  [default: 10]",
        ),
        click.option(
            "--width", metavar="W", help=f"LaTeX: in pt, mm, cm or in.  [default: {DEFAULT_WIDTH}]"
        ),
    ):
        command = option(command)
    return command


def page(
    format: str,
    width: str | None,
    font_size: str | None,
    eqnarray: bool,
    standalone: bool,
    label_prefix: str | None,
) -> Page | None:
    """The page that the LaTeX options describe, or None if the format is not LaTeX."""
    if format == "latex":
        size = points(DEFAULT_WIDTH if width is None else width)
        return Page(size, int(font_size or 10), eqnarray, standalone, label_prefix)
    if width is not None or font_size or eqnarray or standalone or label_prefix is not None:
        raise InputError(
            "--width, --font-size, --eqnarray, --standalone and --label-prefix need --format latex"
        )
    return None
