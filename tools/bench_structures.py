#!/usr/bin/python3
"""Times a flood with a thousand structures, against the same without. docs/structures.md has the figures.

Needs python3-gdal and python3-numpy.
"""

import json
import tempfile
from pathlib import Path

import numpy as np
from measuring import program_parser, run_scenario
from osgeo import gdal

COUNT, CELLS_LONG = 1000, 8
KINDS = {
    "culvert": "diameter = 1.2",
    "weir": "crest = {top}",
    "bridge": "soffit = {soffit}, deck = {top}, pier_blockage = 0.05",
}
EXAMPLE = """friction.coefficient = 0.05
time.end = "2 h"
dam = [{line = [[741400, 4044900], [741400, 4045750]], level = 490}]
boundary = [{edge = "all", type = "open"}]
"""
# Water 2 m deep flows to the east, so that every structure works at every step.
PLAIN = """time.end = 300
output.series_interval = 3
initial = {level = 2, discharge_x = 1}
boundary = [{edge = "west", type = "level", level = 2.5}, {edge = "east", type = "level", level = 1.5}]
"""


def write_plain(path: Path, size: int = 1000, cell_size: int = 5) -> None:
    dem = gdal.GetDriverByName("GTiff").Create(str(path), size, size, 1, gdal.GDT_Float32)
    dem.SetGeoTransform((0, cell_size, 0, size * cell_size, 0, -cell_size))
    waves = np.sin(np.arange(size) / 9)
    dem.GetRasterBand(1).WriteArray(0.2 * np.outer(waves, waves))


def structures_of(kinds: list[str], path: Path) -> str:
    """At random places and angles, and 1.5 m above the ground at their middle."""
    dem = gdal.Open(str(path))
    ground, placement, random = dem.ReadAsArray(), dem.GetGeoTransform(), np.random.default_rng(1)
    lists: dict[str, list[str]] = {kind: [] for kind in kinds}
    for index in range(COUNT if kinds else 0):
        kind, angle = kinds[index % len(kinds)], random.uniform(0, 2 * np.pi)
        middle = random.uniform(CELLS_LONG, np.array(ground.shape[::-1]) - CELLS_LONG)
        half = CELLS_LONG / 2 * np.array([np.cos(angle), np.sin(angle)])
        line = [gdal.ApplyGeoTransform(placement, *end) for end in (middle - half, middle + half)]
        top = float(ground[int(middle[1]), int(middle[0])]) + 1.5
        lists[kind].append(f"{{line = {line}, {KINDS[kind].format(top=top, soffit=top - 0.5)}}}")
    return "".join(f"{kind} = [{', '.join(entries)}]\n" for kind, entries in lists.items())


def main() -> None:
    parser = program_parser(__doc__)
    parser.add_argument("--plain", action="store_true", help="a flooded plain, in place of the example's valley")
    parser.add_argument("--repeats", type=int, default=3, help="of which the fastest counts")
    options = parser.parse_args()
    cases = {"none": [], **{f"{kind}s": [kind] for kind in KINDS}}
    seconds, steps = dict.fromkeys(cases, np.inf), {}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        dem = folder / "plain.tif" if options.plain else Path(__file__).resolve().parent.parent / "data/valley_dem.tif"
        if options.plain:
            write_plain(dem)
        base = f"terrain.dem = {json.dumps(str(dem))}\n{PLAIN if options.plain else EXAMPLE}"
        for case, kinds in list(cases.items()) * options.repeats:
            (folder / "s.toml").write_text(base + structures_of(kinds, dem))
            run = run_scenario([options.program], folder / "s.toml", folder / "out")
            seconds[case], steps[case] = min(seconds[case], run["process_seconds"]), run["steps"]
    for case, own in seconds.items():
        print(f"{case}: {own:.1f} s, {steps[case]} steps, {own / seconds['none']:.3f} of the time without")


if __name__ == "__main__":
    main()
