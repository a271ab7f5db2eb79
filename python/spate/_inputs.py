"""Writes what is in memory as files, bit for bit, so that the engine's own readers read and check it."""

import hashlib
import json
import re
import tempfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from . import _engine, _grids
from ._errors import InputError

_SIDECAR = ".aux.xml"
_OWN_NAME = re.compile(r".*-([0-9a-f]{16})\.(tif|nc|csv|geojson)")
# The engine takes this, GeoPackage's word for no CRS, to mean the grid's. Without it, GeoJSON would be in degrees.
_NO_CRS = 'LOCAL_CS["Undefined Cartesian SRS",UNIT["metre",1]]'


def _digest_of(path: Path) -> str:
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256")
    with suppress(FileNotFoundError):
        digest.update(Path(f"{path}{_SIDECAR}").read_bytes())
    return digest.hexdigest()[:16]


class InputFolder:
    """A file is named by its key and its checksum: the same values get the same path, and none is ever replaced."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._new_files: list[Path] = []
        self._new_folders = [folder for folder in (path, *path.parents) if not folder.exists()]

    def add(self, key: str, suffix: str, write: Callable[[Path], object]) -> Path:
        try:
            self.path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            message = f"{self.path.parent}: results cannot be written here ({error.strerror}). Choose another --out."
            raise InputError(message) from None
        with tempfile.TemporaryDirectory(dir=self.path) as work:
            draft = Path(work, f"draft{suffix}")
            write(draft)
            stem = re.sub(r"[^A-Za-z0-9_.]", "_", key)[:100]
            path = self.path / f"{stem}-{_digest_of(draft)}{suffix}"
            if not path.exists():
                self._new_files.append(path)
                with suppress(FileNotFoundError):
                    Path(f"{draft}{_SIDECAR}").rename(f"{path}{_SIDECAR}")
                draft.rename(path)
            elif _digest_of(path) != _digest_of(draft):
                raise InputError(f"{path}: this has been changed since Spate wrote it. Move it away.")
        return path

    def tidy(self, *, earlier_too: bool) -> None:
        """Removes what no run beside this folder has used: of the new files, or of all that are as Spate left them."""
        files = list(self.path.glob("*")) if earlier_too else self._new_files
        runs = [*self.path.parent.glob("scenario.toml"), *self.path.parent.glob("*/scenario.toml")] if files else []
        used = b"".join(run.read_bytes() for run in runs)
        for file in files:
            own = _OWN_NAME.fullmatch(file.name)
            if own and file.name.encode() not in used and file.is_file() and _digest_of(file) == own[1]:
                file.unlink()
                Path(f"{file}{_SIDECAR}").unlink(missing_ok=True)
        for folder in self._new_folders:
            with suppress(OSError):  # unless it is empty
                folder.rmdir()


def _as_stored(values: NDArray[Any], key: str) -> NDArray[Any]:
    """In the narrowest of GeoTIFF's types that holds every value. What is masked becomes NaN."""
    if values.dtype.kind not in "biuf" or not values.size:
        raise InputError(f"{key}: the array holds {values.size} values of type {values.dtype}. Give it numbers.")
    if values.dtype == np.uint8 and not np.ma.is_masked(values):
        return np.ascontiguousarray(values)
    kind = np.float32 if np.can_cast(values.dtype, np.float32) else np.float64
    return np.ascontiguousarray(np.ma.filled(values.astype(kind, copy=False), np.nan))


def write_array(path: Path, key: str, values: NDArray[Any], header: _engine.RasterHeader) -> None:
    bands = _as_stored(values, key)
    _engine.write_raster(path, key, header, bands.reshape(-1, *bands.shape[-2:]))


def write_raster(path: Path, key: str, array: xr.DataArray) -> None:
    x, y = _grids.find_axis(array, "X", key), _grids.find_axis(array, "Y", key)
    header = _engine.RasterHeader()
    header.crs = _grids.crs_of(array, x, key)
    unit = str(array[x].attrs.get("units", "m")).lower()
    if unit.startswith("k") or not (header.crs or unit in ("m", "metre", "metres", "meter", "meters")):
        raise InputError(f"{key}: the coordinates are in '{unit}'. Give them in metres, or a CRS in their unit.")
    hint = [float(term) for term in str(_grids.grid_mapping_of(array).get("GeoTransform", "")).split()]
    # North first and west first, as the grid is.
    flipped = {axis: slice(None, None, -1) for axis in (x, y) if (array[axis][-1] > array[axis][0]) != (axis == x)}
    array = array.isel(flipped).transpose(..., y, x)
    across = (hint[0], abs(hint[1])) if hint else None
    down = (hint[3], -abs(hint[5])) if hint else None
    west, width = _grids.edge_and_step(array[x].values, across, f"{key}: '{x}'")
    north, height = _grids.edge_and_step(array[y].values, down, f"{key}: '{y}'")
    header.placement = [west, width, 0, north, 0, height]

    said = array.attrs  # xarray moves out of these what it has already applied
    header.description = str(array.name or "")
    header.unit = str(said.get("units", ""))
    header.scale, header.offset = float(said.get("scale_factor", 1)), float(said.get("add_offset", 0))
    header.attributes = {name: str(said[name]) for name in ("positive", "standard_name") if name in said}
    values = array.values
    fills = [
        float(fill)
        for name in ("_FillValue", "missing_value", "nodata", "nodatavals")
        for fill in np.ravel(said.get(name, ()))
        if fill is not None and not np.isnan(fill)
    ]
    if len(set(fills)) > 1:
        values = np.where(np.isin(values, np.array(fills).astype(values.dtype)), np.nan, values)
    elif fills:
        header.nodata = fills[0]
    write_array(path, key, values, header)


def is_stack(array: xr.DataArray) -> bool:
    """Whether it holds maps in time, and not one map or the bands of a picture."""
    return array.ndim > 2 and "band" not in array.dims and sum(size > 1 for size in array.shape) > 2


def write_netcdf(path: Path, key: str, given: xr.DataArray | xr.Dataset) -> None:
    dataset = given.to_dataset(name=str(given.name or "values")) if isinstance(given, xr.DataArray) else given
    dataset = dataset.copy()
    for name, array in list(dataset.data_vars.items()):
        if array.ndim < 2 or (isinstance(given, xr.Dataset) and array.ndim < 3):
            continue
        x, y = _grids.find_axis(array, "X", key), _grids.find_axis(array, "Y", key)
        if array.attrs.get("grid_mapping") in dataset.variables:
            continue
        if crs := _grids.crs_of(array, x, key):
            dataset.coords[_grids.GRID_MAPPING] = xr.Variable((), 0, {"crs_wkt": crs, "spatial_ref": crs})
            dataset[name].attrs["grid_mapping"] = _grids.GRID_MAPPING
        dataset[x].attrs["axis"], dataset[y].attrs["axis"] = "X", "Y"
    for label, variable in list(dataset.variables.items()):
        if isinstance(variable.dtype, pd.DatetimeTZDtype):
            dataset[label] = variable.copy(data=dataset[label].to_index().tz_convert(None))  # type: ignore[attr-defined]
        elif variable.dtype.kind == "m":
            seconds = variable.values / np.timedelta64(1, "s")
            dataset[label] = xr.Variable(variable.dims, seconds, variable.attrs | {"units": "seconds"})
    for variable in dataset.variables.values():
        links = {name: link for name, link in variable.encoding.items() if name in ("bounds", "grid_mapping")}
        said = links | variable.attrs
        variable.attrs = {name: value for name, value in said.items() if np.asarray(value).dtype.kind in "iufU"}
        variable.encoding = {}  # the packing of the file that it came from would round it
        if variable.dtype.kind == "M":
            variable.encoding = {"units": "seconds since 1970-01-01", "dtype": "float64"}
    dataset.attrs = {"Conventions": "CF-1.8"}
    dataset.to_netcdf(path, engine="h5netcdf")


def table_of(series: "pd.Series[Any] | xr.DataArray") -> pd.DataFrame:
    """With its name and its unit in the header."""
    name = series.name if isinstance(series.name, str) and series.name else "value"
    values = series.to_series() if isinstance(series, xr.DataArray) else series
    if isinstance(series, xr.DataArray) and (unit := series[series.dims[0]].attrs.get("units")):
        values = values.rename_axis(f"{values.index.name} ({unit})")
    unit = series.attrs.get("units")
    return values.to_frame(f"{name} ({unit})" if unit else name)


def write_table(path: Path, table: pd.DataFrame) -> None:
    index = table.index
    only_counts_rows = index.name is None and table.shape[1] > 1 and index.equals(pd.RangeIndex(len(index)))
    if index.nlevels == 1 and index.name is None:
        table = table.rename_axis("time" if index.dtype.kind in "mM" or table.shape[1] == 1 else "row")
    table = table.reset_index(drop=only_counts_rows, allow_duplicates=True)
    headers = [str(name) for name in table.columns]
    columns = [table.iloc[:, place] for place in range(len(headers))]
    for place, column in enumerate(columns):
        if column.dtype.kind == "m":
            columns[place], headers[place] = column.astype("timedelta64[ns]").dt.total_seconds(), "time (s)"
        elif column.dtype.kind == "M":
            columns[place] = column.map(pd.Timestamp.isoformat, na_action="ignore")
        elif column.dtype.kind == "f":
            columns[place] = column.astype(float)  # the shortest digits of a float32 are another double
    pd.concat(columns, axis=1).to_csv(path, index=False, header=headers, encoding="utf-8")


def is_shape(value: object) -> bool:
    if isinstance(value, Mapping):  # GeoJSON itself
        return "type" in value and any(key in value for key in ("coordinates", "features", "geometry", "geometries"))
    return hasattr(value, "__geo_interface__")


def write_shapes(path: Path, shapes: Any) -> None:  # noqa: ANN401
    content = getattr(shapes, "__geo_interface__", shapes)
    features = []
    for item in content.get("features", [content]):
        feature = item if item["type"] == "Feature" else {"geometry": item}
        fields = dict(feature.get("properties") or {})
        if isinstance(feature.get("id"), str) and not feature["id"].isdigit():  # an index of names
            fields.setdefault("id", feature["id"])
        features.append({"type": "Feature", "properties": fields, "geometry": feature["geometry"]})
    name = _grids.text_of_crs(getattr(shapes, "crs", None)) or _NO_CRS
    crs = content.get("crs") or {"type": "name", "properties": {"name": name}}

    def plain(value: Any) -> object:  # noqa: ANN401
        return value.tolist() if hasattr(value, "tolist") else getattr(value, "__geo_interface__", str(value))

    collection = {"type": "FeatureCollection", "crs": crs, "features": features}
    path.write_text(json.dumps(collection, default=plain), encoding="utf-8")
