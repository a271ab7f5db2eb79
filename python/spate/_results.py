"""A folder of results."""

import base64
import html
import io
import json
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, Generic, TypeVar

import pandas as pd
import xarray as xr

from . import _engine
from ._errors import InputError
from ._listener import warn
from ._scenario import PathLike
from ._stored import StoredFile, read_map, read_snapshots, read_table
from ._turns import in_engine

Item = TypeVar("Item")


class Shelf(Mapping[str, Item], Generic[Item]):
    """Files by their names, each read when it is asked for."""

    def __init__(self, kind: str, files: dict[str, Path], read: Callable[[StoredFile], Item]) -> None:
        self._kind, self._read = kind, read
        self._files = {name: StoredFile(path) for name, path in sorted(files.items())}

    def __getitem__(self, name: str) -> Item:
        if name not in self._files:
            raise KeyError(f"these results have no {self._kind} '{name}'. They have: {', '.join(self) or 'none'}.")
        return self._read(self._files[name])

    def __contains__(self, name: object) -> bool:
        return name in self._files

    def __iter__(self) -> Iterator[str]:
        return iter(self._files)

    def __len__(self) -> int:
        return len(self._files)

    def __repr__(self) -> str:
        return f"<{self._kind}s: {', '.join(self)}>"


def _by_stem(folder: Path, suffix: str) -> dict[str, Path]:
    return {path.stem: path for path in folder.glob(f"*{suffix}") if "." not in path.stem}


def _read_run(summary: StoredFile) -> "Result":
    with summary.unchanged() as path:
        return open(path.parent)


def _read_bytes(file: StoredFile) -> bytes:
    with file.unchanged() as path:
        return path.read_bytes()


def picture_as_html(png: bytes) -> str:
    source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
    return f'<img alt="Map" style="max-width: 100%; max-height: 40em" src="{source}">'


class Result:
    """The results of a run, a sweep or a study: whatever its folder holds.

    Each table is also an attribute, such as `gauges`, `dams` or `members`.
    """

    folder: Path
    summary: dict[str, Any]
    """As in summary.json. A sweep, and a study that has not finished, have none."""
    maps: Mapping[str, xr.DataArray]
    """With NaN for nodata."""
    tables: Mapping[str, pd.DataFrame]
    runs: "Mapping[str, Result]"
    """Those of a sweep or a study, by the names of their folders."""

    def __init__(self, folder: PathLike) -> None:
        self.folder = Path(folder).absolute()
        self.maps = Shelf("map", _by_stem(self.folder / "maps", ".tif"), read_map)
        self.tables = Shelf("table", _by_stem(self.folder, ".csv"), read_table)
        self.runs = Shelf("run", {path.parent.name: path for path in self.folder.glob("*/summary.json")}, _read_run)
        self._pictures = Shelf("picture", _by_stem(self.folder / "maps", ".png"), _read_bytes)
        self._snapshots = StoredFile(self.folder / "snapshots.h5")
        has_summary = "members" not in self.tables or (self.folder / "summary.json").exists()
        with in_engine():
            self.summary = json.loads(_engine.read_summary(self.folder)) if has_summary else {}

    @property
    def snapshots(self) -> xr.Dataset:
        """The water by `time`, in seconds from the start, `y` and `x`."""
        if "members" in self.tables:
            raise InputError(f"{self.folder}: a sweep or a study has no snapshots. Take those of one of its .runs.")
        return read_snapshots(self._snapshots)

    @property
    def warnings(self) -> list[str]:
        return list(self.summary.get("warnings", []))

    @property
    def report(self) -> Path:
        """The page for a browser."""
        return self.folder / "report.html"

    def __getattr__(self, name: str) -> pd.DataFrame:
        tables: Mapping[str, pd.DataFrame] = vars(self).get("tables", {})
        if name not in tables:
            raise AttributeError(f"these results have no '{name}'. Their tables are: {', '.join(tables)}.")
        return tables[name]

    def __fspath__(self) -> str:
        """So that it can stand for its folder, as in `initial.from`."""
        return str(self.folder)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.tables]

    def __repr__(self) -> str:
        lines = [f"Results in {self.folder}"]
        if "flooded_area_m2" in self.summary:
            lines.append(
                f"{self.summary['status'].capitalize()} at t = {self.summary['simulated_seconds']:g} s. Flooded area: "
                f"{self.summary['flooded_area_m2'] / 1e6:.4g} km2. Warnings: {len(self.warnings)}."
            )
        shelves = {"maps": self.maps, "tables": self.tables, "runs": self.runs}
        return "\n".join(lines + [f"{kind}: {', '.join(names)}" for kind, names in shelves.items() if names])

    def _repr_png_(self) -> bytes | None:
        """The engine's hazard map; or else the first of a sweep's or a study's own maps, or that of its one run."""
        if self._pictures:
            return next(iter(self._pictures.values()))
        if not self.maps:
            return self.runs["sunny-day"]._repr_png_() if "sunny-day" in self.runs else None
        from matplotlib.figure import Figure

        values = next(iter(self.maps.values()))
        stride = max(values.shape) // 1500 + 1
        figure, png = Figure(layout="constrained"), io.BytesIO()
        axes = figure.subplots()
        values[::stride, ::stride].plot.imshow(ax=axes)
        axes.set(aspect="equal", title=values.name)
        figure.savefig(png, format="png")
        return png.getvalue()

    def _repr_html_(self) -> str:
        png = self._repr_png_()
        return f"<pre>{html.escape(repr(self))}</pre>{picture_as_html(png) if png else ''}"


def open(folder: PathLike) -> Result:
    """The results of an earlier run, sweep or study. It warns of a run that did not finish."""
    result = Result(folder)
    if (status := result.summary.get("status", "finished")) != "finished":
        warn(f"{result.folder}: this run {status} at t = {result.summary['simulated_seconds']:g} s, before its end.")
    return result
