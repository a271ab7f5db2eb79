"""A small dammed valley, on cells whose size and corner are no round numbers in binary."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pyproj
import pytest
import rasterio
import spate

SOURCE = Path(__file__).parents[2]
COMMAND = Path(sys.executable).with_name("spate")
# The program that CMake built, if tools/test names it.
PROGRAM = os.environ.get("SPATE_PROGRAM", COMMAND)
WEST, NORTH, CELL, ROWS, COLUMNS = 500123.456, 5000321.987, 7.3, 30, 80
SCENARIO = f"""
[terrain]
dem = "dem.tif"
[[dam]]
line = [[{WEST + 200}, {NORTH - 5}], [{WEST + 200}, {NORTH - 214}]]
level = 103
[[boundary]]
edge = "east"
type = "open"
[[gauge]]
name = "007"
point = [{WEST + 300}, {NORTH - 110}]
[[gauge]]
name = "+1 km"
point = [{WEST + 400}, {NORTH - 110}]
[time]
end = 40
"""


def ground():
    row, column = np.mgrid[:ROWS, :COLUMNS]
    heights = 100 - 0.1 * column + 0.05 * (row - 14.2) ** 2 + 0.01 * np.sin(row * column)
    heights[:2, -5:] = np.nan
    return heights


def write_raster(path, values, crs="EPSG:32632", transform=None, **more):
    transform = transform or rasterio.Affine(CELL, 0, WEST, 0, -CELL, NORTH)
    rows, columns = values.shape
    with rasterio.open(path, "w", "GTiff", columns, rows, 1, crs, transform, values.dtype, **more) as raster:
        raster.write(values, 1)


def write_valley(folder):
    write_raster(folder / "dem.tif", np.nan_to_num(ground(), nan=-32000), nodata=-32000)
    (folder / "s.toml").write_text(SCENARIO)


@pytest.fixture(autouse=True)
def valley(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_valley(tmp_path)


@pytest.fixture(scope="session")
def result(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shared")
    write_valley(folder)
    return spate.run(folder / "s.toml", set={"dam.0.level": 102.5})


def command(*arguments, program=PROGRAM):
    return subprocess.run([program, *map(str, arguments)], capture_output=True, text=True, timeout=300, check=False)


def python(code, interpreter=sys.executable, **environment):
    """Runs the code in a new interpreter, which must end well."""
    arguments = [interpreter, "-c", textwrap.dedent(code)]
    done = subprocess.run(arguments, capture_output=True, text=True, timeout=600, env=os.environ | environment)
    assert done.returncode == 0, done.stderr
    return done


def files_of(folder):
    """The bytes of the maps and the tables."""
    found = {path.name: path.read_bytes() for path in [*Path(folder).glob("maps/*.tif"), *Path(folder).glob("*.csv")]}
    assert "max_total_depth.tif" in found
    return found


def state_of(scenario="s.toml", settings=None):
    """The ground, and the water after some time, with their coordinates and CRS."""
    with spate.Simulation(scenario, set=settings) as flood:
        flood.advance_to(10)
        fields = [flood.read(name) for name in ("bed", "depth", "discharge_x")]
    assert fields[2].max() > 0
    place = fields[0].spatial_ref.attrs
    # How PROJ spells a CRS depends on what it has read before.
    return [field.values.tobytes() for field in fields], place["GeoTransform"], pyproj.CRS(place["crs_wkt"])
