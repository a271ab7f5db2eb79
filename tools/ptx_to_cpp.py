#!/usr/bin/env python3
"""Translates one kernel's PTX into C++ for the emulator: ptx_to_cpp.py KERNEL.ptx NAME OUTPUT.cpp

A register becomes a variable, and a branch a goto. The result is `ptx::NAME`, for tests/ptx/machine.hpp. Whatever is
not listed here is an error, and so is arithmetic that leaves ptxas free to fuse it, or that keeps a float's denormals.
"""

import re
import sys
from pathlib import Path

INTEGER = r"[usb](?:8|16|32|64)"
REAL = r"(?:ftz\.f32|f64)"
ANY = rf"(?:{INTEGER}|f32|f64|pred)"
ORDERED = {"eq": "==", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}
NEGATED = {"neu": "==", "geu": "<", "gtu": "<=", "leu": ">", "ltu": ">="}  # these hold for NaN
SPECIAL = {"%tid.x": "threadIdx.x", "%ctaid.x": "blockIdx.x", "%nctaid.x": "gridDim.x"}

# Instructions whose operands all have the type that ends the name. The C++ is compiled to wrap round on overflow.
FORMULAS = {
    rf"mov\.{ANY}|cvta\.to\.global\.u64": "{0}",
    rf"add\.({INTEGER}|rn\.{REAL})": "{0} + {1}",
    rf"sub\.({INTEGER}|rn\.{REAL})": "{0} - {1}",
    rf"mul\.(lo\.{INTEGER}|rn\.{REAL})": "{0} * {1}",
    rf"mad\.lo\.{INTEGER}": "{0} * {1} + {2}",
    r"mul\.hi\.u32": "__umulhi({0}, {1})",
    r"mul\.hi\.s32": "std::int64_t({0}) * {1} >> 32",
    rf"div\.({INTEGER}|rn\.{REAL})": "{0} / {1}",
    rf"rem\.{INTEGER}": "{0} % {1}",
    # The hardware's estimate may be an ulp off. This one is not, so only a GPU shows that the kernel makes up for it.
    rf"rcp\.(rn|approx)\.{REAL}": "1 / {0}",
    r"sqrt\.rn\.ftz\.f32": "__builtin_sqrtf({0})",
    r"sqrt\.rn\.f64": "__builtin_sqrt({0})",
    rf"fma\.rn\.{REAL}": "fma({0}, {1}, {2})",
    r"abs\.ftz\.f32": "__builtin_fabsf({0})",
    r"abs\.f64": "__builtin_fabs({0})",
    rf"neg\.({INTEGER}|{REAL})": "-{0}",
    rf"min\.{REAL}": "min({0}, {1})",
    rf"max\.{REAL}": "max({0}, {1})",
    rf"min\.{INTEGER}": "{0} < {1} ? {0} : {1}",
    rf"max\.{INTEGER}": "{0} > {1} ? {0} : {1}",
    rf"and\.{ANY}": "{0} & {1}",
    rf"or\.{ANY}": "{0} | {1}",
    rf"xor\.{ANY}": "{0} ^ {1}",
    r"not\.pred": "!{0}",
    rf"not\.{INTEGER}": "~{0}",
    r"activemask\.b32": "__activemask()",
    r"redux\.sync\.max\.u32": "__reduce_max_sync({1}, {0})",
}


class UnknownError(Exception):
    pass


def type_in(name: str) -> str:
    return re.sub("^b", "u", name)


def bits_of(kind: str) -> int:
    return int(kind[1:])


def cpp_type(kind: str) -> str:
    return {"f32": "float", "f64": "double", "pred": "bool"}.get(kind) or (
        f"std::{'u' if kind[0] == 'u' else ''}int{bits_of(kind)}_t"
    )


class Translator:
    def __init__(self) -> None:
        self.symbols = dict(SPECIAL)  # the C++ for each name that is no register
        self.registers: set[str] = set()
        self.parameter_bytes: list[int] = []
        self.static_shared_bytes = 0

    def value(self, operand: str, kind: str) -> str:
        if operand in self.symbols:
            return f"{cpp_type(kind)}({self.symbols[operand]})"
        if re.fullmatch(r"%[a-z]+\d+", operand):
            self.registers.add(operand[1:])
            return f"{operand[1:]}.{kind}"
        if re.fullmatch(r"0f[0-9A-F]{8}|0d[0-9A-F]{16}", operand):
            return f"__builtin_bit_cast({cpp_type(kind)}, 0x{operand[2:]}{'U' if operand[1] == 'f' else 'UL'})"
        if re.fullmatch(r"-?\d+", operand) and kind[0] != "f":
            return f"{cpp_type(kind)}({operand}UL)"
        raise UnknownError(f"the operand {operand}")

    def assign(self, register: str, kind: str, formula: str) -> str:
        return f"{self.value(register, kind)} = {formula};"

    def assign_extended(self, register: str, kind: str, formula: str) -> str:
        """A load or conversion fills a register that is wider than its type."""
        return self.assign(register, kind if kind[0] == "f" else f"{kind[0]}64", formula)

    def pointer(self, operand: str, space: str | None, kind: str, count: int = 1) -> str:
        base, _, offset = operand.strip("[]").partition("+")
        address = f"{self.value(base, 'u32' if space == 'shared' else 'u64')} + {int(offset or 0)}"
        if space == "shared":
            address = f"in_shared({address}, static_shared)"
        return f"static_cast<{cpp_type(kind)}*>(aligned({address}, {count * bits_of(kind) // 8}))"

    def access(self, loads: bool, space: str | None, kind: str, operands: list[str]) -> str:
        values, address = operands if loads else reversed(operands)
        parts = values.strip("{}").split(", ")
        moves = [
            self.assign_extended(part, kind, f"at[{index}]") if loads else f"at[{index}] = {self.value(part, kind)};"
            for index, part in enumerate(parts)
        ]
        return f"{{ auto* at = {self.pointer(address, space, kind, len(parts))}; {' '.join(moves)} }}"

    def instruction(self, name: str, operands: list[str]) -> str:
        if name in ("bra", "bra.uni"):
            return f"goto {operands[0].lstrip('$')};"
        if name == "ret":
            return "return;"
        if name == "bar.sync" and operands == ["0"]:
            return "__syncthreads();"
        kind = type_in(name.split(".")[-1])
        if match := re.fullmatch(rf"(ld|st)(?:\.(param|global|shared))?(?:\.v[24])?\.{ANY}", name):
            return self.access(match[1] == "ld", match[2], kind, operands)
        if not operands:
            raise UnknownError("the instruction")
        result, *given = operands

        def read(index: int, as_kind: str = kind) -> str:
            return self.value(given[index], as_kind)

        if name == "mov.b64" and (match := re.fullmatch(r"\{(\S+), (\S+)\}", given[0])):
            low, high = (self.value(half, "u32") for half in match.groups())
            return self.assign(result, kind, f"std::uint64_t({high}) << 32 | {low}")
        for pattern, formula in FORMULAS.items():
            if re.fullmatch(pattern, name):
                return self.assign(result, kind, formula.format(*map(read, range(len(given)))))
        if (match := re.fullmatch(rf"setp\.(\w+)\.(?:({INTEGER})|{REAL})", name)) and len(given) == 2:
            test = "neu" if match[1] == "ne" and match[2] else match[1]
            if test in ORDERED:
                return self.assign(result, "pred", f"{read(0)} {ORDERED[test]} {read(1)}")
            if test in NEGATED:
                return self.assign(result, "pred", f"!({read(0)} {NEGATED[test]} {read(1)})")
        if re.fullmatch(rf"selp\.{ANY}", name):
            return self.assign(result, kind, f"{read(2, 'pred')} ? {read(0)} : {read(1)}")
        if match := re.fullmatch(rf"sh([lr])\.{INTEGER}", name):
            by, beyond = read(1, "u32"), f"-({read(0)} < 0)" if kind[0] == "s" else "0"
            shifted = f"{read(0)} {'<<' if match[1] == 'l' else '>>'} {by}"
            return self.assign(result, kind, f"{by} < {bits_of(kind)} ? {shifted} : {beyond}")
        if re.fullmatch(r"mul\.wide\.[us](16|32)", name):
            wide = f"{kind[0]}{2 * bits_of(kind)}"
            return self.assign(result, wide, f"{cpp_type(wide)}({read(0)}) * {read(1)}")
        if re.fullmatch(rf"cvt\.({INTEGER}\.{INTEGER}|rn\.f(32|64)\.s32|rn\.ftz\.f32\.f64|ftz\.f64\.f32)", name):
            to = name.split(".")[-2]
            return self.assign_extended(result, to, f"{cpp_type(to)}({read(0)})")
        if name in ("cvt.rzi.ftz.s32.f32", "cvt.rzi.s32.f64"):
            return self.assign(result, "s32", f"truncated({read(0)})")
        if name in ("vote.sync.all.pred", "vote.sync.ballot.b32"):
            return self.assign(result, kind, f"__{name.split('.')[2]}_sync({read(1, 'u32')}, {read(0, 'pred')})")
        if match := re.fullmatch(r"atom\.global\.(add|max)\.u(32|64)", name):
            new = f"old + {read(1)}" if match[1] == "add" else f"old > {read(1)} ? old : {read(1)}"
            at = self.pointer(given[0], "global", kind)
            return f"{{ auto* at = {at}; const auto old = *at; *at = {new}; {self.assign(result, kind, 'old')} }}"
        raise UnknownError("the instruction")

    def statement(self, line: str) -> str:
        if match := re.fullmatch(r"\$(\w+):", line):
            return f"{match[1]}:;"
        if match := re.fullmatch(r"\.extern \.shared \.align \d+ \.b8 (\w+)\[\];", line):
            self.symbols[match[1]] = "0"
        elif match := re.fullmatch(r"\.shared \.align \d+ \.b8 (\w+)\[(\d+)\];", line):
            self.symbols[match[1]] = f"static_shared_start + {self.static_shared_bytes}"
            self.static_shared_bytes += -(-int(match[2]) // 16) * 16
        elif match := re.fullmatch(
            r"\.param (?:\.u8|\.u64(?: \.ptr \.align \d+)?|\.align \d+ \.b8) (\w+)(?:\[(\d+)\])?,?", line
        ):
            self.symbols[match[1]] = f"parameters[{len(self.parameter_bytes)}]"
            self.parameter_bytes.append(int(match[2] or 8))
        elif match := re.fullmatch(r"(?:@(!?)(%p\d+) )?([a-z][\w.]*) ?(.*);", line):
            code = self.instruction(match[3], re.findall(r"\{.*?\}|[^, ]+", match[4]))
            return f"if ({match[1]}{self.value(match[2], 'pred')}) {code}" if match[2] else code
        elif not re.fullmatch(
            r"[{})]?|\.(version|target|address_size|global|visible|maxntid|minnctapersm|reg|pragma) .*", line
        ):
            raise UnknownError("the statement")
        return ""


def translate(ptx: str, name: str) -> str:
    if ptx.count(".entry") != 1:
        sys.exit("The PTX must hold one kernel.")
    translator = Translator()
    body = []
    for number, line in enumerate(ptx.splitlines(), 1):
        try:
            body.append(translator.statement(" ".join(line.partition("//")[0].split())))
        except UnknownError as error:
            sys.exit(f"Line {number}: {error} is unknown: {line.strip()}")
    return "\n".join(
        [
            '#include "machine.hpp"',
            "namespace ptx {",
            f"alignas(16) static char static_shared[{max(translator.static_shared_bytes, 1)}];",
            "static void run(const void* const* parameters) {",
            *(f"Register {register};" for register in sorted(translator.registers)),
            *filter(None, body),
            "}",
            f"extern const Kernel {name}{{run, {translator.parameter_bytes[0]}}};",
            "}\n",
        ]
    )


def main() -> None:
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    Path(sys.argv[3]).write_text(translate(Path(sys.argv[1]).read_text(), sys.argv[2]))


if __name__ == "__main__":
    main()
