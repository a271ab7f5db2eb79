#!/usr/bin/python3
"""Measures the CPU back end. docs/performance.md has the figures."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from statistics import median

import numpy as np
from measuring import Figures, measure, program_parser, run_malpasset, run_scenario
from osgeo import gdal


def wet_case(program: Path, *flags: str, instructions: str = "") -> Figures:
    environment = {"SPATE_SIMD": instructions} if instructions else {}
    return measure([program, "bench", "--json", "--backend=cpu", *flags], environment)


def best(runs: list[Figures], rate: str = "cell_steps_per_second") -> float:
    return max(float(run[rate]) for run in runs)


def compare(name: str, runs: list[Figures], others: list[Figures]) -> None:
    """Other work on the host only ever slows a run, so the best counts, and the median of the pairs shows the noise."""
    rate = "mean_cell_steps_per_second"
    paired = median(run[rate] / other[rate] for run, other in zip(runs, others, strict=True))
    print(f"{name}: {best(runs) / best(others):.2f} ({paired:.2f}) times the rate")


def wet_cases(program: Path) -> None:
    variants: dict[str, Callable[[], Figures]] = {
        "One thread": lambda: wet_case(program),
        "Two threads": lambda: wet_case(program, "--threads=2"),
        "Ten times the cells": lambda: wet_case(program, "--size=3240"),
        "Baseline instructions": lambda: wet_case(program, instructions="baseline"),
        "Double precision": lambda: wet_case(program, "--double"),
        "With a solute": lambda: wet_case(program, "--solute"),
    }
    device = wet_case(program, "--size=512")["device"]
    if "avx512" in device:
        variants["AVX2"] = lambda: wet_case(program, instructions="avx2")
    rounds = [{name: run() for name, run in variants.items()} for _ in range(5)]
    runs = {name: [one_round[name] for one_round in rounds] for name in variants}

    print(f"The wet case on {device}: the fastest steps, and in brackets the median of whole runs")
    peak = max(best(each, "peak_fma_lanes_per_second") for each in (runs["One thread"], runs["Two threads"]))
    print(f"Peak: {peak / 1e9:.1f} billion FMA lanes a second")
    for name, each in runs.items():
        rates = best(each), median(run["mean_cell_steps_per_second"] for run in each)
        slots = [peak * each[0]["threads"] / rate for rate in rates]
        print(f"{name}: {rates[0] / 1e6:.1f} ({rates[1] / 1e6:.1f}) million cell-steps/s,", end=" ")
        print(f"{slots[0]:.0f} ({slots[1]:.0f}) slots")
    compare("Two threads", runs["Two threads"], runs["One thread"])
    compare("Ten times the cells", runs["Ten times the cells"], runs["One thread"])
    large = runs["Ten times the cells"][0]
    print(f"Peak memory at ten times the cells: {large['process_bytes'] / large['cells']:.0f} bytes a cell")
    skipping = wet_case(program, "--skip-still-water")
    gain = median(run["seconds"] for run in runs["One thread"]) / skipping["seconds"]
    print(f"Skipping still water: {skipping['computed_share']:.0%} of the cells computed, {gain:.1f} times as fast")


def malpasset(program: Path, data: Path, folder: Path) -> None:
    for threads in ("--threads=1", "--threads=2"):
        wet_rate = best([wet_case(program, threads) for _ in range(2)], "mean_cell_steps_per_second")
        run = min(
            (run_malpasset([program], data, 20, folder, threads) for _ in range(2)), key=lambda r: r["loop_seconds"]
        )
        all_wet = run["steps"] * run["grid"]["columns"] * run["grid"]["rows"] / wet_rate
        print(
            f"Malpasset at 20 m, {threads}: {run['process_seconds']:.1f} s, the loop {run['loop_seconds']:.1f} s: "
            f"{run['loop_seconds'] / all_wet:.3f} of all cells at the wet rate"
        )
    run = run_malpasset([program], data, 10, folder, "--threads=2")
    added = run["process_seconds"] / run["loop_seconds"] - 1
    print(f"Malpasset at 10 m: the loop {run['loop_seconds']:.1f} s, and input and output add {added:.0%}")


def mostly_dry(program: Path, folder: Path) -> None:
    """A dam that breaks in one of twenty valleys."""
    cells = 10_000
    dem = gdal.GetDriverByName("GTiff").Create(
        str(folder / "dem.tif"), cells, cells, 1, gdal.GDT_Float32, ["TILED=YES"]
    )
    dem.SetGeoTransform((0, 5, 0, 5 * cells, 0, -5))
    across = 60 * np.abs(np.sin(np.arange(cells) * np.pi / 500))
    for top in range(0, cells, 256):
        dem.WriteArray(across + 0.02 * np.arange(top, min(top + 256, cells))[:, None], 0, top)
        dem.FlushCache()
    del dem  # GDAL finishes a file only on closing it
    (folder / "dry.toml").write_text(
        'terrain.dem = "dem.tif"\ntime.end = 120\noutput.snapshot_interval = 120\n'
        "[[dam]]\nline = [[23800, 25000], [26200, 25000]]\nlevel = 130\n"
    )
    run = run_scenario([program], folder / "dry.toml", folder / "dry")
    print(
        f"100 million cells, {run['computed_share']:.2%} computed: "
        f"{run['process_bytes'] / run['cells']:.1f} bytes a cell; "
        f"{run['process_seconds']:.0f} s, of which {run['steps']} steps {run['loop_seconds']:.1f} s"
    )


def main() -> None:
    parser = program_parser(__doc__)
    parser.add_argument(
        "--malpasset", type=Path, help="the folder with dem_20m.tif, initial_level_20m.tif and those of 10 m"
    )
    options = parser.parse_args()
    gdal.UseExceptions()
    program = options.program
    wet_cases(program)
    with tempfile.TemporaryDirectory() as folder:
        if options.malpasset:
            malpasset(program, options.malpasset, Path(folder) / "malpasset")
        mostly_dry(program, Path(folder))


if __name__ == "__main__":
    main()
