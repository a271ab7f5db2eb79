"""The Basic Model Interface, version 2.0, on top of `Simulation`. It needs bmipy: `pip install spate[bmi]`.

Grid 0 is the cells' centres, from the south-west corner row by row. Grid 1 is the scenario's list of [[inflow]],
with their places in it as x.
"""

from typing import Any, NoReturn

import bmipy
import numpy as np
from numpy.typing import NDArray

from ._errors import InputError
from ._simulation import Simulation

Array = NDArray[Any]

_CELLS, _INFLOWS = 0, 1
_INFLOW = "land_surface_water__volume_flow_rate"
# CSDMS Standard Names. Any other field of the simulation goes by its own name.
_FIELDS = {
    "land_surface__elevation": "bed",
    "land_surface_water__depth": "depth",
    "land_surface_water_flow__x_component_of_z_integral_of_velocity": "discharge_x",
    "land_surface_water_flow__y_component_of_z_integral_of_velocity": "discharge_y",
    "land_surface_water__time_max_of_depth": "max_depth",
    "land_surface_water_flow__time_max_of_speed": "max_speed",
}


class Spate(bmipy.Bmi):
    """Its configuration file is a scenario."""

    def __init__(self) -> None:
        self._flood: Simulation | None = None
        self._shown: dict[str, Array] = {}  # what get_value_ptr has handed out
        self._last_step = 0.0

    @property
    def simulation(self) -> Simulation:
        if self._flood is None:
            raise InputError("BMI: the model has not been initialized. Call initialize() with a scenario.")
        return self._flood

    def initialize(self, config_file: str) -> None:
        self.finalize()
        self._flood = Simulation(config_file)
        bed = self._flood.read("bed")
        self._x, self._y = bed.x.values, bed.y.values[::-1]
        self._cell_size = float(bed.spatial_ref.attrs["GeoTransform"].split()[1])
        self._inflows = np.array(self._flood.inflows)
        self._inflows_as_read = self._inflows.copy()

    def finalize(self) -> None:
        if self._flood is not None:
            self._flood.close()
        self._flood, self._shown, self._last_step = None, {}, 0.0

    def update(self) -> None:
        self._advance(None)

    def update_until(self, time: float) -> None:
        self._advance(time)

    def _advance(self, time: float | None) -> None:
        flood, before = self.simulation, self.simulation.progress
        if before.time >= before.end_time if time is None else time > before.end_time:
            raise InputError(f"BMI: the scenario ends at {before.end_time:g} s. Set a later time.end.")
        self._take_in_inflows()
        try:
            after = flood.step() if time is None else flood.advance_to(time)
        finally:
            self._inflows[:] = self._inflows_as_read[:] = flood.inflows
            for name, values in self._shown.items():
                values[:] = self._read(name)
        if after.steps > before.steps:
            self._last_step = (after.time - before.time) / (after.steps - before.steps)

    def _take_in_inflows(self) -> None:
        """Those that were written through the pointer."""
        for index in np.flatnonzero(self._inflows != self._inflows_as_read):
            self.simulation.set_inflow(int(index), self._inflows[index])

    def _read(self, name: str) -> Array:
        if self.get_var_grid(name) == _INFLOWS:
            return self._inflows
        return self.simulation.read(_FIELDS.get(name, name)).values[::-1].ravel()

    def get_component_name(self) -> str:
        return "Spate"

    def get_input_var_names(self) -> tuple[str, ...]:  # type: ignore[override]
        return (_INFLOW,) if self.simulation.inflows else ()

    def get_output_var_names(self) -> tuple[str, ...]:  # type: ignore[override]
        return tuple(_FIELDS)

    def get_input_item_count(self) -> int:
        return len(self.get_input_var_names())

    def get_output_item_count(self) -> int:
        return len(_FIELDS)

    def get_var_grid(self, name: str) -> int:
        if name in self.get_input_var_names():
            return _INFLOWS
        if _FIELDS.get(name, name) not in self.simulation.fields:
            known = ", ".join(self.get_input_var_names() + self.get_output_var_names())
            raise InputError(f"BMI: there is no variable '{name}'. Use one of: {known}.")
        return _CELLS

    def get_var_type(self, name: str) -> str:
        self.get_var_grid(name)
        return "float64"

    def get_var_units(self, name: str) -> str:
        return "m3 s-1" if self.get_var_grid(name) == _INFLOWS else self.simulation.fields[_FIELDS.get(name, name)]

    def get_var_itemsize(self, name: str) -> int:
        return np.dtype(self.get_var_type(name)).itemsize

    def get_var_nbytes(self, name: str) -> int:
        return self.get_var_itemsize(name) * self.get_grid_size(self.get_var_grid(name))

    def get_var_location(self, name: str) -> str:
        self.get_var_grid(name)
        return "node"

    def get_start_time(self) -> float:
        return 0.0

    def get_current_time(self) -> float:
        return self.simulation.time

    def get_end_time(self) -> float:
        return self.simulation.end_time

    def get_time_units(self) -> str:
        return "s"

    def get_time_step(self) -> float:
        """The flow sets it. This is the mean step of the last update, and 0 before the first."""
        return self._last_step

    def get_value(self, name: str, dest: Array) -> Array:
        dest[...] = self._read(name).reshape(dest.shape)
        return dest

    def get_value_ptr(self, name: str) -> Array:
        """It follows each update. That of the inflows can also be written to."""
        if self.get_var_grid(name) == _INFLOWS:
            return self._inflows
        if name not in self._shown:
            self._shown[name] = self._read(name)
        view = self._shown[name].view()
        view.flags.writeable = False
        return view

    def get_value_at_indices(self, name: str, dest: Array, inds: Array) -> Array:
        dest[...] = self._read(name)[inds]
        return dest

    def set_value(self, name: str, src: Array) -> None:
        self.set_value_at_indices(name, np.arange(self.get_grid_size(self.get_var_grid(name))), src)

    def set_value_at_indices(self, name: str, inds: Array, src: Array) -> None:
        if self.get_var_grid(name) != _INFLOWS:
            raise InputError(f"BMI: '{name}' can only be read. Water comes in through '{_INFLOW}'.")
        if np.size(inds) != np.size(src):
            raise InputError(f"BMI: there are {np.size(src)} values for {np.size(inds)} inflows. Give one for each.")
        for index, discharge in zip(np.ravel(inds), np.ravel(src), strict=True):
            self.simulation.set_inflow(index, discharge)
            self._inflows[index] = self._inflows_as_read[index] = discharge

    def _shape_of(self, grid: int) -> tuple[int, ...]:
        if grid == _INFLOWS and self.simulation.inflows:
            return (len(self._inflows),)
        self._require_cells(grid)
        return len(self._y), len(self._x)

    def _require_cells(self, grid: int) -> None:
        if grid != _CELLS or self.simulation is None:
            raise InputError(f"BMI: grid {grid} is not that of the cells, which is {_CELLS}.")

    def get_grid_type(self, grid: int) -> str:
        return "uniform_rectilinear" if self.get_grid_rank(grid) == 2 else "rectilinear"

    def get_grid_rank(self, grid: int) -> int:
        return len(self._shape_of(grid))

    def get_grid_size(self, grid: int) -> int:
        return int(np.prod(self._shape_of(grid)))

    def get_grid_node_count(self, grid: int) -> int:
        return self.get_grid_size(grid)

    def get_grid_shape(self, grid: int, shape: Array) -> Array:
        shape[:] = self._shape_of(grid)
        return shape

    def get_grid_spacing(self, grid: int, spacing: Array) -> Array:
        self._require_cells(grid)
        spacing[:] = self._cell_size
        return spacing

    def get_grid_origin(self, grid: int, origin: Array) -> Array:
        self._require_cells(grid)
        origin[:] = self._y[0], self._x[0]
        return origin

    def get_grid_x(self, grid: int, x: Array) -> Array:
        x[:] = self._x if self.get_grid_rank(grid) == 2 else np.arange(len(self._inflows))
        return x

    def get_grid_y(self, grid: int, y: Array) -> Array:
        self._require_cells(grid)
        y[:] = self._y
        return y

    def _of_other_grids(self, *_: object, **__: object) -> NoReturn:
        raise NotImplementedError("BMI: this is for unstructured grids, or those of three dimensions.")

    get_grid_z = get_grid_edge_count = get_grid_face_count = get_grid_edge_nodes = _of_other_grids
    get_grid_face_edges = get_grid_face_nodes = get_grid_nodes_per_face = _of_other_grids
