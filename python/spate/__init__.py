"""Spate simulates dam breaks and floods on real terrain, and maps their hazard.

The keys, the messages and the results are those of the command line. See docs/python.md.
"""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from . import _engine
from ._errors import InputError, NumericalError, SpateWarning

# Loaded on first use, so that the command `spate` starts without NumPy, pandas and xarray.
_HOMES = {
    "Check": "_commands",
    "check": "_commands",
    "run": "_commands",
    "study": "_commands",
    "sweep": "_commands",
    "Progress": "_listener",
    "Result": "_results",
    "open": "_results",
    "Simulation": "_simulation",
    "Volume": "_simulation",
}
if TYPE_CHECKING:
    from ._commands import Check, check, run, study, sweep
    from ._listener import Progress
    from ._results import Result
    from ._results import open as open
    from ._simulation import Simulation, Volume
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'spate' has no attribute '{name}'")
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)

    def __dir__() -> list[str]:
        return [*globals(), *_HOMES]


__version__ = _engine.version()
# Without `open`, which would hide Python's own.
__all__ = [
    "Check",
    "InputError",
    "NumericalError",
    "Progress",
    "Result",
    "Simulation",
    "SpateWarning",
    "Volume",
    "check",
    "run",
    "study",
    "sweep",
]

if (_carried := Path(__file__).absolute().with_name("carried")).is_dir():
    _engine.use_carried_data(_carried)
