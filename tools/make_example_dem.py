#!/usr/bin/python3
"""Makes data/valley_dem.tif from the Jacksboro Fault sample in Debian's python-matplotlib-data.

Needs python3-gdal and python3-numpy.
"""

from pathlib import Path

import numpy as np
from osgeo import gdal

SAMPLE = Path("/usr/share/matplotlib/mpl-data/sample_data/jacksboro_fault_dem.npz")
OUTPUT = Path(__file__).resolve().parent.parent / "data" / "valley_dem.tif"
CRS = "EPSG:32616"  # UTM zone 16 north
BOUNDS = (732_000, 4_039_000, 749_000, 4_057_400)  # west, south, east, north
CELL_SIZE = 40


def read_sample() -> gdal.Dataset:
    sample = np.load(SAMPLE)
    rows, columns = sample["elevation"].shape
    dataset = gdal.GetDriverByName("MEM").Create("", columns, rows, 1, gdal.GDT_Float32)
    # Despite its name, "ymin" is the north edge.
    west, north = float(sample["xmin"]), float(sample["ymin"])
    dataset.SetGeoTransform((west, float(sample["dx"]), 0, north, 0, -float(sample["dy"])))
    dataset.SetProjection("EPSG:4326")
    dataset.GetRasterBand(1).WriteArray(sample["elevation"])
    return dataset


def main() -> None:
    gdal.UseExceptions()
    warped = gdal.Warp(
        "",
        read_sample(),
        format="MEM",
        dstSRS=CRS,
        outputBounds=BOUNDS,
        xRes=CELL_SIZE,
        yRes=CELL_SIZE,
        resampleAlg="cubic",
        dstNodata=-9999,
    )
    band = warped.GetRasterBand(1)
    band.WriteArray(np.round(band.ReadAsArray() * 16) / 16)  # sixteenths of a metre compress well
    band.SetUnitType("m")
    gdal.Translate(str(OUTPUT), warped, creationOptions=["COMPRESS=DEFLATE", "PREDICTOR=3", "TILED=YES"])


if __name__ == "__main__":
    main()
