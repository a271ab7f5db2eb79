#!/usr/bin/python3
"""The report in headless Chromium: page_test.py PROGRAM [unittest's arguments]."""

import base64
import csv
import json
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np
from osgeo import gdal, ogr
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.support.ui import Select, WebDriverWait

PROGRAM = Path(sys.argv.pop(1)).resolve()
EXAMPLE = Path(__file__).resolve().parents[2] / "data/valley.toml"
MARKUP = "</script><img src=x onerror=alert(1)><!-- & /*CSS*/"


class Report(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        gdal.UseExceptions()
        cls.folder = Path(tempfile.mkdtemp())
        cls.addClassCleanup(shutil.rmtree, cls.folder)
        options = webdriver.ChromeOptions()
        for flag in (
            "--headless=new",
            "--no-sandbox",
            "--disable-dev-shm-usage",
            "--window-size=1280,1400",
            "--disable-background-networking",
        ):
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
        cls.browser = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
        cls.addClassCleanup(cls.browser.quit)
        cls.run_example("a", "title=" + json.dumps(MARKUP), "gauge.0.name=" + json.dumps(MARKUP))

    @classmethod
    def spate(cls, *arguments, status=0):
        result = subprocess.run([PROGRAM, *arguments], cwd=cls.folder, capture_output=True, text=True, check=False)
        assert result.returncode == status, result.stderr
        return result

    @classmethod
    def run_example(cls, out, *settings, more=(), status=0):
        flags = [f"--set={setting}" for setting in ("time.end=900", *settings)]
        cls.spate("run", EXAMPLE, "--out", out, *flags, *more, status=status)

    def open(self, name):
        page = self.folder / name
        self.assertLess(page.stat().st_size, 10e6)
        self.browser.get(page.as_uri())
        self.wait(lambda: self.text("#legend"))

    def tearDown(self):
        self.assertEqual(self.browser.get_log("browser"), [])
        events = [json.loads(entry["message"])["message"] for entry in self.browser.get_log("performance")]
        urls = [event["params"]["request"]["url"] for event in events if event["method"] == "Network.requestWillBeSent"]
        self.assertEqual(
            [
                url
                for url in urls
                if not url.startswith(("data:", "chrome:")) and not (url.startswith("file:") and url.endswith(".html"))
            ],
            [],
        )

    def wait(self, condition):
        WebDriverWait(self.browser, 30, 0.02).until(lambda _: condition())

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def count(self, selector):
        return len(self.browser.find_elements("css selector", selector))

    def text(self, selector):
        return self.find(selector).text

    def picture(self):
        return self.browser.execute_script("return document.getElementById('map').toDataURL()")

    def point_at(self, x=0, y=0):
        webdriver.ActionChains(self.browser, duration=0).move_to_element_with_offset(self.find("#map"), x, y).perform()
        value, place = self.text("#pointer").split(" at x = ")
        return value, [float(part) for part in place.split(", y = ")]

    def test_the_key_figures_are_the_runs(self):
        self.open("a/report.html")
        summary = json.loads((self.folder / "a/summary.json").read_text())
        with (self.folder / "a/dams.csv").open() as file:
            rows = list(csv.DictReader(file))
        total_depth = gdal.Open(str(self.folder / "a/maps/max_total_depth.tif")).ReadAsArray()
        released = float(rows[-1]["volume_m3"])
        expected = [
            summary["flooded_area_m2"] / 1e6,
            (total_depth > 2).sum() * summary["grid"]["cell_size_m"] ** 2 / 1e6,
            max(float(row["discharge_m3_s"]) for row in rows if float(row["time_s"]) > 2.5),
            released / 1e6,
        ]
        shown = [
            float(card.text.split()[0].replace(",", ""))
            for card in self.browser.find_elements("css selector", ".figure b")
        ]
        np.testing.assert_allclose(shown, expected, rtol=0.006)
        self.assertTrue(0.5 < released / summary["dams"][0]["volume_m3"] <= 1)
        checksum = subprocess.check_output(["sha256sum", EXAMPLE.with_name("valley_dem.tif")], text=True).split()[0]
        for part in (checksum, "dry_depth = 0.001", "Spate " + summary["spate_version"], "Discharge, m³/s"):
            self.assertIn(part, self.text("body"))

    def test_the_peak_outflow_is_ritters(self):
        header = "ncols 400\nnrows 4\nxllcorner 0\nyllcorner 0\ncellsize 5\n"
        (self.folder / "flat.asc").write_text(header + ("0 " * 399 + "0\n") * 4)
        (self.folder / "lake.asc").write_text(header + ("10 " * 200 + "0 " * 199 + "0\n") * 4)
        (self.folder / "ritter.toml").write_text(
            'terrain.dem = "flat.asc"\ninitial.depth = "lake.asc"\nfriction.coefficient = 0\ntime.end = 40\n'
            "section = [{line = [[1000, 0], [1000, 20]]}]\n"
        )
        self.spate("run", "ritter.toml", "--out", "ritter")
        self.open("ritter/report.html")
        peak = float(self.text(".figure:nth-child(3) b").split()[0])
        self.assertAlmostEqual(peak / (20 * 8 / 27 * 10 * (9.81 * 10) ** 0.5), 1, delta=0.1)

    def test_the_pointer_gives_each_maps_value(self):
        self.open("a/report.html")
        wet = 0
        for button, name in ((1, "max_total_depth"), (2, "max_depth"), (3, "max_speed")):
            self.find(f"#layers button:nth-child({button})").click()
            self.wait(
                lambda button=button: self.find(f"#layers button:nth-child({button})").get_attribute("aria-pressed")
                == "true"
            )
            dataset = gdal.Open(str(self.folder / f"a/maps/{name}.tif"))
            west, size, _, north, _, _ = dataset.GetGeoTransform()
            values = dataset.ReadAsArray()
            _, (x, y) = self.point_at()
            scale = 100 / (self.point_at(100)[1][0] - x)
            for row, column in np.argwhere(values > 1)[::700]:
                offset = (
                    round((west + (column + 0.5) * size - x) * scale),
                    round((y - north + (row + 0.5) * size) * scale),
                )
                self.assertAlmostEqual(float(self.point_at(*offset)[0].split()[0]), values[row, column], delta=0.101)
                wet += 1
        self.assertGreater(wet, 10)

    def test_the_controls_work(self):
        self.open("a/report.html")
        pictures = {self.picture()}
        for button, title in enumerate(
            ("Maximum depth", "Maximum speed", "Arrival time", "hazard class", "Depth, m, at 0 s"), 2
        ):
            self.find(f"#layers button:nth-child({button})").click()
            self.wait(lambda title=title: title in self.text("#legend"))
            pictures.add(self.picture())
        self.find("#play").click()
        self.wait(lambda: int(self.find("#frame").get_attribute("value")) > 1)
        self.find("#frame").send_keys(webdriver.Keys.END)
        self.wait(lambda: "at 15 min" in self.text("#legend"))
        self.assertEqual(self.text("#play"), "Play")
        self.assertEqual(len(pictures | {self.picture()}), 7)

        def span():
            return self.point_at(200)[1][0] - self.point_at()[1][0]

        whole, centre = span(), self.point_at()[1]
        self.find("#zoom-in").click()
        self.assertAlmostEqual(span() / whole, 0.5, delta=0.01)
        webdriver.ActionChains(self.browser, duration=0).drag_and_drop_by_offset(self.find("#map"), 200, 0).perform()
        self.assertAlmostEqual(centre[0] - self.point_at()[1][0], whole / 2, delta=0.02 * whole)
        self.find("#zoom-all").click()
        self.wait(lambda: self.point_at()[1] == centre)
        self.assertTrue(base64.b64decode(self.browser.print_page()).startswith(b"%PDF"))

    def test_the_consequences_are_the_runs(self):
        self.open("a/report.html")
        found = json.loads((self.folder / "a/summary.json").read_text())["consequences"]
        self.assertIn(f"People at risk\n{found['people_at_risk']:.0f}", self.text("#consequences"))
        self.assertIn("Made-up Forks", self.text("main"))
        for button, title in ((7, "water level"), (8, "depth times speed"), (9, "Under water at the start")):
            self.find(f"#layers button:nth-child({button})").click()
            self.wait(lambda title=title: title in self.text("#legend"))

    def test_names_stay_text(self):
        self.open("a/report.html")
        self.assertEqual(self.text("h1"), MARKUP)
        self.assertIn(MARKUP, self.text("main"))
        self.assertEqual(self.count("img"), 0)

    def test_stopped_and_failed_runs_say_so(self):
        self.run_example("stopped", more=("--max-wall-time", "0.001"), status=75)
        self.open("stopped/report.html")
        self.assertIn("This run was stopped", self.text("#alerts"))
        self.run_example("failed", "inflow=[{point=[739140, 4044900], discharge=[[20, 0], [20, 1e30]]}]", status=3)
        self.open("failed/report.html")
        self.assertIn("This run failed", self.text("#alerts"))

    def test_runs_and_sweeps_share_their_charts(self):
        self.run_example("b", "terrain.cell_size=60")
        self.spate("report", "a", "b")
        self.open("comparison.html")
        self.assertEqual(len(self.find("figure").find_elements("css selector", "path")), 2)
        first = self.picture()
        Select(self.find("#map-run")).select_by_index(1)
        self.wait(lambda: self.picture() != first)
        self.spate("sweep", EXAMPLE, "--out", "sweep", "--set=time.end=300", "--vary=terrain.cell_size=60,80,100")
        self.open("sweep/report.html")
        self.assertEqual(len(self.find("figure").find_elements("css selector", "path")), 3)
        self.assertIn("Largest D of any member", self.text("#legend"))
        self.assertIn("terrain.cell_size = 80", self.text("main"))

    def test_noise_on_a_large_grid_stays_under_10_mb(self):
        noise = gdal.GetDriverByName("GTiff").Create(str(self.folder / "noise.tif"), 1500, 1500, 1, gdal.GDT_Float32)
        noise.SetGeoTransform((0, 5, 0, 7500, 0, -5))
        noise.WriteArray(np.random.default_rng(1).uniform(0, 9, (1500, 1500)))
        del noise  # GDAL finishes a file only on closing it
        (self.folder / "noise.toml").write_text(
            'terrain.dem = "noise.tif"\ninitial = {level = 60, discharge_x = "noise.tif"}\ntime.end = 0.05\n'
        )
        self.spate("run", "noise.toml", "--out", "noise")
        self.open("noise/report.html")
        self.assertIn("worst of", self.text("#map-note"))

    def test_results_without_the_newer_parts_still_get_a_report(self):
        shutil.copytree(self.folder / "a", self.folder / "old")
        summary = json.loads((self.folder / "old/summary.json").read_text())
        for key in ("gauges", "sections", "inputs", "end_seconds", "arrival_depth_m", "sharing"):
            del summary[key]
        del summary["dams"][0]["line"]
        (self.folder / "old/summary.json").write_text(json.dumps(summary))
        (self.folder / "old/dams.csv").unlink()
        self.spate("report", "old")
        self.open("old/report.html")
        self.assertIn("bend", self.text("main"))
        self.assertIn("no summary.json", self.spate("report", ".", status=2).stderr)

    def test_the_outlines_have_the_maps_areas(self):
        package = ogr.Open(str(self.folder / "a/maps/flood.gpkg"))
        summary = json.loads((self.folder / "a/summary.json").read_text())
        outline, bands = package.GetLayer("flood_outline"), package.GetLayer("total_depth_bands")
        self.assertEqual(outline.GetSpatialRef().GetName(), summary["grid"]["crs"])
        self.assertAlmostEqual(sum(part["area_m2"] for part in outline) / summary["flooded_area_m2"], 1)
        total_depth = gdal.Open(str(self.folder / "a/maps/max_total_depth.tif")).ReadAsArray()
        cells = ((total_depth >= 2) & (total_depth < 5)).sum()
        area = sum(part["area_m2"] for part in bands if (part["from_m"], part["to_m"]) == (2, 5))
        self.assertAlmostEqual(area / summary["grid"]["cell_size_m"] ** 2, cells, places=3)
        self.assertIsNotNone(gdal.ParseXMLString((self.folder / "a/maps/max_total_depth.qml").read_text()))

    def test_a_pond_far_from_the_corner_is_outlined_in_its_place(self):
        bed = np.full((700, 900), 5.0)
        bed[500:520, 760:790] = 0
        dem = gdal.GetDriverByName("GTiff").Create(str(self.folder / "pond.tif"), 900, 700, 1, gdal.GDT_Float32)
        dem.SetGeoTransform((1000, 2, 0, 9000, 0, -2))
        dem.WriteArray(bed)
        del dem
        (self.folder / "pond.toml").write_text('terrain.dem = "pond.tif"\ninitial.level = 1\ntime.end = 1\n')
        self.spate("run", "pond.toml", "--out", "pond")
        for layer in ogr.Open(str(self.folder / "pond/maps/flood.gpkg")):
            self.assertEqual(layer.GetExtent(), (2520, 2580, 7960, 8000))
        depths = gdal.Open(str(self.folder / "pond/maps/max_depth.tif"))
        self.assertEqual((depths.ReadAsArray() != depths.GetRasterBand(1).GetNoDataValue()).sum(), 600)
        # Readers other than GDAL refuse a file that leaves out its empty blocks.
        self.assertIsNotNone(depths.GetRasterBand(1).GetMetadataItem("BLOCK_OFFSET_0_0", "TIFF"))


if __name__ == "__main__":
    unittest.main()
