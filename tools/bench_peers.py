#!/usr/bin/python3
"""Runs Spate, TRITON and SFINCS on two dam breaks at several cell sizes, and compares their times at equal error.

The error is the L1 norm of the maximum depth on land that starts dry, against the same program's finest run.
The peers start from the bed and the lake that Spate makes for flat cells of the same size.
"""

import argparse
import json
import re
import shutil
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from measuring import Figures, program_parser, run_scenario
from osgeo import gdal, gdal_array
from peer_programs import Model, Values, run_sfincs, run_triton
from peer_report import FLAT, SUBGRID, Series, plot, print_ratios, print_runs

ROOT = Path(__file__).resolve().parent.parent
SIZES = {"Malpasset": (10, 20, 40, 80), "Valley": (20, 40, 80, 160)}
REPEATS, SHORT_SECONDS = 3, 5.0
Peer = Callable[[Path, Model, int, Path], tuple[Figures, Values]]
Runner = Callable[[int, Path], tuple[Figures, Values]]  # a cell size and a folder give the highest level on the pixels


@dataclass(frozen=True)
class Case:
    scenario: Path
    files: dict[str, Path]
    manning: float
    end: int
    open_edges: bool


def make_case(name: str, malpasset: Path, folder: Path) -> Case:
    if name == "Malpasset":
        files = {"terrain.dem": malpasset / "dem_10m.tif", "initial.level": folder / "level.tif"}
        # The sea's level goes on beyond the DEM, or a coarse cell whose centre lies there would start as a dry hole.
        given = str(malpasset / "initial_level_10m.tif")
        level = np.where(np.isnan(read(files["terrain.dem"])), 0, gdal.Open(given).ReadAsArray())
        copy = gdal.Translate("", given, format="MEM")
        copy.GetRasterBand(1).WriteArray(level)
        gdal.Translate(str(files["initial.level"]), copy, creationOptions=["COMPRESS=DEFLATE"])
        return Case(ROOT / "tests/verify/scenarios/malpasset.toml", files, 0.033, 4000, open_edges=False)
    dem, metres = folder / "dem.tif", SIZES[name][0]
    gdal.Warp(str(dem), str(ROOT / "data/valley_dem.tif"), xRes=metres, yRes=metres, resampleAlg="bilinear")
    return Case(ROOT / "data/valley.toml", {"terrain.dem": dem}, 0.05, 3600, open_edges=True)


def read(file: Path | str) -> Values:
    values: Values = gdal.Open(str(file)).ReadAsArray().astype(np.float64)
    return np.where(values < -9000, np.nan, values)


class Bench:
    """One case. Every run's highest level is taken to the pixels of its DEM."""

    def __init__(self, case: Case, spate: Path, threads: int, folder: Path) -> None:
        self.case, self.spate, self.threads, self.folder = case, spate, threads, folder
        self.dem = read(case.files["terrain.dem"])
        self.pixels = gdal.Open(str(case.files["terrain.dem"])).GetGeoTransform()
        self.land = self.start(round(self.pixels[1]))[0].depth == 0

    def call_spate(self, metres: int, end: float, folder: Path, *flags: str) -> Figures:
        settings: dict[str, object] = {key: str(path) for key, path in self.case.files.items()}
        settings |= {"friction.coefficient": self.case.manning, "time.end": end, "output.snapshot_interval": end}
        if metres != self.pixels[1]:
            settings["terrain.cell_size"] = metres
        sets = [f"--set={key}={json.dumps(value)}" for key, value in settings.items()]
        sets += ["--set=!exposure", "--set=output.pdf=false"]
        return run_scenario([self.spate], self.case.scenario, folder, f"--threads={self.threads}", *sets, *flags)

    def start(self, metres: int) -> tuple[Model, tuple[float, ...]]:
        """Spate's state at t = 0 and its grid, from a run of one step."""
        folder = self.folder / "start"
        grid = self.call_spate(metres, 0.001, folder)["grid"]
        bed, depths = (read(f'HDF5:"{folder / "snapshots.h5"}"://{name}') for name in ("bed", "depth"))
        bed[np.isnan(depths[0])] = np.nan
        model = Model(bed, depths[0], metres, self.case.manning, self.case.end, self.case.open_edges)
        return model, (grid["west"], metres, 0, grid["north"], 0, -metres)

    def on_pixels(self, level: Values, grid: tuple[float, ...]) -> Values:
        """Bilinear between wet cells. A pixel in a dry cell stays dry."""
        result = np.full(self.dem.shape, np.nan)
        source, target = gdal_array.OpenArray(level), gdal_array.OpenArray(result)
        source.SetGeoTransform(grid)
        target.SetGeoTransform(self.pixels)
        gdal.Warp(target, source, resampleAlg="bilinear", srcNodata=np.nan, dstNodata=np.nan)
        target.FlushCache()
        return result

    def run_spate(self, flags: list[str], metres: int, folder: Path) -> tuple[Figures, Values]:
        figures = self.call_spate(metres, self.case.end, folder, *flags)
        level = folder / "maps/max_level.tif"
        return figures, self.on_pixels(read(level), gdal.Open(str(level)).GetGeoTransform())

    def run_peer(self, peer: Peer, program: Path, metres: int, folder: Path) -> tuple[Figures, Values]:
        model, grid = self.start(metres)
        figures, level = peer(program, model, self.threads, folder)
        return figures, self.on_pixels(level, grid)

    def measure(self, name: str, runner: Runner, metres: int) -> Figures:
        """Saves the depths on land. A short run is repeated, and its best time counts."""
        print(f"{self.folder.name}: {name}, {metres} m", file=sys.stderr)
        folder = self.run_folder(name, metres)
        runs: list[Figures] = []
        while not runs or (len(runs) < REPEATS and runs[0]["process_seconds"] < SHORT_SECONDS):
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            figures, level = runner(metres, folder)
            runs.append({key: figures[key] for key in ("process_seconds", "loop_seconds") if key in figures})
        np.save(folder / "depth.npy", np.fmax(level - self.dem, 0)[self.land].astype(np.float32))
        return {"metres": metres, "threads": self.threads, **min(runs, key=lambda run: float(run["process_seconds"]))}

    def run_folder(self, name: str, metres: int) -> Path:
        return self.folder / f"{re.sub('[^a-z]+', '_', name.lower())}_{metres}m"

    def timed(self, name: str, runner: Runner, metres: int, reuse: bool) -> Figures:
        file = self.run_folder(name, metres) / "measured.json"
        if not (reuse and file.exists() and json.loads(file.read_text())["threads"] == self.threads):
            file.write_text(json.dumps(self.measure(name, runner, metres)))
        return dict(json.loads(file.read_text()))

    def errors(self, name: str, metres: int, finest: int) -> Figures:
        runs = ((name, metres), (FLAT if name == SUBGRID else name, finest), (FLAT, finest))
        depth, own, spate = (np.load(self.run_folder(*run) / "depth.npy").astype(np.float64) for run in runs)
        figures = {"from_spate": np.abs(depth - spate).sum() / spate.sum()}
        if metres != finest:
            figures |= {"error": np.abs(depth - own).sum() / own.sum(), "bias": depth.sum() / own.sum() - 1}
        return figures


def run_case(name: str, sizes: list[int], options: argparse.Namespace) -> Series:
    folder = options.work / name.lower()
    folder.mkdir(parents=True, exist_ok=True)
    bench = Bench(make_case(name, options.malpasset, folder), options.program, options.threads, folder)
    runners: dict[str, Runner] = {
        FLAT: partial(bench.run_spate, []),
        SUBGRID: partial(bench.run_spate, ["--set=terrain.subgrid=true"]),
    }
    if options.triton:
        runners["TRITON"] = partial(bench.run_peer, run_triton, options.triton)
    if options.sfincs:
        runners["SFINCS"] = partial(bench.run_peer, run_sfincs, options.sfincs)
    return {
        label: [
            bench.timed(label, runner, metres, label.split(",")[0].lower() in options.reuse)
            | bench.errors(label, metres, sizes[0])
            for metres in (sizes[1:] if label == SUBGRID else sizes)
        ]
        for label, runner in runners.items()
    }


def absolute(name: str) -> Path:
    return Path(name).resolve()


def main() -> None:
    parser = program_parser(__doc__)
    parser.add_argument("--malpasset", type=absolute, required=True, help="the folder of dem_10m.tif")
    parser.add_argument("--triton", type=absolute, help="a build of TRITON with OpenMP, in double precision")
    parser.add_argument("--sfincs", type=absolute, help="a build of SFINCS with OpenMP")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--plot", type=Path, help="a PNG file for error against time")
    parser.add_argument("--work", type=absolute, default=ROOT / "build/peers", help="keeps the runs and their times")
    parser.add_argument("--finest", type=int, default=10, help="m; skips finer cells, which moves the reference")
    parser.add_argument(
        "--reuse", nargs="+", choices=("spate", "triton", "sfincs"), default=[], help="keeps their runs in --work"
    )
    options = parser.parse_args()
    for file in (options.program, options.malpasset / "dem_10m.tif", options.triton, options.sfincs):
        if file and not file.is_file():
            parser.error(f"there is no file {file}")
    sizes = {name: [metres for metres in every if metres >= options.finest] for name, every in SIZES.items()}
    sizes = {name: kept for name, kept in sizes.items() if len(kept) > 1}
    if not sizes:
        parser.error("--finest must leave two cell sizes")
    gdal.UseExceptions()

    cases = {}
    for name, kept in sizes.items():
        cases[name] = run_case(name, kept, options)
        print(f"### {name}")
        print_runs(cases[name])
        print_ratios(cases[name])
        print(flush=True)
    (options.work / "results.json").write_text(json.dumps(cases, indent=1))
    if options.plot:
        plot(cases, options.threads, options.plot)


if __name__ == "__main__":
    main()
