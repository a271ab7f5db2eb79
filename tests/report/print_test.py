#!/usr/bin/python3
"""The PDF as Poppler reads it, and the results in QGIS: print_test.py PROGRAM [unittest's arguments]."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np
from osgeo import gdal, ogr, osr

os.environ["QT_QPA_PLATFORM"] = "offscreen"
from qgis import core  # noqa: E402

PROGRAM = Path(sys.argv.pop(1)).resolve()
DATA = Path(__file__).resolve().parents[2] / "data"
NAMES = ("峡谷村", "Усть-Кут", "<b>&amp;")
FOLDER = Path(tempfile.mkdtemp())


def spate(*arguments):
    return subprocess.run([PROGRAM, *arguments], cwd=FOLDER, capture_output=True, text=True, check=True)


def setUpModule():
    gdal.UseExceptions()
    unittest.addModuleCleanup(shutil.rmtree, FOLDER)
    rows = zip(
        (*NAMES, "وادي नदी"), (738640, 735900, 739440, 739140), (4046190, 4051020, 4042790, 4044900), strict=True
    )
    (FOLDER / "places.csv").write_text("name,x,y\n" + "".join(f"{name},{x},{y}\n" for name, x, y in rows))
    photo = gdal.GetDriverByName("GTiff").Create(str(FOLDER / "green.tif"), 50, 50, 3, options=["PHOTOMETRIC=RGB"])
    photo.SetGeoTransform((-84.6, 0.01, 0, 36.8, 0, -0.01))
    photo.SetProjection(osr.SRS_WKT_WGS84_LAT_LONG)
    photo.GetRasterBand(2).Fill(200)
    del photo
    settings = {
        "terrain.cell_size": 120,
        "time.end": 2400,
        "dam.0.type": "embankment",
        "dam.0.spillway": "{level = 490, width = 80}",
        "dam.0.crest": 495,
        "exposure.places": FOLDER / "places.csv",
        "study": "{flood = [[0, 0], [600, 4000], [1200, 0]], samples = 2}",
        "output": f'{{units = "us", basemap = "{FOLDER / "green.tif"}", author = "The tests", maps = ["duration"]}}',
    }
    done = spate("study", DATA / "valley.toml", "--out", "study", *(f"--set={k}={v}" for k, v in settings.items()))
    assert "no font" not in done.stderr, done.stderr


class Print(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.file = FOLDER / "study/report.pdf"
        cls.pages = subprocess.check_output(["pdftotext", "-raw", cls.file, "-"], text=True).split("\f")
        cls.pages = [" ".join(page.split()) for page in cls.pages]
        cls.text = " ".join(cls.pages)
        cls.sheets = [index for index, page in enumerate(cls.pages) if re.search(r"Sheet \d+ of", page)]

    def test_it_has_what_a_reviewer_looks_for(self):
        for part in (
            *("Purpose", "Scenarios", "Consequences", "What the failure adds", "Roads that are cut", "How sure"),
            *("Froehlich 2008", "drawdown", "Long profile", "Cells across the breach", "Where the study ends"),
            *("Assumptions", "Warnings", "claims no compliance", "Index of the sheets", "depth times speed", *NAMES),
        ):
            self.assertIn(part, self.text)

    def test_its_figures_are_the_runs_in_us_units(self):
        sunny = json.loads((FOLDER / "study/summary.json").read_text())["runs"]["sunny-day"]
        for value, unit in (
            (sunny["peak_discharge_m3_s"] * 35.3147, "cfs"),
            (sunny["newly_flooded_area_m2"] / 4046.856, "acres"),
        ):
            self.assertIn(f"{float(f'{value:.3g}'):,.0f} {unit}", self.pages[0])
        self.assertNotRegex(" ".join(self.pages[index] for index in [0, *self.sheets]), r"\d (m|km|m³/s)\b")

    def test_each_sheet_is_whole_and_at_its_scale(self):
        self.assertGreaterEqual(len(self.sheets), 2)
        for number, index in enumerate(self.sheets, 1):
            for part in (
                f"Sheet {number} of {len(self.sheets)}",
                "Maximum total depth D, ft",
                "flood-day failure",
                "UTM zone 16N",
                "The tests",
            ):
                self.assertIn(part, self.pages[index])
        page = ["-f", str(self.sheets[0] + 1), "-l", str(self.sheets[0] + 1)]
        words = subprocess.check_output(["pdftotext", "-bbox", *page, self.file, "-"], text=True)
        eastings = [(float(left), int(word)) for left, word in re.findall(r'xMin="([\d.]+)"[^>]*>(7\d{5})<', words)]
        (first, west), (last, east) = min(eastings), max(eastings)
        stated = int(re.search(r"Scale 1:([\d,]+),", self.pages[self.sheets[0]])[1].replace(",", ""))
        self.assertAlmostEqual((east - west) / ((last - first) * 0.0254 / 72) / stated, 1, delta=0.001)

        subprocess.run(["pdftoppm", "-r", "30", "-png", "-singlefile", *page, self.file, FOLDER / "sheet"], check=True)
        red, green, blue = gdal.Open(str(FOLDER / "sheet.png")).ReadAsArray().astype(int)
        self.assertGreater(((green > 180) & (red < 30) & (blue < 30)).mean(), 0.3)

    def test_the_kmz_has_the_outline(self):
        earth = ogr.Open(f"/vsizip/{FOLDER}/study/sunny-day/maps/flood.kmz/doc.kml")
        placemark = earth.GetLayer(0).GetNextFeature()
        outline = placemark.GetGeometryRef()
        summary = json.loads((FOLDER / "study/sunny-day/summary.json").read_text())
        depths = gdal.Open(str(FOLDER / "study/sunny-day/maps/max_depth.tif"))
        outline.TransformTo(depths.GetSpatialRef())
        self.assertAlmostEqual(outline.GetArea() / summary["flooded_area_m2"], 1, delta=1e-4)


class Qgis(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.application = core.QgsApplication([], False, str(FOLDER))
        cls.application.initQgis()

    def test_every_map_has_a_style_that_colours_its_values(self):
        maps = [*FOLDER.glob("study/maps/*.tif"), *FOLDER.glob("study/sunny-day/maps/*.tif")]
        self.assertEqual(len(maps), 15)
        for file in maps:
            layer = core.QgsRasterLayer(str(file))
            self.assertEqual(layer.renderer().type(), "singlebandpseudocolor", file)
            shader = layer.renderer().shader()
            values = gdal.Open(str(file)).ReadAsArray()
            colours = {shader.shade(float(value)) for value in np.unique(values[values > -9999])}
            self.assertGreater(len({colour for colour in colours if colour[0] and colour[4] == 255}), 1, file)
            if "time" in file.stem or file.stem == "duration":
                self.assertRegex(layer.renderer().legendSymbologyItems()[-1][0], r"\d (min|h) or more")

    def test_the_outlines_have_their_style(self):
        for name, least in (("flood_outline", 1), ("total_depth_bands", 5)):
            layer = core.QgsVectorLayer(f"{FOLDER}/study/sunny-day/maps/flood.gpkg|layername={name}")
            context = core.QgsRenderContext()
            layer.renderer().startRender(context, layer.fields())
            colours = set()
            for feature in layer.getFeatures():
                context.expressionContext().setFeature(feature)
                colours.add(layer.renderer().symbolForFeature(feature, context).color().name())
            layer.renderer().stopRender(context)
            self.assertGreaterEqual(len(colours), least)
            self.assertEqual("#5aaae1" in colours, name == "flood_outline")

    def test_the_snapshots_vectors_point_with_the_flow(self):
        (FOLDER / "flat.asc").write_text("ncols 8\nnrows 6\nxllcorner 0\nyllcorner 0\ncellsize 10\n" + "0 " * 48)
        (FOLDER / "flat.toml").write_text(
            'terrain.dem = "flat.asc"\ninitial = {depth = 1, discharge_x = 0.5, discharge_y = 0.25}\ntime.end = 1\n'
        )
        spate("run", "flat.toml", "--out", "flat")
        mesh = core.QgsMeshLayer(str(FOLDER / "flat/snapshots.nc"), "", "mdal")
        groups = [core.QgsMeshDatasetIndex(group, 0) for group in mesh.datasetGroupsIndexes()]
        vectors = [mesh.datasetValue(group, 20) for group in groups if mesh.datasetGroupMetadata(group).isVector()]
        self.assertEqual([(vector.x(), vector.y()) for vector in vectors], [(0.5, 0.25)])


if __name__ == "__main__":
    unittest.main()
