"""The errors that microsink raises on purpose, each with its exit status."""


class MicrosinkError(Exception):
    """A failure that has been explained in the user's terms."""

    exit_status = 1


class CaseError(MicrosinkError, ValueError):
    """Bad input. The message names the file, the key and the cause, one fault a line."""

    exit_status = 2


class NotApplicableError(CaseError):
    """A model cannot describe this case. The message says why."""


class ConvergenceError(MicrosinkError, RuntimeError):
    """A solve gave no trustworthy result. The message says what stalled."""


class InfeasibleError(MicrosinkError):
    """No design within the bounds meets the limits. The message says how near one came."""


class OutputError(MicrosinkError):
    """Results could not be written. Whatever was there before is unchanged."""
