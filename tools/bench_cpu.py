#!/usr/bin/python3
"""Measures the CPU back end against each of its targets. docs/performance.md has the figures."""

import argparse
import tempfile
from pathlib import Path

import numpy as np
from measuring import Figures, measure, run_malpasset, run_scenario
from osgeo import gdal


def wet_case(program: Path, *flags: str, instructions: str = "") -> Figures:
    environment = {"SPATE_SIMD": instructions} if instructions else {}
    return measure([program, "bench", "--json", "--backend=cpu", *flags], environment)


def show(name: str, figures: Figures) -> None:
    rates = [figures[f"{kind}cell_steps_per_second"] / 1e6 for kind in ("", "mean_")]
    slots = [figures[f"{kind}fma_slots_per_cell_step"] for kind in ("", "mean_")]
    print(f"{name}: {rates[0]:.1f} ({rates[1]:.1f}) million cell-steps/s, {slots[0]:.0f} ({slots[1]:.0f}) slots")


def best(runs: list[Figures]) -> Figures:
    return max(runs, key=lambda figures: float(figures["mean_cell_steps_per_second"]))


def wet_cases(program: Path) -> None:
    print("The wet case at best, and in brackets over the whole run")
    in_turn = [(wet_case(program), wet_case(program, "--threads=2")) for _ in range(3)]
    one, two = (best(list(runs)) for runs in zip(*in_turn, strict=True))
    show(one["device"], one)
    show("Two threads", two)
    show("Baseline instructions", wet_case(program, instructions="baseline"))
    if "avx512" in one["device"]:
        show("AVX2", wet_case(program, instructions="avx2"))
    show("Double precision", wet_case(program, "--double"))
    show("With a solute", wet_case(program, "--solute"))
    large = wet_case(program, "--size=3240")
    show("Ten times the cells", large)
    for rate in ("cell_steps_per_second", "mean_cell_steps_per_second"):
        print(f"{rate}: two threads {two[rate] / one[rate]:.2f} times one (target 1.8);", end=" ")
        print(f"ten times the cells {one[rate] / large[rate] - 1:+.0%} in time (target 20 %)")
    print(f"Peak memory at ten times the cells: {large['process_bytes'] / large['cells']:.0f} bytes a cell (target 80)")
    for size in (1024, 3240):
        skipping = wet_case(program, "--skip-still-water", f"--size={size}")
        gain = (one if size == 1024 else large)["seconds"] / skipping["seconds"]
        print(
            f"Skipping still water, {size} across: {skipping['computed_share']:.1%} computed, {gain:.1f} times as fast"
        )


def malpasset(program: Path, data: Path, folder: Path) -> None:
    for threads in ("--threads=1", "--threads=2"):
        wet_rate = best([wet_case(program, threads) for _ in range(2)])["mean_cell_steps_per_second"]
        run = min(
            (run_malpasset([program], data, 20, folder, threads) for _ in range(2)), key=lambda r: r["loop_seconds"]
        )
        all_wet = run["steps"] * run["grid"]["columns"] * run["grid"]["rows"] / wet_rate
        print(
            f"Malpasset at 20 m, {threads}: {run['process_seconds']:.1f} s, the loop {run['loop_seconds']:.1f} s: "
            f"{run['loop_seconds'] / all_wet:.3f} of all cells at the wet rate (target 0.22)"
        )
    run = run_malpasset([program], data, 10, folder, "--threads=2")
    added = run["process_seconds"] / run["loop_seconds"] - 1
    print(
        f"Malpasset at 10 m: the loop {run['loop_seconds']:.1f} s, and input and output add {added:.0%} (target 25 %)"
    )


def mostly_dry(program: Path, folder: Path) -> None:
    """A square of water that runs out into one of many valleys."""
    cells = 10_000
    dem = gdal.GetDriverByName("GTiff").Create(
        str(folder / "dem.tif"), cells, cells, 1, gdal.GDT_Float32, ["TILED=YES"]
    )
    dem.SetGeoTransform((0, 5, 0, 5 * cells, 0, -5))
    across = 60 * np.abs(np.sin(np.arange(cells) * np.pi / 500))
    for top in range(0, cells, 256):
        dem.WriteArray(across + 0.02 * np.arange(top, min(top + 256, cells))[:, None], 0, top)
        dem.FlushCache()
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
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument(
        "--malpasset", type=Path, help="the folder with dem_20m.tif, initial_level_20m.tif and those of 10 m"
    )
    options = parser.parse_args()
    gdal.UseExceptions()
    program = options.program.resolve()
    wet_cases(program)
    with tempfile.TemporaryDirectory() as folder:
        if options.malpasset:
            malpasset(program, options.malpasset, Path(folder) / "malpasset")
        mostly_dry(program, Path(folder))


if __name__ == "__main__":
    main()
