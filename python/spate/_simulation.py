"""A flood that is stepped from Python."""

import datetime as dt
import operator
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import xarray as xr

from . import _engine, _grids
from ._errors import InputError
from ._inputs import InputFolder
from ._listener import Listener, Progress, progress_of
from ._scenario import Scenario, Settings, Translator, set_device, whole_number
from ._turns import in_engine, own_turn


@dataclass(frozen=True)
class Volume:
    """The water balance since t = 0, in m3."""

    initial: float
    stored: float
    inflow: float
    outflow: float
    relative_error: float


class Simulation:
    """A scenario at t = 0, to be stepped, read and steered. It writes no results. The keywords are those of `run`."""

    warnings: list[str]

    def __init__(
        self,
        scenario: Scenario,
        *,
        set: Settings = None,
        backend: str = "auto",
        threads: int | None = None,
        device: int | None = None,
    ) -> None:
        self._lock = threading.RLock()
        self._flood: _engine.Simulation | None = None
        self._inputs: tempfile.TemporaryDirectory[str] | None = None  # the engine may read them at any step
        listener = Listener()
        self.warnings = listener.warnings
        try:
            self._inputs = tempfile.TemporaryDirectory(prefix="spate-")
            with own_turn():
                options = Translator(scenario, set, InputFolder(Path(self._inputs.name))).options()
                set_device(options, backend, threads, device)
                self._flood = _engine.Simulation(options, listener)
        except BaseException:
            self.close()
            raise

    @contextmanager
    def _held(self) -> Iterator[_engine.Simulation]:
        with self._lock, in_engine():
            if self._flood is None:
                raise InputError("Simulation: it has been closed. Make a new one.")
            yield self._flood

    def step(self, count: int = 1) -> Progress:
        """Takes steps of the length that the flow allows, but none past the scenario's end."""
        with self._held() as flood:
            flood.advance(0, whole_number("count", count, 0, 1), Listener())
            return self.progress

    def advance_to(self, time: float | dt.timedelta) -> Progress:
        """Steps to exactly this time, in seconds, or to the scenario's end if that comes first.

        After Ctrl-C it stands between two steps, and can go on. After a `NumericalError`, `read` gives the last
        sound state.
        """
        seconds = time.total_seconds() if isinstance(time, dt.timedelta) else float(time)
        with self._held() as flood:
            if seconds < self.time:
                raise InputError(f"Simulation::advance_to: it is already at {self.time:g} s, after {seconds:g} s.")
            flood.advance(seconds, None, Listener())
            return self.progress

    @property
    def progress(self) -> Progress:
        with self._held() as flood:
            return progress_of(flood.progress())

    @property
    def time(self) -> float:
        return self.progress.time

    @property
    def end_time(self) -> float:
        return self.progress.end_time

    @property
    def volume(self) -> Volume:
        with self._held() as flood:
            budget = flood.volume()
        return Volume(budget.initial, budget.final, budget.inflow, budget.outflow, budget.relative_error)

    @property
    def fields(self) -> dict[str, str]:
        """The unit of each field that can be read."""
        with self._held() as flood:
            return {field.name: field.unit for field in flood.fields()}

    def read(self, name: str) -> xr.DataArray:
        """A copy of "bed", "depth", "discharge_x", "discharge_y", or one of the scenario's maps so far."""
        with self._held() as flood:
            values, header = flood.read(name)
            (field,) = (field for field in flood.fields() if field.name == name)
            coordinates = _grids.coordinates_of(header.placement, header.rows, header.columns, header.crs)
            coordinates["time"] = xr.Variable((), self.time, {"units": "s"})
        attributes = {"long_name": field.description, "units": field.unit}
        array = xr.DataArray(values, coordinates, ("y", "x"), name, attributes)
        array.encoding["grid_mapping"] = _grids.GRID_MAPPING
        return array

    @property
    def inflows(self) -> tuple[float, ...]:
        """The present discharge of each [[inflow]], in m3/s."""
        with self._held() as flood:
            return tuple(flood.inflows())

    def set_inflow(self, index: int, discharge: float) -> None:
        """From now on, the [[inflow]] at this place, counted from 0, brings this many m3/s in place of its series."""
        with self._held() as flood:
            flood.set_inflow(operator.index(index), float(discharge))

    def close(self) -> None:
        """Gives its memory and its temporary files back at once."""
        with self._lock:
            self._flood = None
            if self._inputs:
                self._inputs.cleanup()

    def __del__(self) -> None:
        if hasattr(self, "_inputs"):
            self.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Simulation at t = {self.time:g} of {self.end_time:g} s>" if self._flood else "<Simulation, closed>"
