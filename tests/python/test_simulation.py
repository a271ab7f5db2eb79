"""Stepping, steering and the Basic Model Interface."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import spate
from conftest import CELL, COLUMNS, NORTH, ROWS, SCENARIO, WEST
from spate.bmi import Spate

SPRINGS = f"""
[[inflow]]
point = [{WEST + 300}, {NORTH - 110}]
discharge = [[0, 1], [100, 11]]
[[inflow]]
point = [{WEST + 400}, {NORTH - 110}]
discharge = 0
"""
DEPTH, INFLOW = "land_surface_water__depth", "land_surface_water__volume_flow_rate"


def test_it_gives_what_a_run_gives(result):
    flood = spate.Simulation("s.toml", set={"dam.0.level": 102.5})
    assert flood.step(3).steps == 3
    for time in result.snapshots.time[1:]:
        assert flood.advance_to(time).time == time
    np.testing.assert_array_equal(flood.read("depth"), result.snapshots.depth[-1])
    assert flood.read("max_total_depth").drop_vars("time").astype("f4").equals(result.maps["max_total_depth"])
    assert flood.advance_to(1e9).time == flood.step(10**9).time == 40


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"numerics.precision": "double", "numerics.scheme": "hydrostatic"},
        {"adaptivity.levels": 1},
        {"terrain.subgrid": True, "terrain.cell_size": 2 * CELL},
        {"inflow.0.discharge": None, "inflow.0.solute_rate": 1},
    ],
)
def test_steered_inflows_close_the_balance(more):
    dry = {"dam": None, "boundary": None, "inflow.0": {"point": [WEST + 300, NORTH - 110], "discharge": 0}}
    flood = spate.Simulation("s.toml", set=dry | more)
    flood.advance_to(5)
    for discharge in (20, 0, 3.5):
        flood.set_inflow(0, discharge)
        assert flood.inflows == (discharge,)
        flood.advance_to(flood.time + 7)
    start = flood.time
    flood.step(3)
    flood.set_inflow(0, 0)
    expected = 7 * 23.5 + 3.5 * (flood.time - start)
    flood.advance_to(40)
    assert flood.volume.inflow == pytest.approx(expected, rel=1e-12)
    assert flood.volume.stored == pytest.approx(expected, rel=1e-6)
    if "terrain.subgrid" not in more:
        assert float(flood.read("depth").sum()) * CELL**2 == pytest.approx(expected, rel=1e-6)


def test_wrong_calls_are_refused():
    Path("s.toml").write_text(SCENARIO + SPRINGS)
    with spate.Simulation("s.toml") as flood:
        flood.advance_to(2)
        for call, message in [
            (lambda: flood.set_inflow(2, 1), "has 2 of"),
            (lambda: flood.set_inflow(-1, 1), "Count from 0"),
            (lambda: flood.set_inflow(0, -1), "out of range"),
            (lambda: flood.set_inflow(0, np.nan), "out of range"),
            (lambda: flood.set_inflow(0, np.inf), "out of range"),
            (lambda: flood.advance_to(np.nan), "not a number"),
            (lambda: flood.advance_to(1), "already at 2 s"),
            (lambda: flood.read("dpeth"), "use one of"),
        ]:
            with pytest.raises(spate.InputError, match=message):
                call()
        assert flood.inflows == pytest.approx((1.2, 0))
    with pytest.raises(spate.InputError, match="closed"):
        flood.step()
    broken = spate.Simulation("s.toml", set={"initial.discharge_x": 1e9})
    with pytest.raises(spate.NumericalError):
        broken.step()
    assert broken.read("depth").max() > 0


def test_bmi_couples():
    Path("s.toml").write_text(SCENARIO + SPRINGS)
    model = Spate()
    model.initialize("s.toml")
    depth = model.get_value_ptr(DEPTH)
    model.set_value_at_indices(INFLOW, np.array([1]), np.array([4.0]))
    model.update_until(10)
    assert model.simulation.volume.inflow == pytest.approx(15 + 40)  # the first still follows its series
    model.get_value_ptr(INFLOW)[:] = 0
    model.update()
    assert model.simulation.volume.inflow == pytest.approx(55)
    assert model.get_current_time() == pytest.approx(10 + model.get_time_step())
    assert list(model.get_grid_shape(0, np.empty(2, int))) == [ROWS, COLUMNS]
    assert list(model.get_grid_spacing(0, np.empty(2))) == [CELL, CELL]
    south, west = model.get_grid_origin(0, np.empty(2))
    there = model.simulation.read("depth").sel(x=west + 30 * CELL, y=south + 12 * CELL, method="nearest")
    assert depth[12 * COLUMNS + 30] == there > 0
    with pytest.raises(spate.InputError, match="only be read"):
        model.set_value(DEPTH, depth)
    with pytest.raises(spate.InputError, match="ends at 40"):
        model.update_until(41)
    model.finalize()


def test_bmi_passes_the_public_tests():
    Path("s.toml").write_text(SCENARIO + SPRINGS)
    arguments = [sys.executable, "-m", "bmi_tester", "spate.bmi:Spate", "--root-dir", ".", "--config-file", "s.toml"]
    # Since pytest 8, its stages do not find the conftest.py above them.
    options = f"--confcutdir={sys.prefix} -p no:cacheprovider"
    done = subprocess.run(arguments, capture_output=True, text=True, env=os.environ | {"PYTEST_ADDOPTS": options})
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.count(" passed") == 4
    assert "not a valid standard name" not in done.stdout
