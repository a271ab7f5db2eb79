"""What is in memory gives the bits of the file that holds the same."""

import tomllib
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import rasterio
import rioxarray
import shapely
import shapely.affinity
import spate
import xarray as xr
from conftest import CELL, COLUMNS, NORTH, ROWS, SCENARIO, WEST, command, files_of, ground, state_of, write_raster

INFLOW = {"inflow.0.point": [WEST + 300, NORTH - 110]}
RAIN = {"dam": None, "time.start": np.datetime64("2024-05-01T12:00"), "time.end": 120}


def read(path="dem.tif", **options):
    with rioxarray.open_rasterio(path, **options) as raster:
        return raster.load()


def by_hand(values):
    centres = {"y": NORTH - CELL * (np.arange(ROWS) + 0.5), "x": WEST + CELL * (np.arange(COLUMNS) + 0.5)}
    return xr.DataArray(values, centres, attrs={"crs": 32632})


@pytest.mark.parametrize(
    "make",
    [
        read,
        lambda: read(masked=True).squeeze(),
        lambda: read(masked=True)[0].sortby("y").sortby("x", ascending=False).T,
        lambda: by_hand(ground()),
        lambda: by_hand(ground().astype(">f8")).rename(x="easting", y="northing"),
    ],
)
def test_a_dem(make):
    double = {"numerics.precision": "double"}
    assert state_of(settings=double | {"terrain.dem": make()}) == state_of(settings=double)


def test_a_cropped_dem_stays_in_place():
    with spate.Simulation("s.toml", set={"terrain.dem": read(masked=True)[0, 3:, 5:]}) as flood:
        bed = flood.read("bed")
    np.testing.assert_allclose(bed, ground()[3:, 5:], atol=1e-5)
    assert (float(bed.x[0]), float(bed.y[0])) == pytest.approx((WEST + 5.5 * CELL, NORTH - 3.5 * CELL), abs=1e-8)


@pytest.mark.parametrize("decoded", [False, True])
def test_a_packed_dem_in_feet(decoded):
    write_raster("feet.tif", np.nan_to_num(ground() * 13, nan=-7).astype(np.int16), nodata=-7)
    with rasterio.open("feet.tif", "r+") as raster:
        raster.scales, raster.units = [0.25], ["ft"]
    in_memory = state_of(settings={"terrain.dem": read("feet.tif", mask_and_scale=decoded)})
    assert in_memory == state_of(settings={"terrain.dem": "feet.tif"})


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:32632+6360", "+proj=eqearth +lon_0=9 +datum=WGS84"])
def test_a_crs_is_kept(crs):
    degrees = rasterio.Affine(1 / 10800, 0, 9.1, 0, -1 / 10800, 45.3)
    write_raster("other.tif", ground(), crs, degrees if crs == "EPSG:4326" else None)
    scenario = {"terrain": {"dem": "other.tif"}, "initial": {"depth": 1}, "time": {"end": 10}}
    assert state_of(scenario, {"terrain.dem": read("other.tif")}) == state_of(scenario)


def test_a_bare_array_lies_on_the_dem():
    roughness = np.random.default_rng(1).uniform(0.02, 0.2, (ROWS, COLUMNS))
    write_raster("n.tif", roughness)
    expected = state_of(settings={"friction.coefficient": "n.tif"})
    assert expected != state_of()
    assert state_of(settings={"friction.coefficient": roughness}) == expected
    turned = by_hand(ground())[::-1].T
    assert state_of(settings={"friction.coefficient": roughness[::-1].T, "terrain.dem": turned}) == expected


@pytest.mark.parametrize("size", [1, 2.5])
def test_a_bare_dem(size):
    heights = np.ma.masked_equal(np.nan_to_num(ground()).round().astype(int), 0)
    level = np.where(np.arange(COLUMNS) < 20, 103.0, np.nan) * np.ones((ROWS, 1))
    scenario = {"initial": {"level": level}, "terrain": {"dem": heights, "cell_size": size}, "time": {"end": 1}}
    with spate.Simulation(scenario) as flood:
        bed, depth = flood.read("bed"), flood.read("depth")
    np.testing.assert_array_equal(bed, ground().round())
    assert (bed.x[0], bed.y[-1], depth[14, 19], depth[14, 20]) == (size / 2, size / 2, 5, 0)


@pytest.mark.parametrize(
    ("key", "make", "message"),
    [
        ("terrain.dem", ground, "how large its cells are"),
        ("friction.coefficient", lambda: np.ones((COLUMNS, ROWS)), r"its shape is \(80, 30\)"),
        ("friction.coefficient", lambda: np.full((ROWS, COLUMNS), 7), "out of range"),
        ("terrain.dem", lambda: xr.DataArray(ground()), "no dimension with coordinates"),
        ("terrain.dem", lambda: by_hand(ground()).drop_isel(x=5), "not evenly spaced"),
        ("terrain.dem", lambda: by_hand(ground()).assign_attrs(crs="UTM"), "not a CRS"),
        ("terrain.dem", lambda: by_hand(ground().astype(str)), "Give it numbers"),
        ("terrain.dem", lambda: by_hand(ground())[:0], "has no cells"),
    ],
)
def test_bad_arrays_are_refused_and_leave_nothing(key, make, message):
    with pytest.raises(spate.InputError, match=message) as caught:
        spate.run("s.toml", out="deep/out", set={key: make()})
    assert key in str(caught.value)
    assert not Path("deep").exists()


VALUES = [0.1 + 0.2, 1250 / 7, 1.25e-5]


@pytest.mark.parametrize(
    "series",
    [
        np.column_stack([[0, 6, 60], VALUES]),
        pd.Series(VALUES, [0, 6, 60]),
        pd.Series(VALUES, pd.Index([0, 0.1, 1], name="time (min)"), name="Q"),
        pd.Series(VALUES, pd.to_timedelta([0, 6, 60], unit="s")),
        pd.Series(VALUES, pd.to_datetime([0, 6, 60], unit="s", origin="2024-05-01 12:00")),
        pd.Series(VALUES, pd.to_datetime([0, 6, 60], unit="s", origin="2024-05-01 12:00", utc=True)).tz_convert(
            "+05:30"
        ),
        xr.DataArray(VALUES, {"time": [0, 6, 60]}, attrs={"units": "m3 s-1"}),
        {"file": pd.DataFrame({"time": [0, 6, 60], "a": 1, "b": VALUES}), "column": "b"},
        {"file": pd.DataFrame({"a": 1, "b": VALUES}, index=[0, 6, 60]), "column": "b"},
    ],
)
def test_a_series(series):
    settings = INFLOW | {"time.start": pd.Timestamp("2024-05-01 12:00Z"), "numerics.precision": "double"}
    expected = state_of(settings=settings | {"inflow.0.discharge": list(zip([0, 6, 60], VALUES, strict=True))})
    assert state_of(settings=settings | {"inflow.0.discharge": series}) == expected


def test_a_series_is_read_like_a_file():
    flow = pd.Series([100, np.nan, 300, 300], dtype=np.float32)
    flow.attrs["units"] = "cfs"
    with pytest.warns(spate.SpateWarning) as caught:
        flood = spate.Simulation("s.toml", set=INFLOW | {"inflow.0.discharge": flow})
    assert any("gap" in str(each.message) for each in caught)
    flood.advance_to(1)
    assert flood.inflows == pytest.approx([200 * 0.3048**3])


def test_a_storage_curve():
    rows = [[97, 0], [100, 2e4], [104, 9e4]]
    settings = {"dam.0.routing": "level_pool", "dam.0.breach": {"bottom_width": 30, "duration": 5}}
    expected = state_of(settings=settings | {"dam.0.storage": rows})
    assert state_of(settings=settings | {"dam.0.storage": pd.Series(dict(rows))}) == expected


def test_shapes(recwarn):
    line = shapely.LineString(tomllib.loads(SCENARIO)["dam"][0]["line"])
    in_degrees = geopandas.GeoSeries([line], crs=32632).to_crs(4326)
    expected = state_of()
    for shape in (line, line.__geo_interface__, shapely.force_3d(line, 5), in_degrees, in_degrees.to_crs(2056)):
        assert state_of(settings={"dam.0.line": shape}) == expected
    crest = shapely.force_3d(shapely.affinity.translate(line, 50), 104)
    assert any("104.00" in text for text in spate.check("s.toml", set={"weir": [{"line": crest}]}).lines)
    assert not [each.message for each in recwarn if "CRS" in str(each.message)]


def test_a_folder_runs_again_and_resumes_without_python():
    points = geopandas.points_from_xy([WEST + 300, WEST + 400], [NORTH - 110] * 2, crs=32632)
    gauges = geopandas.GeoDataFrame({"name": ["Brücke", "ford"], "since": pd.Timestamp(0)}, geometry=points)
    scenario = tomllib.loads(SCENARIO) | {"terrain": {"dem": read()}, "gauge": [{"points": gauges.to_crs(4326)}]}
    scenario["output"] = {"snapshot_interval": 10, "series_interval": 1}
    spate.run(scenario, out="half", set={"time.end": 20})
    assert command("run", "half/scenario.toml", "--out", "again", "--set", "time.end=40").returncode == 0
    whole = spate.run(scenario, out="half", resume=True)
    assert files_of(whole.folder) == files_of("again")
    assert list(whole.gauges["gauge"][:2]) == ["Brücke", "ford"]

    scenario["terrain"]["dem"] = read(masked=True) + 0.5
    before = set(Path("half/inputs").iterdir())
    with pytest.raises(spate.InputError, match="inputs have changed"):
        spate.run(scenario, out="half", resume=True)
    assert set(Path("half/inputs").iterdir()) == before
    Path("half/inputs/mine-0123456789abcdef.csv").write_text("kept")
    spate.run(scenario, out="half", overwrite=True)
    after = set(Path("half/inputs").iterdir())
    assert ([path.suffix for path in before - after], len(after)) == ([".tif"], 3)


def storm():
    """36 mm/h on the western half, for the two minutes of the run."""
    times = pd.date_range("2024-05-01 12:00", periods=3, freq="min")
    maps = xr.concat([by_hand(np.where(np.arange(COLUMNS) < 40, 36.0, 0) * np.ones((ROWS, 1)))] * 3, "time")
    return maps.assign_coords(time=times).assign_attrs(units="mm/h")


def test_maps_in_time_become_netcdf():
    result = spate.run("s.toml", set={"friction.coefficient": storm().assign_attrs(units="") / 1000, "time.end": 1})
    (stored,) = result.folder.glob("inputs/*.nc")
    with xr.open_dataset(stored, engine="h5netcdf", decode_coords="all") as dataset:
        np.testing.assert_array_equal(dataset["values"], storm() / 1000)
        np.testing.assert_array_equal(dataset.time, storm().time)
        assert dataset.rio.crs == "EPSG:32632"
    assert any("3 bands" in text for text in result.warnings)
