"""One family of errors. Each message is written for the user and names the cause."""


class LargesseError(Exception):
    """Base of every error that Largesse raises on purpose."""


class ReadError(LargesseError):
    """A file could not be understood."""


class NetworkError(LargesseError):
    """The model cannot be applied to this network."""


class ParameterError(LargesseError):
    """An argument or a setting is outside its range."""


class InfeasibleError(LargesseError):
    """No allocation meets the constraints."""


class LimitError(LargesseError):
    """A request exceeds one of the configured limits."""


class SolverError(LargesseError):
    """A numerical method did not reach the accuracy it promises."""
