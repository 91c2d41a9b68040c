"""The exceptions and the warning. Tracebacks show them under their public names."""

from collections.abc import Iterable


class Error(Exception):
    """The base of fleetsup's exceptions."""

    __module__ = "fleetsup"


class InputError(Error, ValueError):
    """A file, a model or an argument is at fault, or a file cannot be written."""

    __module__ = "fleetsup"


class LimitError(Error):
    """A limit on states, memory or time was reached. This says nothing against the model."""

    __module__ = "fleetsup"


class ForbiddenError(Error):
    """A `ClosedLoop` or a `Stepper` was told of an event that it does not allow."""

    __module__ = "fleetsup"


class SynthesisError(Error):
    """Synthesis gave a negative answer.

    `witness` is a shortest list of agents' events that shows why, if there is one, and
    `specs` names the specifications concerned.
    """

    __module__ = "fleetsup"

    def __init__(
        self, message: str, witness: list[str] | None = None, specs: Iterable[str] = ()
    ) -> None:
        super().__init__(message)
        self.witness = witness
        self.specs = list(specs)

    def __str__(self) -> str:
        message, trace = super().__str__(), " ".join(self.witness or [])
        return message if trace in message else f"{message}\n  witness: {trace}"


class NoSupervisorError(SynthesisError):
    """No supervisor exists."""

    __module__ = "fleetsup"


class RefusedError(SynthesisError):
    """The rules given are wrong, or a condition of the method fails and another may do."""

    __module__ = "fleetsup"


class ModelWarning(UserWarning):
    """Something was assumed or left out in reading a file, or lost in writing one."""

    __module__ = "fleetsup"
