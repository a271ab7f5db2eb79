#!/usr/bin/env python3
"""Measures what several ranks gain over one, in time and memory. docs/cluster.md has the figures."""

import shlex
import tempfile
from collections.abc import Callable
from pathlib import Path

from measuring import Command, Figures, measure, program_parser, run_malpasset


class Program:
    def __init__(self, path: Path, launcher: str) -> None:
        self.path = path
        self.launcher = shlex.split(launcher)

    def on(self, ranks: int) -> Command:
        return [*self.launcher, str(ranks), self.path]

    def wet_case(self, ranks: int, size: int = 1024) -> Figures:
        return measure([*self.on(ranks), "bench", "--json", f"--size={size}", "--backend=cpu"])

    def malpasset(self, ranks: int, data: Path) -> Figures:
        with tempfile.TemporaryDirectory() as folder:
            summary = run_malpasset(self.on(ranks), data, 10, Path(folder), "--threads=1")
        return {"seconds": summary["loop_seconds"], **summary["sharing"]}


def compare_times(name: str, run: Callable[[int], Figures], rounds: int) -> None:
    """In turn, so that both see the same disturbances; the best of each counts."""
    runs = [(run(1), run(2)) for _ in range(rounds)]
    one, two = (min(column, key=lambda figures: float(figures["seconds"])) for column in zip(*runs, strict=True))
    gain = one["seconds"] / two["seconds"]
    print(f"{name}: {one['seconds']:.2f} s on 1 rank, {two['seconds']:.2f} s on 2: {gain:.2f} times")
    if "cell_steps_per_second" in one:
        rates = [max(figures["cell_steps_per_second"] for figures in column) for column in zip(*runs, strict=True)]
        print(f"  in the least disturbed steps: {rates[1] / rates[0]:.2f} times")
    print("  " + ", ".join(f"{key} {two[key]:g}" for key in ("halo_bytes", "imbalance", "rebalances") if key in two))


def main() -> None:
    parser = program_parser(__doc__)
    parser.add_argument("--malpasset", type=Path, help="the folder with dem_10m.tif and initial_level_10m.tif")
    parser.add_argument("--launcher", default="mpirun --oversubscribe -n", help="the number of ranks follows it")
    options = parser.parse_args()
    program = Program(options.program, options.launcher)

    compare_times("Wet case", program.wet_case, rounds=5)
    if options.malpasset:
        compare_times("Malpasset at 10 m", lambda ranks: program.malpasset(ranks, options.malpasset), rounds=1)
    one, four = (program.wet_case(ranks, 4000) for ranks in (1, 4))
    share = four["peak_memory_bytes"] / one["peak_memory_bytes"]
    print(f"16 million cells: {one['peak_memory_bytes'] / 1e6:.0f} MB on 1 rank, {share:.0%} of that on each of 4")
    print(f"  halo_bytes {four['halo_bytes']}")


if __name__ == "__main__":
    main()
