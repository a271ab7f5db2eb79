#!/usr/bin/env python3
"""Fails on an include that points down the list of layers, or at a library that belongs to another layer."""

import re
import sys
from pathlib import Path

KERNEL_LAYERS = ["physics", "step", "adaptive", "processes", "device", "cpu", "cuda"]
LIBRARIES = {
    r"(gdal|ogr|cpl_|hdf5|H5)": "src/io",
    r"mpi": "src/parallel",
    r"toml": "src/scenario",
    r"cuda": "kernels/cuda",
    r"xsimd": "kernels/cpu",
}


def layers_of(root: Path) -> list[str]:
    listed = re.findall(r"set\(layers ([^)]*)\)", (root / "src/CMakeLists.txt").read_text())[0].split()
    return ["include/spate", *(f"kernels/{name}" for name in KERNEL_LAYERS), *(f"src/{name}" for name in listed)]


def faults_in(file: Path, root: Path, layers: list[str]) -> list[str]:
    layer = "/".join(file.parts[:2])
    if layer not in layers:
        return ["its folder is no layer"]
    faults = []
    for bracket, name in re.findall(r'^#include ([<"])(.*)[>"]', (root / file).read_text(), re.MULTILINE):
        if bracket == "<":
            faults += [
                f"only {to} may include <{name}>" for of, to in LIBRARIES.items() if re.match(of, name) and layer != to
            ]
            continue
        homes = [f"{top}/{name.split('/')[0]}" for top in ("include", "kernels", "src") if (root / top / name).exists()]
        if len(homes) != 1 or homes[0] not in layers:
            faults.append(f'"{name}" is not the path of one file in a layer')
        elif layers.index(homes[0]) > layers.index(layer):
            faults.append(f'{layer} may not include "{name}"')
        elif file.parts[:3] == ("src", "solver", "uniform") and name.startswith("solver/adaptive"):
            faults.append("the uniform solver may not know of the adaptive one")
    return faults


def main() -> None:
    root = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parent.parent
    layers = layers_of(root)
    files = [
        file.relative_to(root) for top in ("include", "kernels", "src") for file in sorted((root / top).rglob("*"))
    ]
    sources = [file for file in files if file.suffix in (".hpp", ".cpp", ".cu", ".cuh")]
    faults = [f"{file}: {fault}" for file in sources for fault in faults_in(file, root, layers)]
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
