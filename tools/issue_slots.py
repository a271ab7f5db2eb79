#!/usr/bin/env python3
"""Counts the default step kernel's issue slots for each cell updated, and fails above the limit:

    issue_slots.py FOLDER NVCC [FLAG...]

The count follows the disassembly for sm_80 along the path of a tile in open water. Each instruction on it counts once
for each warp that comes by, times 32 lanes, over the tile's 256 cells. docs/performance.md has the method.
Where there is no nvdisasm, pip installs it into FOLDER. If that fails too, the exit code is 77.
"""

import linecache
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from kernel_figures import compile_step, output_of

LIMIT = 1400
LIMIT_FOR_ITEMS_ELSEWHERE = 1.03
TILE_CELLS, LANES, BLOCK_WARPS = 256, 32, 8

# The cells or faces in each stage's loop, and the roots and divisions of one, by which the path is checked.
STAGES = {
    "gather_stage": (22 * 22, 0),
    "predict_stage": (20 * 20, 16),
    "flux_stage": (19 * 18, 3),
    "drain_stage": (18 * 18, 0),
    "update_stage": (16 * 16, 5),
}
# Source lines that open water does not reach with the default options.
RARE = re.compile(
    r"Limiter::(van_albada|minmod)>\(|reconstruct_shoreline\(|get_around\(at, field::depth\)|over_step\(|"
    r"narrow_velocity_jump\(|gained\(|level_falls\(|open_share<|share \* flux|wet_depth / at|track_optional_maxima\(|"
    r"depth / demand|head_on_share\(|wall_reaction\("
)
WEIGHT = 4  # not a ban, since the compiler moves a few of their instructions onto the common path
SHORTCUT = re.compile(r"set_flux\(at, side, hllc_flux\(")  # which open water takes, though it is the shorter way
USUAL_TILE = "step_tile<kernel>(data, usual,"
ONE_WARP = re.compile(r"finish_tile\(")


@dataclass
class Instruction:
    text: str
    source: str  # its line, and those that it was inlined at
    successors: list[int] = field(default_factory=list)


@dataclass
class Walk:
    score: int = 0
    issued: Counter[str] = field(default_factory=Counter)  # by stage
    roots: int = 0

    def __add__(self, other: "Walk") -> "Walk":
        return Walk(self.score + other.score, self.issued + other.issued, self.roots + other.roots)


def parse(listing: str) -> list[Instruction]:
    """The kernel, without the subroutines after it."""
    code: list[Instruction] = []
    labels: dict[str, int] = {}
    source, fresh = "", True
    for line in listing.splitlines():
        if place := re.match(r'\s*//## File "(.*?)", line (\d+)', line):
            source, fresh = ("" if fresh else source) + linecache.getline(place[1], int(place[2])), False
        elif label := re.match(r"(\.L\w+):", line):
            labels[label[1]] = len(code)
        elif instruction := re.match(r"\s*/\*\w+\*/\s*(.*?) *;", line):
            code.append(Instruction(instruction[1], source))
            fresh = True
        elif line.startswith("$"):
            break
    for index, each in enumerate(code):
        if re.search(r"\b(BRX|JMX)", each.text):
            sys.exit(f"The count cannot follow {each.text}")
        jump = re.search(r"\b(?:BRA|CALL)\S* (\S+, )?`\((\.L\w+)\)", each.text)
        if jump and "BRA.DIV" not in each.text:
            each.successors.append(labels[jump[2]])
        leaves = "EXIT" in each.text or "slowpath" in each.text or (jump is not None and jump[1] is None)
        if (not leaves or each.text.startswith("@")) and index + 1 < len(code):
            each.successors.append(index + 1)
    return code


def find_loops(code: list[Instruction]) -> tuple[list[int], dict[int, set[int]]]:
    """The instructions, each after those that it leads to, and the members of each loop by its head."""
    order: list[int] = []
    before: dict[int, list[int]] = {0: []}
    back_edges: list[tuple[int, int]] = []
    open_now: set[int] = set()

    def visit(index: int) -> None:
        open_now.add(index)
        for successor in code[index].successors:
            known = successor in before
            before.setdefault(successor, []).append(index)
            if successor in open_now:
                back_edges.append((index, successor))
            elif not known:
                visit(successor)
        open_now.remove(index)
        order.append(index)

    sys.setrecursionlimit(len(code) + 1000)
    visit(0)
    loops: dict[int, set[int]] = {}
    for end, head in back_edges:
        members, waiting = loops.setdefault(head, {head}), [end]
        while waiting:
            if (index := waiting.pop()) not in members:
                members.add(index)
                waiting += before[index]
    return order, loops


def stage_of(source: str) -> str:
    return next((name for name in STAGES if name in source), "the rest")


def score_of(source: str) -> int:
    return -WEIGHT if RARE.search(source) else WEIGHT if SHORTCUT.search(source) else 1


def count(code: list[Instruction]) -> dict[str, float]:
    """The slots for each cell, by stage."""
    order, loops = find_loops(code)
    tile_loop = max(loops, key=lambda head: sum(USUAL_TILE in code[index].source for index in loops[head]))

    def one_trip(head: int, warps: int, stage: str | None) -> Walk:
        """The longest way round a loop that keeps out of the rare code."""
        onward: dict[int, Walk] = {}
        for index in (index for index in order if index in loops[head]):
            each = code[index]
            if index in loops and index != head:
                here = whole_loop(index)
                successors = [to for member in loops[index] for to in code[member].successors if to not in loops[index]]
            else:
                issued = Counter({stage or stage_of(each.source): 1 if ONE_WARP.search(each.source) else warps})
                here = Walk(score_of(each.source), issued, warps * ("MUFU" in each.text))
                successors = each.successors
            if ways := [Walk() if to == head else onward[to] for to in successors if to == head or to in onward]:
                onward[index] = here + max(ways, key=lambda way: way.score)
        return onward[head]

    def whole_loop(head: int) -> Walk:
        stages = Counter(stage_of(code[index].source) for index in loops[head])
        stage = max(STAGES, key=lambda name: stages[name])
        if stages[stage] == 0:  # over items, or the warps' summaries
            return Walk(-WEIGHT * len(loops[head]), Counter({"unknown": 1}))
        return one_trip(head, warp_trips(stage), stage)

    tile = one_trip(tile_loop, BLOCK_WARPS, None)
    roots = sum(warp_trips(name) * each * (2 if name == "flux_stage" else 1) for name, (_, each) in STAGES.items())
    if tile.roots != roots or "unknown" in tile.issued:
        sys.exit(f"The path has an unknown loop, or {tile.roots} roots and divisions where a tile has {roots}.")
    return {name: tile.issued[name] * LANES / TILE_CELLS for name in (*STAGES, "the rest")}


def warp_trips(stage: str) -> int:
    return -(-STAGES[stage][0] // LANES)


def find_nvdisasm(folder: Path, nvcc: str) -> str | Path | None:
    if found := shutil.which("nvdisasm", path=Path(nvcc).parent) or shutil.which("nvdisasm"):
        return found
    if not any(folder.glob("**/bin/nvdisasm")):
        install = [sys.executable, "-m", "pip", "install", "--quiet", "--retries=0", f"--target={folder}"]
        subprocess.run([*install, "nvidia-cuda-nvdisasm==13.*"], check=False)
    return next(folder.glob("**/bin/nvdisasm"), None)


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    nvdisasm = find_nvdisasm(Path(sys.argv[1]), sys.argv[2])
    if nvdisasm is None:
        print("There is no nvdisasm, and pip could not install it.")
        sys.exit(77)
    totals = []
    for sparse in (False, True):
        with tempfile.TemporaryDirectory() as folder:
            cubin, _ = compile_step([*sys.argv[2:], "-lineinfo"], "sm_80", sparse, Path(folder))
            slots = count(parse(output_of(nvdisasm, "--print-code", "--print-line-info-inline", cubin)))
        totals.append(sum(slots.values()))
        print(f"{'With' if sparse else 'Without'} open boundaries or sections in other tiles: {totals[-1]:.0f} slots")
        print("  " + ", ".join(f"{name.removesuffix('_stage')} {part:.0f}" for name, part in slots.items()))
    if max(totals) >= LIMIT or totals[1] > LIMIT_FOR_ITEMS_ELSEWHERE * totals[0]:
        sys.exit(f"The limits: under {LIMIT} slots, and {LIMIT_FOR_ITEMS_ELSEWHERE - 1:.0%} more for others' items.")


if __name__ == "__main__":
    main()
