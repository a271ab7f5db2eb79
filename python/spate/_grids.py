"""Between xarray's coordinates and GDAL's geotransform."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from ._errors import InputError

# rioxarray looks for this name, also where arithmetic has dropped the attributes.
GRID_MAPPING = "spatial_ref"
_NAMES = {
    "X": ("x", "lon", "longitude", "easting", "east", "projection_x_coordinate"),
    "Y": ("y", "lat", "latitude", "northing", "north", "projection_y_coordinate"),
}


def axis_attributes(axis: str) -> dict[str, str]:
    return {"standard_name": _NAMES[axis][-1], "units": "m", "axis": axis}


def coordinates_of(placement: Sequence[float], rows: int, columns: int, crs: str) -> dict[str, xr.Variable]:
    """The cells' centres, and the CRS as CF has it."""
    mapping = {"GeoTransform": " ".join(repr(float(term)) for term in placement)}
    if crs:
        mapping |= {"crs_wkt": crs, "spatial_ref": crs}
    return {
        "y": xr.Variable("y", placement[3] + (np.arange(rows) + 0.5) * placement[5], axis_attributes("Y")),
        "x": xr.Variable("x", placement[0] + (np.arange(columns) + 0.5) * placement[1], axis_attributes("X")),
        GRID_MAPPING: xr.Variable((), 0, mapping),
    }


def text_of_crs(crs: Any) -> str:  # noqa: ANN401
    """From pyproj's or rasterio's object, an EPSG code or a text."""
    if hasattr(crs, "to_wkt"):
        return str(crs.to_wkt())
    return f"EPSG:{crs}" if isinstance(crs, int | np.integer) else str(crs or "")


def find_axis(array: xr.DataArray, axis: str, key: str) -> Hashable:
    for dimension in array.dims:
        said = array[dimension].attrs
        names = {str(dimension).lower(), said.get("standard_name")}
        if dimension in array.coords and (said.get("axis") == axis or not names.isdisjoint(_NAMES[axis])):
            if not array.sizes[dimension]:
                raise InputError(
                    f"{key}: '{dimension}' has no cells. A slice must run the way that its coordinates do."
                )
            return dimension
    raise InputError(
        f"{key}: the DataArray has no dimension with coordinates named {', '.join(_NAMES[axis][:3])}; it has "
        f"{', '.join(map(str, array.dims))}. Name them x and y, and give the cells' centres."
    )


def grid_mapping_of(array: xr.DataArray) -> dict[Hashable, Any]:
    """The attributes of the coordinate that holds the CRS."""
    for name in (array.attrs.get("grid_mapping"), array.encoding.get("grid_mapping"), GRID_MAPPING, "crs"):
        if name in array.coords:
            return dict(array.coords[name].attrs)
    return {}


def crs_of(array: xr.DataArray, x: Hashable, key: str) -> str:
    mapping = grid_mapping_of(array)
    crs = mapping.get("crs_wkt") or mapping.get("spatial_ref") or array.attrs.get("crs")
    if not crs and "grid_mapping_name" in mapping:
        raise InputError(f"{key}: the DataArray's CRS is given by parameters alone. Set it with .rio.write_crs().")
    named = array.attrs.get("grid_mapping") or array.encoding.get("grid_mapping")
    if not crs and named and named not in array.coords:
        raise InputError(
            f"{key}: the DataArray has left its CRS, '{named}', in its Dataset. Open that with decode_coords=\"all\"."
        )
    in_degrees = str(x).lower() in ("lon", "longitude") or str(array[x].attrs.get("units")).startswith("degrees_")
    return text_of_crs(crs) or ("EPSG:4326" if in_degrees else "")


def _shortest(value: float, slack: float) -> float:
    return next(near for digits in range(1, 18) if abs((near := float(f"{value:.{digits}g}")) - value) <= slack)


def edge_and_step(centres: NDArray[Any], hint: tuple[float, float] | None, origin: str) -> tuple[float, float]:
    """The first edge and the spacing that the centres were made from, to the bit.

    Centres are rounded. So the geotransform that came with them holds wherever they agree with it, and failing that the
    shortest decimals that give them.
    """
    kind = centres.dtype if centres.dtype.kind == "f" else np.dtype(float)
    noise = 2 * float(np.spacing(np.abs(centres).max().astype(kind)))
    centres = centres.astype(float)
    places = np.arange(len(centres)) + 0.5

    def misfit(edge: float, step: float) -> float:
        return float(np.abs(edge + places * step - centres).max())

    if hint and hint[1]:
        edge, step = hint
        edge += round((centres[0] - edge) / step - 0.5) * step  # it may have been cropped since
        if misfit(edge, step) <= max(noise, 1e-7 * abs(step)):
            return edge, step
    if len(centres) < 2:
        raise InputError(f"{origin} has one cell, whose size is unknown. Give at least two.")
    step = _shortest((centres[-1] - centres[0]) / (len(centres) - 1), noise / (len(centres) - 1))
    edge = _shortest(centres[0] - step / 2, noise) if np.isfinite(step) else step
    if not step or not misfit(edge, step) <= max(2 * noise, 0.01 * abs(step)):
        raise InputError(f"{origin} is not evenly spaced. Put the values on a regular grid, as with .interp().")
    return edge, step
