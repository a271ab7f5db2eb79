#!/usr/bin/python3
"""Times a flooded plain with a thousand structures, against the same without. docs/structures.md has the figures.

Needs python3-gdal and python3-numpy.
"""

import tempfile
from pathlib import Path

import numpy as np
from measuring import program_parser, run_scenario
from osgeo import gdal

CELL_SIZE, COUNT, LENGTH = 5, 1000, 40
KINDS = {
    "culvert": "diameter = 1.2",
    "weir": "crest = 1.5",
    "bridge": "soffit = 1.2, deck = 1.8, pier_blockage = 0.05",
}


def write_plain(path: Path, size: int) -> None:
    dem = gdal.GetDriverByName("GTiff").Create(str(path), size, size, 1, gdal.GDT_Float32)
    dem.SetGeoTransform((0, CELL_SIZE, 0, size * CELL_SIZE, 0, -CELL_SIZE))
    waves = np.sin(np.arange(size) / 9)
    dem.GetRasterBand(1).WriteArray(0.2 * np.outer(waves, waves))


def structures_of(kinds: list[str], side: float) -> str:
    """At random places and angles."""
    random = np.random.default_rng(1)
    lists: dict[str, list[str]] = {kind: [] for kind in kinds}
    for index in range(COUNT if kinds else 0):
        kind, start, angle = kinds[index % len(kinds)], random.uniform(60, side - 60, 2), random.uniform(0, 2 * np.pi)
        end = start + LENGTH * np.array([np.cos(angle), np.sin(angle)])
        lists[kind].append(f"{{line = [{start.tolist()}, {end.tolist()}], {KINDS[kind]}}}")
    return "".join(f"{kind} = [{', '.join(entries)}]\n" for kind, entries in lists.items())


def main() -> None:
    parser = program_parser(__doc__)
    parser.add_argument("--size", type=int, default=1000, help="cells each way")
    parser.add_argument("--end", type=float, default=300, help="s")
    parser.add_argument("--repeats", type=int, default=3, help="of which the fastest counts")
    options = parser.parse_args()
    side = options.size * CELL_SIZE
    # Water 2 m deep flows to the east, so that every structure works at every step.
    base = f"""terrain.dem = "plain.tif"
time.end = {options.end}
output.series_interval = 3
initial = {{level = 2, discharge_x = 1}}
boundary = [{{edge = "west", type = "level", level = 2.5}}, {{edge = "east", type = "level", level = 1.5}}]
"""
    cases = {"none": [], **{f"{kind}s": [kind] for kind in KINDS}, "a third of each": list(KINDS)}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_plain(folder / "plain.tif", options.size)
        seconds, steps = dict.fromkeys(cases, np.inf), {}
        for case, kinds in list(cases.items()) * options.repeats:
            (folder / "s.toml").write_text(base + structures_of(kinds, side))
            run = run_scenario([options.program], folder / "s.toml", folder / "out")
            seconds[case], steps[case] = min(seconds[case], run["process_seconds"]), run["steps"]
    for case, own in seconds.items():
        print(f"{case}: {own:.1f} s, {steps[case]} steps, {own / seconds['none']:.3f} of the time without")


if __name__ == "__main__":
    main()
