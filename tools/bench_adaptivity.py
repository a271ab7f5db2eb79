#!/usr/bin/python3
"""Sets adaptive grids against the uniform one, on a seiche and on Malpasset at 10 m. See docs/adaptivity.md."""

import tempfile
from pathlib import Path

import numpy as np
from measuring import program_parser, run_malpasset, run_scenario
from osgeo import gdal

SEICHE = """
time.end = 650
terrain.dem = "dem.tif"
friction.coefficient = 0
initial.level = "level.tif"
boundary = [{edge = "all", type = "wall"}]
gauge = [{point = [300, 20]}]
output.series_interval = 0.5
"""


def compare_on_seiche(program: Path, folder: Path) -> None:
    """Ten swings of all the water in a basin 320 m wide and 10 m deep, over a small shoal."""
    cells = 320
    y, x = np.mgrid[:cells, :cells] + 0.5
    fields = {
        "dem": 2 * (1 - np.hypot(x - 100, y - 130) / 6).clip(0),
        "level": 10 + 0.05 * np.cos(np.pi * x / cells) + 0.03 * np.cos(np.pi * y / cells),
    }
    for name, values in fields.items():
        raster = gdal.GetDriverByName("GTiff").Create(f"{folder}/{name}.tif", cells, cells, 1, gdal.GDT_Float32)
        raster.SetGeoTransform((0, 1, 0, cells, 0, -1))
        raster.GetRasterBand(1).WriteArray(values)
        del raster
    (folder / "seiche.toml").write_text(SEICHE)
    for levels in (0, 4):
        run = run_scenario([program], folder / "seiche.toml", folder / "out", f"--set=adaptivity.levels={levels}")
        depths = np.loadtxt(folder / "out/gauges.csv", delimiter=",", skiprows=1, usecols=2)
        swing = len(depths) // 10
        print(
            f"Seiche, {levels} levels: {run['loop_seconds']:.1f} s, {run['computed_share']:.1%} of the cells; "
            f"the last swing has {np.ptp(depths[-swing:]) / np.ptp(depths[:swing]):.0%} of the first one's height",
            flush=True,
        )


def main() -> None:
    parser = program_parser(__doc__)
    parser.add_argument("malpasset", type=Path, help="the folder with dem_10m.tif and initial_level_10m.tif")
    options = parser.parse_args()
    gdal.UseExceptions()
    with tempfile.TemporaryDirectory() as folder:
        compare_on_seiche(options.program, Path(folder))
    print("| Threshold | Time loop, s | Cells computed a step | Flooded area, km² | Σ abs(ΔD) / Σ D | Largest ΔD, m |")
    print("| --- " * 6 + "|")
    uniform = None
    for threshold in (None, 1e-3, 1e-2, 1e-1):
        flags = ["--set=adaptivity.levels=4", f"--set=adaptivity.threshold={threshold}"] if threshold else []
        with tempfile.TemporaryDirectory() as folder:
            run = run_malpasset([options.program], options.malpasset, 10, Path(folder), *flags)
            hazard = gdal.Open(f"{folder}/maps/max_total_depth.tif").ReadAsArray().astype(float).clip(0)
        uniform = hazard if uniform is None else uniform
        difference = np.abs(hazard - uniform)
        print(
            f"| {threshold or 'uniform'} | {run['loop_seconds']:.0f} | {run['cell_updates'] / run['steps']:,.0f} "
            f"| {run['flooded_area_m2'] / 1e6:.3f} | {difference.sum() / uniform.sum():.2%} | {difference.max():.2f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
