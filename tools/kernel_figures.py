#!/usr/bin/env python3
"""Prints what nvcc makes of the default step kernel, and fails if it misses a limit: kernel_figures.py NVCC [FLAG...]

The test Cuda.TheDefaultKernelFitsTheGpu calls this with the build's own flags.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# For one multiprocessor, from the CUDA Programming Guide's table of compute capabilities.
SHARED_BYTES = {"sm_80": 164 * 1024, "sm_90": 228 * 1024}
REGISTERS, WARPS, RESERVED_BYTES_A_BLOCK, REGISTER_UNIT = 65536, 64, 1024, 256
INSTRUCTION_BYTES = 16


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True).stdout


def find(pattern: str, text: str, base: int = 10) -> int:
    match = re.search(pattern, text)
    if match is None:
        sys.exit(f"There is no '{pattern}' in:\n{text[:2000]}")
    return int(match[1], base)


def compile_step(nvcc: list[str], architecture: str, sparse: bool, folder: Path) -> tuple[Path, str]:
    """The kernel's cubin, which has its PTX beside it, and what ptxas says that it uses."""
    cubin = folder / "default_step.cubin"
    flags = [f"-arch={architecture}", f"-I{ROOT}/kernels", f"-DSPARSE={str(sparse).lower()}", "-cubin"]
    reports = ["--resource-usage", "--keep", f"--keep-dir={folder}"]
    return cubin, output_of(*nvcc, *flags, *reports, "-o", cubin, ROOT / "tests/ptx/default_step.cu")


def fits(nvcc: list[str], architecture: str, sparse: bool, folder: Path) -> bool:
    cubin, usage = compile_step(nvcc, architecture, sparse, folder)
    ptx = cubin.with_suffix(".ptx").read_text()
    sections = output_of("readelf", "--wide", "--section-headers", cubin)

    registers = find(r"Used (\d+) registers", usage)
    local = sum(map(int, re.findall(r"(\d+) bytes (?:stack frame|spill stores|spill loads)", usage)))
    shared = find(r"slab_bytesE\[(\d+)\]", ptx) + find(r"(\d+) bytes smem", usage) + RESERVED_BYTES_A_BLOCK
    block_warps = find(r"\.maxntid (\d+)", ptx) // 32
    warp_registers = -(-32 * registers // REGISTER_UNIT) * REGISTER_UNIT
    blocks = min(REGISTERS // warp_registers // block_warps, SHARED_BYTES[architecture] // shared, WARPS // block_warps)
    occupancy = blocks * block_warps / WARPS
    doubles = len(re.findall(r"^\s*(?!\.)\S*\.f64", ptx, re.MULTILINE))
    instructions = find(r"\.text\.\S*step_kernel\S* +PROGBITS +\w+ +\w+ +(\w+)", sections, 16) // INSTRUCTION_BYTES
    print(
        f"{architecture}, {'with' if sparse else 'without'} open boundaries and sections: {registers} registers, "
        f"{local} bytes of stack and spills, {shared} bytes shared, occupancy {occupancy:.1%}, "
        f"{instructions} instructions, {doubles} in double precision in the PTX"
    )
    # The two differ only in the code for single faces, whose sums are doubles.
    return local == 0 and occupancy >= 0.37 and (doubles > 0) == sparse


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        results = [fits(sys.argv[1:], name, sparse, Path(folder)) for name in SHARED_BYTES for sparse in (False, True)]
    if not all(results):
        sys.exit("The limits: no stack or spills, an occupancy of 37 %, and no doubles in the path of every cell.")


if __name__ == "__main__":
    main()
