"""TRITON's and SFINCS's side of bench_peers.py: writes their inputs, runs them and reads their highest levels."""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from measuring import Command, Figures, measure
from numpy.typing import NDArray

Values = NDArray[np.float64]
DRY_DEPTH = 0.001  # Spate's default


@dataclass(frozen=True)
class Model:
    """The state at t = 0. Rows run from the north, and the bed is NaN outside the domain."""

    bed: Values
    depth: Values
    metres: int
    manning: float
    end: int
    open_edges: bool


def write_settings(file: Path, settings: Mapping[str, object]) -> None:
    file.write_text("".join(f"{key}={value}\n" for key, value in settings.items()))


def measure_in(folder: Path, command: Command, threads: int) -> Figures:
    """Runs the command in the folder, with its output in `run.log` there."""
    # Open MPI otherwise starts a daemon and probes for networks, which one rank does not need.
    environment = {"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self"}
    shell = ["sh", "-c", 'cd "$0" && exec "$@" >run.log 2>&1', str(folder)]
    return measure([*shell, *command], environment | {"OMP_NUM_THREADS": str(threads)})


def run_triton(program: Path, model: Model, threads: int, folder: Path) -> tuple[Figures, Values]:
    """For a build in double precision, which its binary files share."""
    rows, columns = model.bed.shape
    # It has no cells outside the domain, so high ground stands in for them.
    bed = np.nan_to_num(model.bed, nan=np.nanmax(model.bed + model.depth) + 1000)
    np.append([columns, rows, 0, 0, model.metres, -9999], bed).tofile(folder / "bed.bin")
    np.append([rows, columns], np.nan_to_num(model.depth)).tofile(folder / "depth.bin")
    settings = {
        "dem_filename": "bed.bin",
        "h_infile": "depth.bin",
        "input_format": "BIN",
        "const_mann": model.manning,
        "open_boundaries": int(model.open_edges),
        "sim_duration": model.end,
        "courant": 0.5,
        "hextra": DRY_DEPTH,
        "domain_decomposition": "static",
        "print_interval": model.end,
        "max_value_print_option": "h",
        "output_format": "BIN",
        "output_option": "SEQ",
        "outfile_pattern": "%s/%s/%s_%02d_%02d",
    }
    write_settings(folder / "case.cfg", settings)
    # It writes beside the folder that holds the program.
    (folder / "program").mkdir()
    (folder / "program/triton").symlink_to(program)
    figures = measure_in(folder, ["./program/triton", "case.cfg", str(threads)], threads)
    depth = np.fromfile(folder / "output/bin/MH_01_00.out")[2:].reshape(rows, columns)
    if not np.isfinite(depth).all():
        raise RuntimeError(f"TRITON's depths in {folder} are not finite")
    return figures, np.where(depth > DRY_DEPTH, model.bed + depth, np.nan)


def run_sfincs(program: Path, model: Model, threads: int, folder: Path) -> tuple[Figures, Values]:
    """On plain cells, with advection and its default time step and limiters."""
    rows, columns = model.bed.shape
    # Its files list the cells of the domain, column by column from the south-west.
    order = np.arange(rows * columns).reshape(rows, columns)[::-1].T.ravel()
    inside = np.flatnonzero(~np.isnan(model.bed.ravel()[order]))
    cells = order[inside]
    kinds = np.full((rows, columns), 3 if model.open_edges else 1, np.int8)  # 3 lets water out
    kinds[1:-1, 1:-1] = 1
    np.append(cells.size, inside + 1).astype(np.int32).tofile(folder / "index.bin")
    kinds.ravel()[cells].tofile(folder / "mask.bin")
    model.bed.ravel()[cells].astype(np.float32).tofile(folder / "bed.bin")
    # A restart file of type 3, levels alone, as two Fortran records.
    levels = (model.bed + model.depth).ravel()[cells].astype(np.float32)
    head = np.array([4, 3, 4, levels.nbytes], np.int32)
    (folder / "start.bin").write_bytes(head.tobytes() + levels.tobytes() + head[-1].tobytes())
    settings = {
        "mmax": columns,
        "nmax": rows,
        "dx": model.metres,
        "dy": model.metres,
        "indexfile": "index.bin",
        "mskfile": "mask.bin",
        "depfile": "bed.bin",
        "rstfile": "start.bin",
        "manning": model.manning,
        "tref": "20000101 000000",
        "tstart": "20000101 000000",
        "tstop": time.strftime("20000101 %H%M%S", time.gmtime(model.end)),
        "advection": 1,
        "coriolis": 0,
        "outputformat": "bin",
        "dtmaxout": model.end,
    }
    write_settings(folder / "sfincs.inp", settings)
    figures = measure_in(folder, [program], threads)
    if "Error" in (folder / "run.log").read_text(errors="replace"):
        raise RuntimeError(f"SFINCS failed: see {folder / 'run.log'}")
    highest = np.full(rows * columns, np.nan)
    highest[cells] = np.fromfile(folder / "zsmax.dat", np.float32, cells.size, offset=4)
    return figures, np.where(highest > -999, highest, np.nan).reshape(rows, columns)
