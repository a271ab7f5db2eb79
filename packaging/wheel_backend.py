"""What pip builds with: scikit-build-core, and then auditwheel, so that the wheel carries its libraries and their data.

Only a distribution's libraries are carried. Those of conda or of a site's modules load plug-ins, and stay where they
are. SPATE_CARRY=0 or 1 in the environment overrides that.
"""

import json
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import Any

from scikit_build_core import build
from scikit_build_core.build import *  # noqa: F403  (the other hooks are as they come)

# manylinux takes a desktop's libraries for granted, which a container or a cluster's node lacks.
OF_A_DESKTOP = ("libX", "libICE", "libSM", "libGL", "libglib", "libgobject", "libgthread")
FONTS = ("Noto Sans:style=Regular", "Noto Sans:style=Bold", "DejaVu Sans Mono:style=Book")


def ask(*command: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout.strip()


def carries() -> bool:
    if "SPATE_CARRY" in os.environ:
        return os.environ["SPATE_CARRY"] != "0"
    try:
        return ask("gdal-config", "--prefix") == "/usr"
    except FileNotFoundError:
        return False


def add_data(wheel: Path) -> None:
    proj, gdal = Path(ask("pkg-config", "--variable=datadir", "proj")), Path(ask("gdal-config", "--datadir"))
    if not (proj / "proj.db").is_file():
        raise FileNotFoundError(f"PROJ's database is not in '{proj}'. Install it, or set SPATE_CARRY=0.")
    fonts = {Path(ask("fc-match", "--format=%{file}", font)) for font in FONTS}
    with zipfile.ZipFile(wheel, "a", strict_timestamps=False) as archive:
        for name, files in {"proj": proj.iterdir(), "gdal": gdal.iterdir(), "fonts": fonts}.items():
            for file in sorted(filter(Path.is_file, files)):
                archive.write(file, f"spate/carried/{name}/{file.name}")


def repair(wheel: Path, into: Path) -> None:
    from auditwheel import main, policy
    from auditwheel.libc import Libc

    policies = json.loads(policy._POLICY_JSON_MAP[Libc.GLIBC].read_text())
    for each in policies:
        each["lib_whitelist"] = [name for name in each["lib_whitelist"] if not name.startswith(OF_A_DESKTOP)]
    stricter = policy._POLICY_JSON_MAP[Libc.GLIBC] = into / "policies.json"
    stricter.write_text(json.dumps(policies))
    sys.argv = ["auditwheel", "repair", "--wheel-dir", str(into), str(wheel)]
    if main.main():
        raise RuntimeError("auditwheel failed. With SPATE_CARRY=0 the package uses this machine's libraries.")


def build_wheel(
    wheel_directory: str, config_settings: dict[str, Any] | None = None, metadata_directory: str | None = None
) -> str:
    if not carries():
        return str(build.build_wheel(wheel_directory, config_settings, metadata_directory))
    with tempfile.TemporaryDirectory(dir=wheel_directory) as work:
        plain = Path(work, build.build_wheel(work, config_settings, metadata_directory))
        add_data(plain)
        into = Path(work, "repaired")
        into.mkdir()
        repair(plain, into)
        (repaired,) = into.glob("*.whl")
        return repaired.replace(Path(wheel_directory, repaired.name)).name
