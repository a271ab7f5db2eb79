"""From a dict and settings to the TOML that the engine reads. It knows no key but those of the DEM."""

import datetime as dt
import json
import numbers
import operator
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from . import _engine, _grids, _inputs
from ._errors import InputError

PathLike = str | os.PathLike[str]
Scenario = PathLike | Mapping[str, Any]
Settings = Mapping[str, Any] | None

_DEM, _CELL_SIZE = "terrain.dem", "terrain.cell_size"
_WIDEST_ROW = 3  # x, y and z. A wider array is a raster.


def _quoted(text: str, key: str) -> str:
    if re.search("[\ud800-\udfff]", text):
        raise InputError(f"{key}: {text!r} is not valid Unicode. If it is a path, rename the file.")
    # JSON's escapes are TOML's. No quote is left within, since --vary counts them.
    within = json.dumps(text, ensure_ascii=False)[1:-1].replace("\x7f", "\\u007f")
    return '"' + re.sub(r"\\(.)", lambda found: "\\u0022" if found[1] == '"' else found[0], within) + '"'


def _scalar(value: object, key: str) -> str | None:
    if isinstance(value, str | os.PathLike):
        return _quoted(os.fsdecode(value), key)
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, dt.timedelta | np.timedelta64):
        return repr(pd.Timedelta(value) / pd.Timedelta(seconds=1))
    if isinstance(value, numbers.Integral):
        return str(int(value)) if abs(int(value)) < 2**63 else repr(float(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if isinstance(value, np.datetime64):
        value = pd.Timestamp(value)
    if value is pd.NaT:
        raise InputError(f"{key}: the date is missing (NaT). Give one.")
    if isinstance(value, dt.date):
        return value.isoformat()
    return _quoted(_grids.text_of_crs(value), key) if hasattr(value, "to_wkt") else None


def _checked_key(key: object) -> str:
    if not isinstance(key, str) or "=" in key or key.startswith("!") or not key:
        raise InputError(f'{key!r}: this is no key. Write it as "dam.0.level", and None as its value to leave it out.')
    return key


def whole_number(name: str, value: int | None, least: int, otherwise: int) -> int:
    if value is not None and not least <= operator.index(value) < 2**31:
        raise InputError(f"{name}: {value} is out of range. It must be at least {least}, or None.")
    return otherwise if value is None else operator.index(value)


class Translator:
    """Gives the engine's options for a scenario. What is in memory goes into `inputs`, and its path takes its place."""

    def __init__(self, scenario: Scenario, settings: Settings, inputs: _inputs.InputFolder) -> None:
        self._scenario, self._settings, self._inputs = scenario, settings or {}, inputs
        if not isinstance(self._settings, Mapping):
            raise InputError('set: this is no dict. Write such as set={"dam.0.level": 98}.')
        self._skims = False
        self._of_dem: dict[str, Any] = {}

    def options(self) -> _engine.Options:
        options = _engine.Options()
        options.scenario = path_of(self._scenario)
        if isinstance(self._scenario, Mapping):
            options.scenario_text = "".join(f"{entry}\n" for entry in self._entries(self._scenario, ""))
        options.settings = [
            f"!{_checked_key(key)}" if value is None else f"{_checked_key(key)}={self._value(value, key)}"
            for key, value in self._settings.items()
        ]
        return options

    def variations(self, vary: Mapping[str, Iterable[Any]]) -> list[str]:
        if not isinstance(vary, Mapping):
            raise InputError('vary: this is no dict. Write such as vary={"friction.coefficient": [0.03, 0.05]}.')
        if not vary.keys().isdisjoint(("terrain", _DEM)):
            self._settings = {**self._settings, _DEM: None}  # a bare array has no one DEM to lie on
        variations = []
        for key, values in vary.items():
            if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
                raise InputError(f"{key}: its values are no list. Write them as [0.03, 0.05].")
            texts = [self._value(value, key) for value in values]
            # A plain word goes without quotes, as it is typed, since it also labels the member.
            words = [re.sub(r'^"((?!true|false|inf|nan)[a-z][\w/.-]*)"$', r"\1", text) for text in texts]
            variations.append(f"{_checked_key(key)}={','.join(words)}")
        return variations

    def _entries(self, table: Mapping[Any, Any], prefix: str) -> list[str]:
        return [
            f"{_quoted(str(name), prefix)} = {self._value(value, f'{prefix}{name}')}"
            for name, value in table.items()
            if value is not None
        ]

    def _value(self, value: Any, key: str) -> str:  # noqa: ANN401
        if key in (_DEM, _CELL_SIZE) and self._skims:
            self._of_dem[key] = value
        if isinstance(value, xr.DataArray | np.ndarray) and value.ndim == 0:
            value = np.asarray(value)[()]
        is_raster = isinstance(value, np.ndarray) and value.ndim > 1 and value.shape[-1] > _WIDEST_ROW
        if (
            is_raster
            or _inputs.is_shape(value)
            or isinstance(value, xr.DataArray | xr.Dataset | pd.Series | pd.DataFrame)
        ):
            return "0" if self._skims else _quoted(str(self._store(value, key)), key)
        if (scalar := _scalar(value, key)) is not None:
            return scalar
        if isinstance(value, Mapping):
            return "{" + ", ".join(self._entries(value, f"{key}.")) + "}"
        if isinstance(value, Sequence | np.ndarray | pd.Index) and not isinstance(value, bytes):
            return "[" + ", ".join(self._value(item, f"{key}.{place}") for place, item in enumerate(value)) + "]"
        raise InputError(
            f"{key}: a scenario cannot hold a {type(value).__name__}. Give a number, text, a path, a date, a list, a "
            "dict, an array, a table or a shape."
        )

    def _store(self, value: Any, key: str) -> Path:  # noqa: ANN401
        add = self._inputs.add
        if isinstance(value, np.ndarray):
            return self._store_bare(value, key)
        if _inputs.is_shape(value):
            return add(key, ".geojson", lambda path: _inputs.write_shapes(path, value))
        if isinstance(value, pd.DataFrame):
            return add(key, ".csv", lambda path: _inputs.write_table(path, value))
        if isinstance(value, pd.Series) or (isinstance(value, xr.DataArray) and value.ndim == 1):
            return add(key, ".csv", lambda path: _inputs.write_table(path, _inputs.table_of(value)))
        if isinstance(value, xr.Dataset) or _inputs.is_stack(value):
            return add(key, ".nc", lambda path: _inputs.write_netcdf(path, key, value))
        return add(key, ".tif", lambda path: _inputs.write_raster(path, key, value))

    def _store_bare(self, values: NDArray[Any], key: str) -> Path:
        """An array without coordinates lies on the DEM's pixels."""
        skim = Translator(self._scenario, self._settings, self._inputs)
        skim._skims = True
        options = skim.options()
        if key == _DEM or isinstance(skim._of_dem.get(_DEM), np.ndarray):
            shape = (values if key == _DEM else skim._of_dem[_DEM]).shape[-2:]
            header = _from_origin(shape[0], skim._of_dem.get(_CELL_SIZE))
        elif isinstance(dem := skim._of_dem.get(_DEM), xr.DataArray):
            dem = dem.squeeze([name for name, size in dem.sizes.items() if size == 1 and dem.ndim > 2])
            _require_shape(values, dem.shape, key)
            placed = xr.DataArray(np.ma.filled(values.astype(float), np.nan).reshape(dem.shape), dem.coords, dem.dims)
            placed.attrs = {name: dem.attrs[name] for name in ("crs", "grid_mapping") if name in dem.attrs}
            placed.encoding = {name: link for name, link in dem.encoding.items() if name == "grid_mapping"}
            return self._store(placed, key)
        else:
            options.settings = [*options.settings, "!terrain.clip", "!terrain.edit"]
            of_file = _engine.header_of_dem(options)
            if of_file is None:
                raise InputError(f"{key}: an array has no place on a DEM of several files. Give a DataArray.")
            shape, header = (of_file.rows, of_file.columns), _engine.RasterHeader()
            header.placement, header.crs = of_file.placement, of_file.crs
        _require_shape(values, shape, key)
        return self._inputs.add(key, ".tif", lambda path: _inputs.write_array(path, key, values, header))


def _require_shape(values: NDArray[Any], shape: tuple[int, ...], key: str) -> None:
    if values.shape not in (shape, (1, *shape)):
        raise InputError(
            f"{key}: an array lies on the DEM's pixels, but its shape is {values.shape} and the DEM's {shape}. Give "
            "one value for each pixel, or a DataArray with coordinates."
        )


def _from_origin(rows: int, cell_size: object) -> _engine.RasterHeader:
    if not isinstance(cell_size, numbers.Real) or not 0 < float(cell_size) < float("inf"):
        raise InputError(
            f"{_DEM}: an array does not say how large its cells are. Give {_CELL_SIZE} beside it, or a DataArray with "
            "coordinates."
        )
    header, size = _engine.RasterHeader(), float(cell_size)
    header.placement = [0, size, 0, rows * size, 0, -size]
    return header


def path_of(scenario: Scenario) -> Path:
    """That after which the results are named."""
    return Path("scenario" if isinstance(scenario, Mapping) else scenario)


def set_device(options: _engine.Options, backend: str, threads: int | None, device: int | None) -> None:
    options.backend = str(backend)
    options.threads = min(whole_number("threads", threads, 1, 0), 1024)
    options.device = whole_number("device", device, 0, -1)
