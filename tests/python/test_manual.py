"""The manual's code and the example, as they are printed."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import spate
from conftest import SOURCE, python

MANUAL = (SOURCE / "docs/python.md").read_text()


def test_the_manual():
    shutil.copytree(SOURCE / "data", ".", dirs_exist_ok=True, ignore=shutil.ignore_patterns("*-results"))
    blocks = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)
    done = python("\n".join(blocks), MPLBACKEND="agg")
    assert Path("hazard.png").stat().st_size > 10_000
    assert spate.open("river").gauges["depth_m"].max() > 0.3
    assert "Volume(initial=0.0" in done.stdout


def test_the_example_finds_the_roughness_that_made_the_marks():
    (line,) = re.findall(r"^python (examples/.*)$", MANUAL, re.MULTILINE)
    done = subprocess.run([sys.executable, *shlex.split(line)], cwd=SOURCE, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert float(done.stdout.split()[-1]) == pytest.approx(0.07, rel=0.05)  # see data/README.md


def test_the_conda_recipe_is_of_this_version():
    assert f'version: "{spate.__version__}"' in (SOURCE / "packaging/conda/recipe.yaml").read_text()
