"""What the package raises and warns of."""

from ._result import Result


class InputError(ValueError):
    """The engine refused a task, a setting or a schedule. The message names place and cause.

    `result` is there if the solve itself succeeded, as when only a file could not be written.
    """

    def __init__(self, message: str, result: Result | None = None) -> None:
        super().__init__(message)
        self.result = result


class InputWarning(UserWarning):
    """The engine made a guess, or left something out."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a solve. `result` is the best so far, or None if it had not begun."""

    def __init__(self, result: Result | None) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return "the best schedule so far is this exception's `result`" if self.result else ""
