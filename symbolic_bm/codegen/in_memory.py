"""The generated Python evaluator as a module, without a file."""

import re
from functools import lru_cache
from types import FunctionType, ModuleType
from weakref import WeakValueDictionary

from symbolic_bm import inputs, locks
from symbolic_bm.bases import Basis
from symbolic_bm.codegen import compiled
from symbolic_bm.codegen.evaluator import render
from symbolic_bm.codegen.languages import Request
from symbolic_bm.errors import InputError


class EvaluatorModule(ModuleType):
    """A module that can be pickled: another process makes its own from the same address."""

    _address: str

    def __reduce__(self) -> tuple[object, tuple[str]]:
        return _at_address, (self._address,)


# Pickle insists on finding the very same function again, so a module stays while it is in use.
_IN_USE: WeakValueDictionary[str, EvaluatorModule] = WeakValueDictionary()


def _made(address: str, request: Request, in_c: bool) -> EvaluatorModule:
    ((name, source),) = render(request).items()
    made = EvaluatorModule(name.removesuffix(".py"))
    exec(compile(source, f"<{name}>", "exec"), vars(made))
    # Its functions hold its globals, and so through `_module` they keep it in use.
    vars(made).update(_address=address, _module=made)
    vars(made).update(compiled.replacements(request.basis) if in_c else {})
    for function in (getattr(made, public) for public in made.__all__):
        if isinstance(function, FunctionType):
            function.__module__ = __name__
            function.__qualname__ = f"{address}.{function.__name__}"
    return made


@lru_cache(maxsize=256)
def module(basis: Basis, mus: tuple[int, ...] | None = None, in_c: bool = False) -> ModuleType:
    """The evaluator of a basis, for these μ or for all. With `in_c`, it runs the generated C."""
    address = "_".join([basis.name, basis.phase or "", *map(str, mus or ())])
    address += "_compiled" * in_c
    with locks.BUILDING:
        found = _IN_USE.get(address) or _made(address, Request("python", basis, mus), in_c)
        _IN_USE[address] = found
    return found


def _at_address(address: str) -> ModuleType:
    """The evaluator that a pickle names by this address."""
    if not re.fullmatch(r"[a-z]+_[a-z]*(_\d+)*(_compiled)?", address):
        raise AttributeError(address)
    name, phase, *mus = address.removesuffix("_compiled").split("_")
    try:
        basis = inputs.checked_basis(name, phase or None)
    except InputError:
        raise AttributeError(address) from None
    return module(basis, tuple(map(int, mus)) or None, address.endswith("_compiled"))


__getattr__ = _at_address  # a pickled function is named as an attribute of this module
