"""The tables and the plot of bench_peers.py."""

from pathlib import Path

import numpy as np
from measuring import Figures

Series = dict[str, list[Figures]]  # each series' runs; a reference has no `error`
FLAT, SUBGRID = "Spate, flat cells", "Spate, sub-grid"
COLOURS = {FLAT: "tab:blue", SUBGRID: "tab:green", "TRITON": "tab:red", "SFINCS": "tab:orange"}


def with_error(runs: list[Figures]) -> list[Figures]:
    return [run for run in runs if run.get("error", 0) > 0]


def seconds_at(error: float, runs: list[Figures]) -> float | None:
    """Log-log between the runs, or the time of the nearest more accurate one. None if none is as accurate."""
    runs = sorted(with_error(runs), key=lambda run: float(run["error"]))
    if not runs or error < runs[0]["error"]:
        return None
    errors, seconds = np.log([(run["error"], run["process_seconds"]) for run in runs]).T
    return float(np.exp(np.interp(np.log(error), errors, seconds)))


def print_head(*names: str) -> None:
    print(f"\n| {' | '.join(names)} |\n" + "| --- " * len(names) + "|")


def print_runs(series: Series) -> None:
    errors = ("L1 error, %", "Bias, %", "L1 from Spate's reference, %")
    print_head("Program", "Cell, m", "Process, s", "Time loop, s", *errors)
    for name, runs in series.items():
        for run in runs:
            loop = f"{run['loop_seconds']:.2f}" if "loop_seconds" in run else "-"
            error = f"{100 * run['error']:.1f} | {100 * run['bias']:+.1f}" if "error" in run else "reference | -"
            print(
                f"| {name} | {run['metres']} | {run['process_seconds']:.2f} | {loop} | {error} "
                f"| {100 * run['from_spate']:.1f} |"
            )


def print_ratios(series: Series) -> None:
    peers = [(name, run) for name in series if name not in (FLAT, SUBGRID) for run in with_error(series[name])]
    if peers:
        print_head("Peer", "Cell, m", "L1 error, %", "Peer, s", "Spate at that error, s", "Series", "Ratio")
    for name, run in peers:
        times = [(seconds, own) for own in (FLAT, SUBGRID) if (seconds := seconds_at(run["error"], series[own]))]
        ratio = "- | - | -"
        if times:
            seconds, own = min(times)
            ratio = f"{seconds:.2f} | {own} | {run['process_seconds'] / seconds:.1f}"
        print(f"| {name} | {run['metres']} | {100 * run['error']:.1f} | {run['process_seconds']:.2f} | {ratio} |")


def plot(cases: dict[str, Series], threads: int, file: Path) -> None:
    from matplotlib.figure import Figure
    from matplotlib.ticker import LogLocator, NullFormatter

    figure = Figure(figsize=(5.5 * len(cases), 4.5), layout="constrained")
    for axes, (title, series) in zip(figure.subplots(1, len(cases), squeeze=False)[0], cases.items(), strict=True):
        for name, runs in series.items():
            points = {run["metres"]: (run["process_seconds"], 100 * run["error"]) for run in with_error(runs)}
            if points:
                axes.loglog(*zip(*points.values(), strict=True), "o-", color=COLOURS[name], label=name)
            for metres, point in points.items():
                axes.annotate(f"{metres} m", point, (5, 4), textcoords="offset points", size=8, color=COLOURS[name])
        for axis, steps in ((axes.xaxis, (1, 2, 5)), (axes.yaxis, (1, 1.5, 2, 3, 5, 7))):
            axis.set_major_locator(LogLocator(subs=steps))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter(NullFormatter())
        axes.set_title(f"{title}, against each program's run at {series[FLAT][0]['metres']} m")
        axes.set(xlabel=f"Whole process, s (threads: {threads})", ylabel="L1 error of the maximum depth, %")
        axes.margins(0.12)
        axes.grid(alpha=0.3)
        axes.legend(fontsize=8)
    figure.savefig(file, dpi=130)
