"""What Spate raises. Each has the command line's message."""


class InputError(ValueError):
    """The scenario, an input or an option is wrong. The message gives the place, the cause and the mend."""

    __module__ = "spate"


class NumericalError(RuntimeError):
    """The simulation broke down. The message gives the time and the place; the results up to then can be read."""

    __module__ = "spate"


class SpateWarning(UserWarning):
    """An input or a result is doubtful."""

    __module__ = "spate"
