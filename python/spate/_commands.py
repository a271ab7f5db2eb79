"""The commands of the command line, as functions."""

import datetime as dt
import html
import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypedDict, Unpack

from . import _engine
from ._errors import InputError
from ._inputs import InputFolder
from ._listener import Listener, Shown
from ._results import Result, picture_as_html
from ._scenario import PathLike, Scenario, Settings, Translator, path_of, set_device, whole_number
from ._turns import own_turn


class Flags(TypedDict, total=False):
    """What `run`, `sweep` and `study` share."""

    overwrite: bool
    backend: str
    threads: int | None
    device: int | None
    max_wall_time: float | str | dt.timedelta | None
    progress: Shown


def _beside(scenario: Scenario, ending: str, chosen: PathLike | None) -> Path:
    path = path_of(scenario)
    return Path(path.parent / f"{path.stem}-{ending}" if chosen is None else chosen).absolute()


def _carry_out(
    command: str,
    scenario: Scenario,
    folder: Path,
    settings: Settings,
    flags: Flags,
    *,
    resume: bool = False,
    vary: Mapping[str, Iterable[Any]] | None = None,
    member: int | None = None,
) -> Result:
    if unknown := flags.keys() - Flags.__annotations__.keys():
        raise TypeError(f"{command}() got an unexpected keyword argument '{min(unknown)}'")
    overwrite, limit = bool(flags.get("overwrite")), flags.get("max_wall_time")
    listener, has_ended = Listener(flags.get("progress")), False
    whole_number("member", member, 0, 0)
    with own_turn():
        inputs = InputFolder(folder / "inputs")
        try:
            translator = Translator(scenario, settings, inputs)
            options = translator.options()
            set_device(options, flags.get("backend", "auto"), flags.get("threads"), flags.get("device"))
            options.out, options.overwrite, options.resume = folder, overwrite, bool(resume)
            if limit is not None:
                seconds = limit.total_seconds() if isinstance(limit, dt.timedelta) else limit
                options.max_wall_seconds = _engine.parse_wall_time(str(seconds))
            _engine.run(command, options, translator.variations(vary or {}), member, listener)
            has_ended = True
        finally:
            listener.close()
            inputs.tidy(earlier_too=has_ended and overwrite and member is None)
        return Result(folder)


def run(
    scenario: Scenario,
    out: PathLike | None = None,
    *,
    set: Settings = None,
    resume: bool = False,
    **flags: Unpack[Flags],
) -> Result:
    """Simulates a scenario and writes its results, as `spate run` does.

    Args:
        scenario: The path of a scenario file, or a dict of the same keys.
        out: The results' folder. By default `<scenario name>-results`, or for a dict `scenario-results`.
        set: Values by their dotted keys, such as `{"dam.0.level": 98}`. None leaves a key out.
        resume: Go on from the folder's checkpoint, or start if there is none.
        overwrite: Replace earlier results.
        backend: "auto", "cpu" or "cuda".
        threads: By default every core.
        device: The GPU, counted from 0.
        max_wall_time: Stop with a checkpoint before this time: seconds, or such as "4 h".
        progress: True, False, or a function of a `Progress`. By default it is shown in a notebook or a terminal.

    Raises:
        InputError: Before any result is written.
        NumericalError: After the results up to then are written.
        KeyboardInterrupt: On Ctrl-C, once the checkpoint is written.
    """
    return _carry_out("run", scenario, _beside(scenario, "results", out), set, flags, resume=resume)


def sweep(
    scenario: Scenario,
    vary: Mapping[str, Iterable[Any]],
    out: PathLike | None = None,
    *,
    set: Settings = None,
    member: int | None = None,
    **flags: Unpack[Flags],
) -> Result:
    """Runs every combination of the values in `vary`, such as `{"friction.coefficient": [0.03, 0.05]}`.

    It takes the keywords of `run`, and resumes unless `overwrite` is set. `member` runs only that one, counted from 0.
    """
    if not vary:
        raise InputError('vary: there is nothing to vary. Write such as {"friction.coefficient": [0.03, 0.05]}.')
    return _carry_out("sweep", scenario, _beside(scenario, "sweep", out), set, flags, vary=vary, member=member)


def study(
    scenario: Scenario,
    out: PathLike | None = None,
    *,
    set: Settings = None,
    vary: Mapping[str, Iterable[Any]] | None = None,
    member: int | None = None,
    **flags: Unpack[Flags],
) -> Result:
    """Fails a dam on a sunny day, in a flood and by sampled breaches, with the keywords of `sweep`."""
    return _carry_out("study", scenario, _beside(scenario, "study", out), set, flags, vary=vary, member=member)


@dataclass(frozen=True, repr=False)
class Check:
    """What `check` found. It prints as `spate check` does, and in a notebook shows the set-up."""

    lines: list[str]
    warnings: list[str]
    picture: Path

    def __repr__(self) -> str:
        return "\n".join(self.lines)

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>{picture_as_html(self.picture.read_bytes())}"


def check(scenario: Scenario, out: PathLike | None = None, *, set: Settings = None) -> Check:
    """Reads and checks every input as a run would, and draws the set-up to `out`, by default `<name>-setup.png`."""
    listener, picture = Listener(), _beside(scenario, "setup.png", out)
    with own_turn(), tempfile.TemporaryDirectory(prefix="spate-") as folder:
        options = Translator(scenario, set, InputFolder(Path(folder))).options()
        options.out = picture
        return Check(_engine.check(options, listener), listener.warnings, picture)
