"""The errors that are raised on purpose. Any other is a bug, and shows as one."""


class InputError(ValueError):
    """What was asked for does not exist, is past a limit, or cannot be read or written."""


class MissingPackageError(ModuleNotFoundError):
    """An optional package is needed."""


class CompilerError(RuntimeError):
    """A C compiler is needed, and is missing or does not work."""


class CheckError(ArithmeticError):
    """Something that the derivation relies on does not hold."""
