"""The errors that are raised on purpose. Any other is a bug, and shows as one."""


class InputError(ValueError):
    """What was asked for does not exist, is past a limit, or cannot be read or written."""


class MissingPackageError(ModuleNotFoundError):
    """An optional package is needed."""


class CompilerError(RuntimeError):
    """A C compiler is needed, and is missing or does not work."""


class CheckError(ArithmeticError):
    """Something that the derivation relies on does not hold."""


class WorkerError(RuntimeError):
    """A worker process ended in the middle of a job, as when the system runs out of memory."""

    def __init__(self, exit_code: int) -> None:
        super().__init__(f"a worker ended with exit code {exit_code}")
        self.exit_code = exit_code
        """As multiprocessing gives it: −n stands for the signal n."""
