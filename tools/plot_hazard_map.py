#!/usr/bin/python3
"""Draws a run's map of maximum total depth over its terrain: plot_hazard_map.py RESULTS PICTURE.png

Needs python3-gdal and python3-matplotlib.
"""

import json
import sys
import tomllib
from pathlib import Path

import numpy as np
from matplotlib import colormaps, colors, figure
from numpy.typing import NDArray
from osgeo import gdal

BANDS = [0.1, 1, 2, 5, 10, 20, 40]  # m
LABEL_BOX = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1.5}


def read_grid(name: str) -> NDArray[np.float64]:
    dataset = gdal.Open(name)
    band = dataset.GetRasterBand(1)
    values = band.ReadAsArray().astype(np.float64)
    return np.where(values == band.GetNoDataValue(), np.nan, values)


def main(results: Path, picture: Path) -> None:
    gdal.UseExceptions()
    grid = json.loads((results / "summary.json").read_text(encoding="utf-8"))["grid"]
    scenario = tomllib.loads((results / "scenario.toml").read_text(encoding="utf-8"))
    bed = read_grid(f'NETCDF:"{results / "snapshots.nc"}":bed')
    total_depth = read_grid(str(results / "maps" / "max_total_depth.tif"))
    size = grid["cell_size_m"]
    west, north = grid["west"] / 1000, grid["north"] / 1000
    extent = (west, west + grid["columns"] * size / 1000, north - grid["rows"] * size / 1000, north)

    page = figure.Figure(figsize=(8, 7.4), layout="constrained")
    axes = page.subplots()
    shade = colors.LightSource(315, 45).hillshade(np.nan_to_num(bed, nan=float(np.nanmin(bed))), dx=size, dy=size)
    axes.imshow(np.where(np.isnan(bed), np.nan, shade), cmap="gray", vmin=-0.9, vmax=1, extent=extent)
    image = axes.imshow(
        np.where(total_depth >= BANDS[0], total_depth, np.nan),
        cmap=colormaps["plasma_r"],
        norm=colors.BoundaryNorm(BANDS, 256, extend="max"),
        extent=extent,
        interpolation="nearest",
    )
    label = {"xytext": (4, 10), "textcoords": "offset points", "parse_math": False, "bbox": LABEL_BOX}
    for dam in scenario.get("dam", []):
        if isinstance(dam["line"], list):
            line = np.array(dam["line"]) / 1000
            axes.plot(line[:, 0], line[:, 1], color="black", linewidth=3)
            axes.annotate(dam["name"], line[-1], ha="center", **label)
    for gauge in scenario.get("gauge", []):
        if "point" in gauge:
            point = np.array(gauge["point"]) / 1000
            axes.plot(*point, "o", color="white", markeredgecolor="black")
            axes.annotate(gauge["name"], point, **(label | {"xytext": (4, -18)}))
    axes.set_title(scenario["title"], parse_math=False)
    axes.set(xlabel=f"x, km ({grid['crs']})", ylabel="y, km")
    page.colorbar(image, label="Maximum total depth D, m", format="%g", shrink=0.8)
    page.savefig(picture, dpi=100)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
