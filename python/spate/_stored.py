"""The files of results as xarray's and pandas' objects. Arrays are read only when, and as far as, they are used."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray
from xarray.backends import BackendArray, BackendEntrypoint
from xarray.core import indexing

from . import _engine, _grids
from ._errors import InputError
from ._turns import in_engine

_BLOCK_ROWS = 256  # of a map's tiles


class StoredFile:
    """A file as it was when the results were opened. No handle is kept, so a later run can go on in the folder."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._stamp = self._take_stamp()

    def _take_stamp(self) -> tuple[int, ...]:
        try:
            status = self.path.stat()
        except FileNotFoundError:
            return ()
        return status.st_ino, status.st_size, status.st_mtime_ns

    def _require_same(self) -> None:
        if self._take_stamp() != self._stamp:
            raise InputError(
                f"{self.path}: this has been replaced or removed since these results were opened. Call .load() on "
                "what you keep before the next run, give each run its own folder, or open them again with spate.open()."
            )

    @contextmanager
    def unchanged(self) -> Iterator[Path]:
        self._require_same()
        try:
            yield self.path
        finally:
            self._require_same()


@contextmanager
def _open_hdf5(file: StoredFile) -> Iterator[h5py.File]:
    # Through Python's own file, HDF5 takes no lock, and does not mind how others have it open.
    with file.unchanged() as path, path.open("rb") as stream, h5py.File(stream, "r") as content:
        yield content


class _LazyArray(BackendArray):
    """A map, or with a name a variable of the snapshots."""

    def __init__(self, file: StoredFile, shape: tuple[int, ...], dtype: np.dtype[Any], name: str | None = None) -> None:
        self.file, self.shape, self.dtype, self.name = file, shape, dtype, name

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:  # noqa: ANN401
        read = self._read_map if self.name is None else self._read_variable
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.BASIC, read)

    def _read_variable(self, key: tuple[int | slice, ...]) -> NDArray[Any]:
        with _open_hdf5(self.file) as content:
            return np.asarray(content[self.name][key])

    def _read_map(self, key: tuple[int | slice, ...]) -> NDArray[Any]:
        picked = [np.arange(size)[part] for size, part in zip(self.shape, key, strict=True)]
        rows, columns = np.atleast_1d(*picked)
        values = np.empty((len(rows), len(columns)), self.dtype)
        with self.file.unchanged() as path:
            for block in np.unique(rows // _BLOCK_ROWS) if values.size else ():
                within = rows // _BLOCK_ROWS == block
                top, left = rows[within].min(), columns.min()
                size = rows[within].max() - top + 1, columns.max() - left + 1
                with in_engine():
                    window = _engine.read_map(path, int(top), int(left), int(size[0]), int(size[1]))
                values[within] = window[np.ix_(rows[within] - top, columns - left)]
        return values.reshape(picked[0].shape + picked[1].shape)


class _AsGiven(BackendEntrypoint):
    """Through this, xarray keeps what has been read, and copies it on writing."""

    def open_dataset(self, filename_or_obj: Any, *, drop_variables: str | Iterable[str] | None = None) -> xr.Dataset:  # noqa: ANN401
        dataset: xr.Dataset = filename_or_obj
        return dataset


def _lazy(dimensions: Iterable[str], array: _LazyArray, attributes: dict[str, Any]) -> xr.Variable:
    encoding = {"grid_mapping": _grids.GRID_MAPPING}
    return xr.Variable(tuple(dimensions), indexing.LazilyIndexedArray(array), attributes, encoding)


def read_map(file: StoredFile) -> xr.DataArray:
    with file.unchanged() as path, in_engine():
        header = _engine.read_header(path)
    array = _LazyArray(file, (header.rows, header.columns), np.dtype(np.float32))
    dataset = xr.Dataset(
        {path.stem: _lazy("yx", array, {"long_name": header.description, "units": header.unit})},
        _grids.coordinates_of(header.placement, header.rows, header.columns, header.crs),
    )
    return xr.open_dataset(dataset, engine=_AsGiven)[path.stem]


def _attributes_of(item: h5py.HLObject) -> dict[str, Any]:
    """But for HDF5's own, and those that xarray would have applied."""
    names = [name for name in item.attrs if not (name.isupper() or name.startswith("_") or name == "grid_mapping")]
    found = {name: item.attrs[name] for name in names}
    return {name: value.decode() if isinstance(value, bytes) else value for name, value in found.items()}


def read_snapshots(file: StoredFile) -> xr.Dataset:
    with _open_hdf5(file) as content:
        mapping = _attributes_of(content["crs"])
        placement = [float(term) for term in mapping["GeoTransform"].split()]
        coordinates = _grids.coordinates_of(placement, len(content["y"]), len(content["x"]), mapping.get("crs_wkt", ""))
        coordinates["time"] = xr.Variable("time", content["time"][:], _attributes_of(content["time"]))
        variables = {
            name: _lazy(
                ("time", "y", "x")[-item.ndim :], _LazyArray(file, item.shape, item.dtype, name), _attributes_of(item)
            )
            for name, item in content.items()
            if item.ndim > 1
        }
        dataset = xr.Dataset(variables, coordinates, _attributes_of(content))
    return xr.open_dataset(dataset, engine=_AsGiven)


def _as_named(text: str) -> str:
    """Without the apostrophes that keep a spreadsheet from running it."""
    return re.sub(r"""(^|[;\t\r\n])'(?=[ "]*[=+\-@\t\r\n])""", r"\1", text)


def read_table(file: StoredFile) -> pd.DataFrame:
    with file.unchanged() as path:
        # In gauges.csv, a gauge named 007 or NA stays so.
        return pd.read_csv(path, converters={path.stem.removesuffix("s"): _as_named})
