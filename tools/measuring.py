"""What the benchmarks and the validation page share: running a program for its time, memory and figures."""

import argparse
import json
import os
import subprocess
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

Figures = dict[str, Any]
Command = Sequence[str | Path]


def program_parser(description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("program", type=lambda name: Path(name).resolve(), help="the spate to run")
    return parser


def measure(command: Command, environment: Mapping[str, str] | None = None) -> Figures:
    """The JSON that the command prints last, if any, with the process's `process_seconds` and `process_bytes`."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env={**os.environ, **(environment or {})})
    assert process.stdout is not None
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status != 0:
        raise subprocess.CalledProcessError(os.waitstatus_to_exitcode(status), command, output)
    figures = json.loads(output[output.rindex("{") :]) if "{" in output else {}
    return {**figures, "process_seconds": seconds, "process_bytes": usage.ru_maxrss * 1024}


def run_scenario(program: Command, scenario: Path, folder: Path, *flags: str) -> Figures:
    """On the CPU. Adds the run's summary."""
    figures = measure([*program, "run", scenario, "--out", folder, "--quiet", "--overwrite", "--backend=cpu", *flags])
    return {**json.loads((folder / "summary.json").read_text()), **figures}


def run_malpasset(program: Command, data: Path, metres: int, folder: Path, *flags: str) -> Figures:
    files = {"terrain.dem": data / f"dem_{metres}m.tif", "initial.level": data / f"initial_level_{metres}m.tif"}
    settings = [f"--set={key}={json.dumps(str(path.resolve()))}" for key, path in files.items()]
    scenario = Path(__file__).parent.parent / "tests/verify/scenarios/malpasset.toml"
    return run_scenario(program, scenario, folder, *settings, *flags)
