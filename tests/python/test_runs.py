"""The commands and their results, against the command line's."""

import datetime as dt
import pickle
import tomllib
from pathlib import Path

import h5py
import numpy as np
import pytest
import rioxarray
import spate
import xarray as xr
from conftest import COMMAND, SCENARIO, command, files_of, state_of


def test_a_run_has_the_bits_of_both_commands(result):
    assert command("run", "s.toml", "--set", "dam.0.level=102.5").returncode == 0
    assert command("run", "s.toml", "--set", "dam.0.level=102.5", "--out", "own", program=COMMAND).returncode == 0
    assert files_of(result.folder) == files_of("s-results") == files_of("own")
    assert spate.open("s-results").snapshots.equals(result.snapshots)
    assert result.summary["flooded_area_m2"] == spate.open("own").summary["flooded_area_m2"] > 0


def test_maps_are_what_rasterio_reads(result):
    assert set(result.maps) == {path.stem for path in result.folder.glob("maps/*.tif")}
    for name, values in result.maps.items():
        read = rioxarray.open_rasterio(result.folder / f"maps/{name}.tif", masked=True)[0]
        np.testing.assert_array_equal(values, read)
        np.testing.assert_allclose(values.x, read.x, rtol=1e-15)
        np.testing.assert_allclose(values.y, read.y, rtol=1e-15)
        assert values.rio.crs == (2 * values).rio.crs == result.snapshots.rio.crs == "EPSG:32632"
        assert values.units == read.attrs["units"]
    with pytest.raises(KeyError, match="They have: arrival_time"):
        result.maps["depth"]


@pytest.mark.parametrize("part", [np.s_[14, 30], np.s_[14], np.s_[::-3, 5:50:7], np.s_[[20, 3], [7, 31]], np.s_[3:3]])
def test_parts_are_read_alone(result, part):
    xr.testing.assert_identical(result.maps["max_depth"][part], result.maps["max_depth"].load()[part])
    xr.testing.assert_identical(result.snapshots.depth[-1][part], result.snapshots.depth.load()[-1][part])


def test_snapshots_are_what_xarray_reads(result):
    with xr.open_dataset(result.folder / "snapshots.nc", engine="h5netcdf") as read:
        for name in ("bed", "depth", "discharge_y", "time", "x", "y"):
            np.testing.assert_array_equal(xr.decode_cf(result.snapshots)[name], read[name])
    assert result.snapshots.depth.sel(time=40).units == "m"
    assert (result.snapshots.depth - result.maps["max_depth"]).shape == result.snapshots.depth.shape


def test_tables_keep_their_names(result):
    assert list(result.gauges["gauge"][:2]) == ["007", "+1 km"]
    assert result.gauges["depth_m"].max() > 0.1
    assert result.dams.equals(result.tables["dams"])
    assert not hasattr(result, "members")
    assert pickle.loads(pickle.dumps(result)).gauges.equals(result.gauges)


def test_results_hold_no_file_and_notice_a_later_run():
    first = spate.run("s.toml", set={"time.end": 20, "output.snapshot_interval": 10})
    unread, loaded, snapshots = first.maps["max_depth"], first.maps["max_depth"].load(), first.snapshots
    with h5py.File("s-results/snapshots.h5") as locked:
        np.testing.assert_array_equal(snapshots.depth[-1], locked["depth"][-1])
        with pytest.raises(spate.InputError, match="another program has the file open"):
            spate.run("s.toml", set={"output.snapshot_interval": 10}, resume=True)
    later = spate.run("s.toml", set={"output.snapshot_interval": 10}, resume=True)
    assert later.maps["max_depth"].count() > loaded.count()
    for read in (unread.load, snapshots.discharge_x.load, lambda: first.gauges):
        with pytest.raises(spate.InputError, match="has been replaced"):
            read()


@pytest.mark.parametrize(("key", "value"), [("dam.0.levle", 1), ("terrain.dem", "nöne.tif"), ("numerics.cfl", 2.5)])
def test_bad_input_has_the_command_line_s_message(key, value):
    said = command("run", "s.toml", "--set", f"{key}={value}")
    for call in (spate.run, spate.check, spate.Simulation):
        with pytest.raises(spate.InputError) as caught:
            call("s.toml", set={key: value})
        assert said.stderr == f"Error: {caught.value}\n"
    assert not Path("s-results").exists()
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"threads": 0}, "threads: 0 is out of range"),
        ({"backend": "gpu"}, "no back end 'gpu'"),
        ({"max_wall_time": "soon"}, "'soon' is not a time"),
        ({"set": ["time.end=3"]}, "no dict"),
        ({"set": {"title=x": 1}}, "no key"),
        ({"set": {"title": object()}}, "title: a scenario cannot hold"),
        ({"out": "dem.tif"}, "not a folder"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(spate.InputError, match=message):
        spate.run("s.toml", **options)


def test_mistakes_of_other_kinds():
    with pytest.raises(TypeError, match="overwite"):
        spate.run("s.toml", overwite=True)
    with pytest.raises(spate.InputError, match="no summary.json"):
        spate.open(".")
    with pytest.raises(spate.InputError, match=r"^time\.ned: unknown key. Did you mean 'end'"):
        spate.run(tomllib.loads(SCENARIO) | {"time": {"ned": 3}})


def test_warnings_point_at_the_caller():
    with pytest.warns(spate.SpateWarning) as caught:
        checked = spate.check("s.toml", set={"friction.law": "none", "friction.coefficient": 0.03})
    said = command("check", "s.toml", "--set", "friction.law=none", "--set", "friction.coefficient=0.03")
    assert said.stderr.splitlines() == [f"Warning: {each.message}" for each in caught]
    assert {each.filename for each in caught} == {__file__}
    assert checked.lines[:3] == said.stdout.splitlines()[:3]
    assert checked.picture == Path("s-setup.png").absolute()


def test_a_breakdown_leaves_its_results():
    with pytest.raises(spate.NumericalError, match="time step collapsed"):
        spate.run("s.toml", set={"initial.discharge_x": 1e9})
    with pytest.warns(spate.SpateWarning, match="failed at t = 0"):
        assert "INCOMPLETE" in spate.open("s-results").maps["max_depth"].long_name


def test_text_and_other_values_arrive_whole():
    title = 'a "b" \\n \\" \'c\' \n\t\x7f é 河 🌊 # = , ]' + "." * 20
    Path('d"e\\m é.tif').write_bytes(Path("dem.tif").read_bytes())
    start = dt.datetime(2024, 5, 1, 12, tzinfo=dt.timezone(dt.timedelta(hours=5.5)))
    scenario = tomllib.loads(SCENARIO) | {"friction": {"coefficient": np.float32(0.03), "law": None}}
    scenario["terrain"] = {"dem": Path('d"e\\m é.tif'), "subgrid": np.False_}
    scenario["gauge"][0] |= {"name": title, "point": np.array(scenario["gauge"][0]["point"])}
    settings = {"title": title, "time.start": start, "time.end": np.timedelta64(2500, "ms"), "dam.0.name": "true"}
    result = spate.run(scenario, set=settings | {"gauge.1": None, "dam.0.level": np.int16(103)})
    as_run = tomllib.loads(Path("scenario-results/scenario.toml").read_text())
    assert as_run["title"] == result.summary["title"] == title
    assert set(result.gauges["gauge"]) == {title}
    assert (as_run["time"]["start"], as_run["time"]["end"], as_run["dam"][0]["name"]) == (start, 2.5, "true")
    assert as_run["friction"]["coefficient"] == float(np.float32(0.03))


def test_a_sweep_is_the_command_line_s():
    swept = spate.sweep("s.toml", {"numerics.flux": ["hll", "roe"], "time.end": np.array([5])}, out="here")
    assert command("sweep", "s.toml", "--vary", "numerics.flux=hll,roe", "--vary", "time.end=5").returncode == 0
    typed = spate.open("s-sweep")
    assert swept.members.drop(columns="wall_seconds").equals(typed.members.drop(columns="wall_seconds"))
    assert swept.maps["envelope_total_depth"].equals(typed.maps["envelope_total_depth"])
    assert files_of(swept.runs["member-0001"].folder) == files_of("s-sweep/member-0001")
    assert "data:image/png" in swept._repr_html_()
    titles = ['one ", two', "true"]
    part = spate.sweep("s.toml", {"title": titles}, out="titles", member=0, set={"time.end": 1})
    assert (len(part.members), part.runs["member-0000"].summary["title"]) == (2, titles[0])


def test_a_study_of_a_dict():
    result = spate.study(tomllib.loads(SCENARIO), set={"time.end": 10})
    assert result.folder.name == "scenario-study"
    assert result.summary["runs"]["sunny-day"]["flooded_area_m2"] == result.runs["sunny-day"].summary["flooded_area_m2"]
    assert "data:image/png" in result._repr_html_()


def test_a_result_starts_another_run(result):
    settings = {"dam": None, "initial.from": result.folder}
    assert state_of(settings=settings) == state_of(settings=settings | {"initial.from": result})
