#!/usr/bin/python3
"""Times a short valley flood on a large DEM of its own making. docs/large-grids.md has the figures.

Needs python3-gdal and python3-numpy, and strace for --ranks.
"""

import os
import re
import resource
import shlex
import shutil
from pathlib import Path

import numpy as np
from measuring import Command, program_parser, run_scenario
from osgeo import gdal

CELL_SIZE = 5
WEST, NORTH = 400_000, 5_200_000
DAM_COLUMN = 600
BAND = 256  # rows that are made at a time


def make_dem(path: Path, size: int, *, striped: bool) -> None:
    """A valley that falls to the east through the middle, between rolling hills, to the centimetre."""
    options = ["COMPRESS=DEFLATE", "PREDICTOR=3", "ZLEVEL=1", "BIGTIFF=IF_SAFER", f"TILED={'NO' if striped else 'YES'}"]
    draft = path.with_suffix(".draft")
    dem = gdal.GetDriverByName("GTiff").Create(str(draft), size, size, 1, gdal.GDT_Float32, options)
    dem.SetGeoTransform((WEST, CELL_SIZE, 0, NORTH, 0, -CELL_SIZE))
    dem.SetProjection("EPSG:32632")
    x = (np.arange(size, dtype=np.float32) * CELL_SIZE)[np.newaxis, :]
    random = np.random.default_rng(1)
    for row in range(0, size, BAND):
        y = ((np.arange(row, min(row + BAND, size), dtype=np.float32) - size // 2) * CELL_SIZE)[:, np.newaxis]
        side = np.tanh(np.abs(y) / 1500)
        heights = 2000 - 0.01 * x + 200 * side + 30 * side**2 * np.sin(x / 410) * np.cos(y / 530)
        heights += 0.1 * random.random(heights.shape, dtype=np.float32)  # or it would compress as no survey does
        dem.GetRasterBand(1).WriteArray(np.round(heights, 2), 0, row)
        dem.FlushCache()
    del dem
    draft.rename(path)


def write_scenario(path: Path, dem: Path, size: int) -> None:
    """A dam of 20 m that fails at once."""
    x, y = WEST + DAM_COLUMN * CELL_SIZE, NORTH - size // 2 * CELL_SIZE
    path.write_text(f"""terrain.dem = "{dem.name}"
friction.coefficient = 0.04
time.end = 120
boundary = [{{edge = "all", type = "open"}}]
dam = [{{line = [[{x}, {y - 400}], [{x}, {y + 400}]], level = {2020 - 0.01 * DAM_COLUMN * CELL_SIZE}}}]
""")


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def time_run(program: Path, scenario: Path, flags: list[str]) -> None:
    out = scenario.with_name("results")
    before = cpu_seconds()
    run = run_scenario([program], scenario, out, *flags)
    print(
        f"{program}: {run['process_seconds']:.1f} s, {cpu_seconds() - before:.1f} s of CPU, "
        f"{run['loop_seconds']:.1f} s in the time loop, {run['process_bytes'] / 1e9:.2f} GB; "
        f"load {os.getloadavg()[0]:.1f}",
        flush=True,
    )
    shutil.rmtree(out)


def count_reads(launcher: Command, program: Path, scenario: Path, dem: Path, flags: list[str]) -> None:
    """What the kernel hands to each rank from the DEM's file, for any purpose."""
    out, traces = scenario.with_name("results"), scenario.with_name("traces")
    traces.mkdir()
    tracer: Command = ["strace", "-ff", "--seccomp-bpf", "-e", "trace=read,pread64", "-P", dem, "-o", traces / "rank"]
    run_scenario([*launcher, *tracer, program], scenario, out, "--threads=1", *flags)
    counts = [sum(map(int, re.findall(r"= (\d+)$", trace.read_text(), re.MULTILINE))) for trace in traces.iterdir()]
    shares = ", ".join(f"{count / dem.stat().st_size:.1%}" for count in sorted(counts) if count > 0)
    print(f"{program}: the ranks read {shares} of the DEM's bytes", flush=True)
    shutil.rmtree(out)
    shutil.rmtree(traces)


def main() -> None:
    parser = program_parser(__doc__)
    parser.add_argument("folder", type=Path, help="for the DEM, which is kept for the next call")
    parser.add_argument("--size", type=int, default=10_000, help="cells along a side, 1000 or more")
    parser.add_argument("--striped", action="store_true", help="a GeoTIFF of rows, not of tiles")
    parser.add_argument("--against", type=Path, help="another spate, to run in turn")
    parser.add_argument("--rounds", type=int, default=1)
    parser.add_argument("--ranks", type=int, help="count the bytes that each of so many ranks reads, in place of time")
    parser.add_argument("--launcher", default="mpirun --oversubscribe -n", help="the number of ranks follows it")
    parser.add_argument("--set", action="append", default=[], help="as for spate run")
    options = parser.parse_args()
    gdal.UseExceptions()

    options.folder.mkdir(parents=True, exist_ok=True)
    dem = options.folder.resolve() / f"{'striped' if options.striped else 'tiled'}_{options.size}.tif"
    if not dem.exists():
        make_dem(dem, options.size, striped=options.striped)
    scenario = dem.with_suffix(".toml")
    write_scenario(scenario, dem, options.size)
    print(f"{options.size**2:,} cells in {dem.stat().st_size / 1e6:.0f} MB", flush=True)
    flags = [f"--set={setting}" for setting in options.set]
    for program in [options.program, *([options.against] if options.against else [])] * options.rounds:
        if options.ranks:
            count_reads([*shlex.split(options.launcher), str(options.ranks)], program, scenario, dem, flags)
        else:
            time_run(program, scenario, flags)


if __name__ == "__main__":
    main()
