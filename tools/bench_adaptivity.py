#!/usr/bin/python3
"""Sets adaptive grids against the uniform one on Malpasset at 10 m. docs/adaptivity.md has the figures."""

import tempfile
from pathlib import Path

import numpy as np
from measuring import program_parser, run_malpasset
from osgeo import gdal


def main() -> None:
    parser = program_parser(__doc__)
    parser.add_argument("malpasset", type=Path, help="the folder with dem_10m.tif and initial_level_10m.tif")
    options = parser.parse_args()
    gdal.UseExceptions()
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
