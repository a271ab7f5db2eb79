#!/usr/bin/python3
"""Runs ANUGA and Spate in turn on Stoker's dam break, with the same number of cells and threads.

ANUGA is installed into a virtual environment, if it is not there yet.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from measuring import Figures, measure, program_parser, run_scenario
from numpy.typing import NDArray
from osgeo import gdal

Values = NDArray[np.float64]
TOOLS = Path(__file__).resolve().parent
ANUGA = "anuga==4.2.0"
WIDTH, END, GRAVITY, UPSTREAM, DOWNSTREAM = 1000.0, 40.0, 9.81, 10.0, 2.0


def stoker_depth(x: Values) -> Values:
    """Stoker (1957): the depth between the fan and the bore is where both give the water one speed."""
    celerity = np.sqrt(GRAVITY * UPSTREAM)
    low, high = DOWNSTREAM, UPSTREAM
    for _ in range(60):
        middle = (low + high) / 2
        speed = 2 * (celerity - np.sqrt(GRAVITY * middle))
        behind_bore = (middle - DOWNSTREAM) * np.sqrt(GRAVITY / 2 * (1 / middle + 1 / DOWNSTREAM))
        low, high = (middle, high) if speed > behind_bore else (low, middle)
    pace = (x - WIDTH / 2) / END
    fan = np.clip(np.maximum(2 * celerity - pace, 0) ** 2 / (9 * GRAVITY), middle, UPSTREAM)
    return np.where(pace < speed * middle / (middle - DOWNSTREAM), fan, DOWNSTREAM)


def show(name: str, run: Figures, x: Values, depth: Values) -> None:
    error = np.abs(depth - stoker_depth(x)).sum() / stoker_depth(x).sum()
    print(
        f"| {name} | {run['cells']:,} | {run['loop_seconds']:.2f} | {run['process_seconds']:.1f} "
        f"| {run['process_bytes'] / 1e6:.0f} | {100 * error:.3f} |"
    )


def run_spate(program: Path, cells: int, threads: int, precision: str, folder: Path) -> None:
    x = np.tile((np.arange(cells) + 0.5) * WIDTH / cells, (cells, 1))
    header = f"ncols {cells}\nnrows {cells}\nxllcorner 0\nyllcorner 0\ncellsize {WIDTH / cells}"
    for name, values in (("bed", 0 * x), ("water", np.where(x < WIDTH / 2, UPSTREAM, DOWNSTREAM))):
        np.savetxt(folder / f"{name}.asc", values, "%g", header=header, comments="")
    (folder / "stoker.toml").write_text(
        f'terrain.dem = "bed.asc"\ninitial.depth = "water.asc"\nfriction.law = "none"\ntime.end = {END}\n'
        f'physics.gravity = {GRAVITY}\noutput.snapshot_interval = {END}\nnumerics.precision = "{precision}"\n'
        '[[boundary]]\nedge = "all"\ntype = "wall"\n'
    )
    run = run_scenario([program], folder / "stoker.toml", folder / "out", f"--threads={threads}")
    depths = gdal.Open(f'HDF5:"{folder / "out/snapshots.h5"}"://depth').ReadAsArray()
    show(f"Spate, {precision} precision", run, x, depths[-1])


def main() -> None:
    parser = program_parser(__doc__)
    parser.add_argument("--cells", type=int, default=400, help="along each side; a multiple of 4")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--environment", type=Path, default=TOOLS.parent / "build/anuga")
    options = parser.parse_args()
    if options.cells % 4 != 0:
        parser.error("--cells must be a multiple of 4, so that the dam lies between the cells of both meshes")
    gdal.UseExceptions()
    python = options.environment / "bin/python"
    if not python.exists():
        print(f"Installing {ANUGA} into {options.environment}", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", options.environment], check=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", ANUGA], check=True)

    case = {"width": WIDTH, "end": END, "gravity": GRAVITY, "upstream": UPSTREAM, "downstream": DOWNSTREAM}
    case |= {"cells": options.cells, "threads": options.threads}
    print("| Program | Cells | Time loop, s | Process, s | Peak memory, MB | L1 error of the depth, % |")
    print("| --- " * 6 + "|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for algorithm, precision in (("DE0", "single"), ("DE1", "double")):
            command = [python, TOOLS / "anuga_dam_break.py", json.dumps(case), algorithm]
            threads = {"OMP_NUM_THREADS": str(options.threads)}
            runs = {mode: measure([*command, mode, folder / mode], threads) for mode in ("legacy", "unified")}
            faster = min(runs, key=lambda mode: float(runs[mode]["loop_seconds"]))
            show(f"ANUGA {algorithm}, {faster} mode", runs[faster], *np.load(folder / f"{faster}.npy"))
            run_spate(options.program, options.cells, options.threads, precision, folder)


if __name__ == "__main__":
    main()
