"""The generated Python evaluator as a module, without a file."""

import re
import threading
from types import FunctionType, ModuleType

from symbolic_bm import inputs
from symbolic_bm.bases import Basis
from symbolic_bm.codegen import compiled
from symbolic_bm.codegen.evaluator import render
from symbolic_bm.codegen.languages import Request
from symbolic_bm.errors import InputError

# Pickle insists on finding the very same function again, so a module is made once and kept.
_MODULES: dict[str, ModuleType] = {}
_MAKING = threading.Lock()


def module(basis: Basis, mus: tuple[int, ...] | None = None, in_c: bool = False) -> ModuleType:
    address = "_".join([basis.name, basis.phase or "", *map(str, mus or ())])
    address += "_compiled" * in_c
    with _MAKING:
        if address not in _MODULES:
            ((name, source),) = render(Request("python", basis, mus)).items()
            made = ModuleType(name.removesuffix(".py"))
            exec(compile(source, f"<{name}>", "exec"), vars(made))
            vars(made).update(compiled.replacements(basis) if in_c else {})
            for function in (getattr(made, public) for public in made.__all__):
                if isinstance(function, FunctionType):
                    function.__module__ = __name__
                    function.__qualname__ = f"{address}.{function.__name__}"
            _MODULES[address] = made
    return _MODULES[address]


def __getattr__(address: str) -> ModuleType:
    """Where another process finds a pickled function."""
    if not re.fullmatch(r"[a-z]+_[a-z]*(_\d+)*(_compiled)?", address):
        raise AttributeError(address)
    name, phase, *mus = address.removesuffix("_compiled").split("_")
    try:
        basis = inputs.checked_basis(name, phase or None)
    except InputError:
        raise AttributeError(address) from None
    return module(basis, tuple(map(int, mus)) or None, address.endswith("_compiled"))
