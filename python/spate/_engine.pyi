"""What python/engine.cpp holds."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._listener import Listener

class Progress:
    time: float
    end_time: float
    steps: int
    volume_error: float

class Budget:
    initial: float
    final: float
    inflow: float
    outflow: float
    relative_error: float

class FieldName:
    name: str
    description: str
    unit: str

class Options:
    scenario: Path
    scenario_text: str | None
    settings: list[str]
    out: Path
    overwrite: bool
    resume: bool
    backend: str
    threads: int
    device: int
    max_wall_seconds: float

class RasterHeader:
    columns: int
    rows: int
    placement: list[float]
    crs: str
    description: str
    unit: str
    nodata: float | None
    scale: float
    offset: float
    attributes: dict[str, str]

class Simulation:
    def __init__(self, options: Options, listener: Listener, /) -> None: ...
    def advance(self, time: float, steps: int | None, listener: Listener) -> None: ...
    def progress(self) -> Progress: ...
    def volume(self) -> Budget: ...
    def inflows(self) -> list[float]: ...
    def set_inflow(self, index: int, discharge: float, /) -> None: ...
    def fields(self) -> list[FieldName]: ...
    def read(self, name: str, /) -> tuple[NDArray[np.float64], RasterHeader]: ...

def version() -> str: ...
def use_carried_data(folder: Path, /) -> None: ...
def release_threads() -> None: ...
def parse_wall_time(text: str, /) -> float: ...
def run(command: str, options: Options, variations: list[str], member: int | None, listener: Listener) -> None: ...
def check(options: Options, listener: Listener, /) -> list[str]: ...
def main(arguments: Sequence[str], /) -> int: ...
def read_summary(folder: Path, /) -> str: ...
def read_header(path: Path, /) -> RasterHeader: ...
def header_of_dem(options: Options, /) -> RasterHeader | None: ...
def read_map(path: Path, row: int, column: int, rows: int, columns: int, /) -> NDArray[np.float64]: ...
def write_raster(path: Path, key: str, header: RasterHeader, bands: NDArray[Any], /) -> None: ...
