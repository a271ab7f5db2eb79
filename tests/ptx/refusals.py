#!/usr/bin/env python3
"""That tools/ptx_to_cpp.py refuses what it does not know: refusals.py TOOL"""

import subprocess
import sys
import tempfile
from pathlib import Path


def translates(statement):
    with tempfile.TemporaryDirectory() as folder:
        ptx = Path(folder, "kernel.ptx")
        ptx.write_text(f".visible .entry step(\n.param .u64 first\n)\n{{\n{statement}\nret;\n}}\n")
        done = subprocess.run([sys.argv[1], ptx, "step", Path(folder, "kernel.cpp")], capture_output=True, text=True)
    assert done.returncode == 0 or f"is unknown: {statement}" in done.stderr, done.stderr
    return done.returncode == 0


assert translates("mul.rn.ftz.f32 %f1, %f2, 0f3F000000;")
for unknown in (
    "sin.approx.ftz.f32 %f1, %f2;",
    "mul.ftz.f32 %f1, %f2, %f3;",  # ptxas may fuse it
    "mul.rn.f32 %f1, %f2, %f3;",  # keeps denormals
    "div.full.ftz.f32 %f1, %f2, %f3;",
    "setp.nan.ftz.f32 %p1, %f2, %f3;",
    "mov.u32 %r1, %tid.y;",
    "ld.local.u32 %r1, [%rd1];",
    ".local .align 4 .b8 depot[16];",
    "bar.sync 1;",
    "trap;",
):
    assert not translates(unknown), unknown
