#!/usr/bin/python3
"""Runs the verification cases and the measured ones, and puts their tables and plots into docs/validation.md.

Needs python3-gdal and python3-matplotlib. The measurements belong to others, so the page shows only Spate's errors
against them; the plot of the measurements themselves goes to build/validation_measurements.png.
"""

import csv
import json
import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import figure
from measuring import program_parser, run_scenario
from numpy.typing import NDArray
from osgeo import gdal

ROOT = Path(__file__).resolve().parent.parent
SCENARIOS = ROOT / "tests/verify/scenarios"
COLOURS = {"wsdgm": "#0072b2", "prebalanced": "#e69f00", "hydrostatic": "#009e73", "godunov": "#cc79a7"}
# A case, and which of its checks with a profile.
PLOTTED = [("ritter", 0), ("stoker", 0), ("bump", 0), ("force", 1), ("steps", 1), ("macdonald", 0),
    ("thacker_curved", 0), ("circular", 1), ("hydrostatic_transcritical_manning", 0), 
    ("viscous_subcritical_manning", 0), ("godunov_stoker", -1), ("thacker_planar", 0)]  # fmt: skip
SET_UP = r"^(at \d+ m|(\w+ )?in (single|double)(, blocks of \d)?|uniform|a blob|lake[ a-z]*): "

Values = NDArray[np.float64]
Rows = list[dict[str, str]]


def read_rows(path: Path) -> Rows:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def column(rows: Rows, name: str) -> Values:
    return np.array([float(row[name]) for row in rows])


def at_points(raster: Path, rows: Rows) -> Values:
    dataset = gdal.Open(str(raster))
    west, size, _, north, _, _ = dataset.GetGeoTransform()
    values: Values = dataset.ReadAsArray()
    picked: Values = values[
        ((north - column(rows, "y_m")) // size).astype(int), ((column(rows, "x_m") - west) // size).astype(int)
    ]
    return picked


def put_in_page(name: str, lines: list[str]) -> None:
    page = ROOT / "docs/validation.md"
    pattern = re.compile(f"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    page.write_text(pattern.sub(lambda found: found[1] + "\n".join(lines) + "\n" + found[2], page.read_text()))


def tabulate_exact(cases: dict[str, Any]) -> None:
    lines = ["| Case | Check | Figure | Limit | Published |", "| --- | --- | --- | --- | --- |"]
    for name, case in cases.items():
        label = f"`{name}`: {case['title']}"
        # Of checks that differ only in their set-up's precision or datum, the worst stands for all.
        merged: dict[tuple[str, float], Any] = {}
        for check in case["checks"]:
            key = (
                re.sub(SET_UP, "", check["name"]),
                check["limit"],
            )
            if key[0] != "steps" and (key not in merged or check["value"] > merged[key]["value"]):
                merged[key] = check
        for (what, limit), check in merged.items():
            value = f"{check['value']:.3g}" if check["passes"] else f"**{check['value']:.3g}**"
            published = "" if check["published"] is None else f"{check['published']:.3g}"
            lines.append(
                f"| {label} | {what} | {value} | {'≥' if check['at_least'] else '≤'} {limit:.3g} | {published} |"
            )
            label = ""
    put_in_page("exact", lines)


def plot_exact(cases: dict[str, Any]) -> None:
    page = figure.Figure(figsize=(11, 10), layout="constrained")
    for axes, (name, place) in zip(page.subplots(4, 3).flat, PLOTTED, strict=True):
        check = [check for check in cases[name]["checks"] if check["profile"]][place]
        x, computed, exact = np.array(check["profile"]).T
        axes.plot(x, exact, color="black", linewidth=1, label="exact")
        axes.plot(x, computed, ".", color=COLOURS["wsdgm"], markersize=2.5, label="Spate")
        axes.set(xlabel="x, m", ylabel="depth, m")
        axes.set_title(f"{name}\n{check['name']}: {check['value']:.2g}", fontsize=9)
    page.axes[0].legend()
    page.savefig(ROOT / "docs/validation_exact.png", dpi=80)


def write_flume_raster(path: Path, profile: Values) -> None:
    raster = gdal.GetDriverByName("GTiff").Create(str(path), len(profile), 3, 1, gdal.GDT_Float64)
    raster.SetGeoTransform((0, 0.05, 0, 0.15, 0, -0.05))
    raster.WriteArray(np.tile(profile, (3, 1)))


def run_flume(program: Path, folder: Path, data: Path) -> Rows:
    profile = read_rows(data / "bed_profile.csv")
    x = (np.arange(760) + 0.5) * 0.05
    bed = np.interp(x, column(profile, "x_m"), column(profile, "z_m"))
    write_flume_raster(folder / "flume.tif", bed)
    write_flume_raster(folder / "flume_level.tif", np.where(x <= 15.5, 0.75, np.where(x > 28.5, 0.15, -1)))
    points = "".join(f"{row['id']},{row['x_m']},0.075\n" for row in read_rows(data / "gauges.csv"))
    (folder / "flume_gauges.csv").write_text("name,x,y\n" + points)
    return read_rows(run_case(program, folder, "triangular_obstacle", "wsdgm") / "gauges.csv")


def run_case(program: Path, folder: Path, name: str, scheme: str) -> Path:
    scenario = folder / f"{name}.toml"
    scenario.write_text((SCENARIOS / scenario.name).read_text())
    out = folder / f"{name}-{scheme}"
    run_scenario([program], scenario, out, f"--set=numerics.scheme={scheme}")
    return out


def show_measured(program: Path, folder: Path, data: Path) -> None:
    (folder / "malpasset").symlink_to(data / "malpasset")
    marks = read_rows(data / "malpasset/police_high_water_marks.csv")
    gauges = read_rows(data / "malpasset/physical_model_gauges.csv")
    pages = [figure.Figure(figsize=(12, 3.8), layout="constrained") for _ in range(2)]
    errors, overlays = (page.subplots(1, 3) for page in pages)
    lines = [
        "| Scheme | RMSE at the marks, m | Error of arrival | Volume error | Steps | Time loop, s |",
        "| --- " * 6 + "|",
    ]
    for scheme, colour in COLOURS.items():
        out = run_case(program, folder, "malpasset", scheme)
        levels = at_points(data / "malpasset/dem_20m.tif", marks) + at_points(out / "maps/max_depth.tif", marks).clip(0)
        times = at_points(out / "maps/arrival_time.tif", gauges)
        level_errors, time_errors = (
            levels - column(marks, "observed_max_level_m"),
            times / column(gauges, "arrival_time_s") - 1,
        )
        for axes, rows, values in (
            (errors[0], marks, level_errors),
            (errors[1], gauges, 100 * time_errors),
            (overlays[0], marks, levels),
            (overlays[1], gauges, times),
        ):
            axes.plot([row["id"] for row in rows], values, ".-", color=colour, linewidth=0.8, label=scheme)
        run = json.loads((out / "summary.json").read_text())
        lines.append(
            f"| `{scheme}` | {np.sqrt(np.mean(level_errors**2)):.2f} | {np.mean(np.abs(time_errors)):.1%} "
            f"| {abs(run['volume']['relative_error']):.0e} | {run['steps']} | {run['loop_seconds']:.1f} |"
        )
    put_in_page("malpasset", lines)
    overlays[0].plot(column(marks, "observed_max_level_m"), "kx", label="measured")
    overlays[1].plot(column(gauges, "arrival_time_s"), "kx")

    computed = run_flume(program, folder, data / "cadam_triangular_obstacle")
    measured = read_rows(data / "cadam_triangular_obstacle/measured_depth.csv")
    for name, colour in zip(dict.fromkeys(row["gauge"] for row in computed), COLOURS.values(), strict=True):
        own, theirs = ([row for row in rows if row["gauge"] == name] for rows in (computed, measured))
        depths = np.interp(column(theirs, "time_s"), column(own, "time_s"), column(own, "depth_m"))
        errors[2].plot(
            column(theirs, "time_s"), depths - column(theirs, "depth_m"), ".", color=colour, markersize=4, label=name
        )
        overlays[2].plot(column(own, "time_s"), column(own, "depth_m"), color=colour, label=name)
        overlays[2].plot(column(theirs, "time_s"), column(theirs, "depth_m"), "x", color=colour, markersize=3)

    titles = ("Malpasset: police marks", "Malpasset: scale model", "Flume, by gauge")
    for panels, labels in (
        (errors, ("error of the level, m", "error of the arrival time, %", "error of the depth, m")),
        (overlays, ("level, m", "arrival time, s", "depth, m")),
    ):
        for axes, title, label in zip(panels, titles, labels, strict=True):
            axes.set(title=title, ylabel=label)
            axes.grid(alpha=0.3)
        panels[0].tick_params(axis="x", labelrotation=90)
        panels[0].legend(fontsize=8)
        panels[2].legend(fontsize=8)
        panels[2].set_xlabel("time, s")
    pages[0].savefig(ROOT / "docs/validation_errors.png", dpi=80)
    (ROOT / "build").mkdir(exist_ok=True)
    pages[1].savefig(ROOT / "build/validation_measurements.png", dpi=100)


def main() -> None:
    parser = program_parser(__doc__)
    parser.add_argument("--data", type=Path, help="the folder that SPATE_VALIDATION_DATA names")
    options = parser.parse_args()
    gdal.UseExceptions()
    program = options.program
    with tempfile.TemporaryDirectory() as name:
        figures = Path(name) / "verify.json"
        # A figure beyond its limit is marked in the page.
        subprocess.run([program, "verify", "--all", "--backend=cpu", "--json", figures], check=False)
        cases = json.loads(figures.read_text())["cases"]
        tabulate_exact(cases)
        plot_exact(cases)
        if options.data:
            show_measured(program, Path(name), options.data.resolve())


if __name__ == "__main__":
    main()
