"""Finds the Manning's n at which a flood's highest levels fit some high-water marks.

    python examples/calibrate.py data/valley.toml data/made_up_marks.csv --end 900

The marks are a CSV file with the columns x, y and level, in the grid's CRS.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
import spate
import xarray as xr
from numpy.typing import NDArray
from scipy.optimize import minimize_scalar


def levels_at(marks: pd.DataFrame, scenario: Path, settings: dict[str, float]) -> NDArray[np.float64]:
    with spate.Simulation(scenario, set=settings) as flood:
        # At a mark that stays dry, the water stood no higher than the ground.
        ground = flood.read("bed")
        flood.advance_to(flood.end_time)
        levels = flood.read("max_level").fillna(ground.values)
    places = {axis: xr.DataArray(marks[axis].to_numpy(), dims="mark") for axis in ("x", "y")}
    found = levels.sel(places, method="nearest", tolerance=float(levels.x[1] - levels.x[0])).values
    if np.isnan(found).any():
        raise ValueError(f"These marks lie outside the domain:\n{marks[np.isnan(found)]}")
    return found


def calibrate(scenario: Path, marks: pd.DataFrame, end: float, bounds: tuple[float, float]) -> float:
    def misfit(roughness: float) -> float:
        levels = levels_at(marks, scenario, {"friction.coefficient": roughness, "time.end": end})
        error = float(np.sqrt(np.mean((levels - marks["level"].to_numpy()) ** 2)))
        print(f"n = {roughness:.4f}: RMSE {error:.2f} m")
        return error

    # The misfit has small steps where a cell gets wet, so the search uses no derivative.
    return float(minimize_scalar(misfit, bounds=bounds, method="bounded", options={"xatol": 0.001}).x)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("scenario", type=Path)
    parser.add_argument("marks", type=Path)
    parser.add_argument("--end", type=float, required=True, help="seconds, after the peak has passed every mark")
    parser.add_argument("--bounds", type=float, nargs=2, default=(0.02, 0.12), help="of n")
    arguments = parser.parse_args()
    least, most = arguments.bounds
    best = calibrate(arguments.scenario, pd.read_csv(arguments.marks), arguments.end, (least, most))
    if min(best - least, most - best) < 0.002:
        print("The fit lies at a bound: roughness alone does not explain the marks.")
    print(f"Best fit: n = {best:.3f}")


if __name__ == "__main__":
    main()
