"""Formulon's WebAssembly module, running with limits on its time and memory.

The package's own binding compiles the module at every start, which takes seconds, and cannot stop
a call or recover from a crash. So this calls the module's C interface directly. That ties it to
the version that pyproject.toml pins.
"""

import atexit
import contextlib
import struct
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from xlfuncs.books.checker import limits
from xlfuncs.books.checker.arrays import require_room
from xlfuncs.books.checker.values import (
    CALC,
    DIV0,
    NA,
    NAME,
    NULL,
    NUM,
    REF,
    SPILL,
    VALUE,
    CellError,
    Scalar,
    in_range,
)
from xlfuncs.optional import require

_FEATURE = "Calculating this workbook"
_ERRORS = (NULL, DIV0, VALUE, REF, NAME, NUM, NA, CellError("#GETTING_DATA"), SPILL, CALC)
"""In the order of the engine's codes."""
_BLANK, _NUMBER, _FLAG, _TEXT, _ERROR = range(5)
_TEXT_BYTES = 2**18
_ANSWER_BYTES = 64

_ROW_AND_NUMBER = struct.Struct("<Id")
_SET_NUMBERS = """(module
  (import "engine" "memory" (memory 0))
  (import "engine" "set_number" (func $set (param i32 i32 i32 i32 f64) (result i32)))
  (func (export "set_numbers")
    (param $book i32) (param $sheet i32) (param $column i32) (param $at i32) (param $end i32)
    (result i32) (local $failed i32)
    (loop $each
      (local.set $failed (i32.or (local.get $failed)
        (call $set (local.get $book) (local.get $sheet) (i32.load (local.get $at))
          (local.get $column) (f64.load offset=4 (local.get $at)))))
      (local.set $at (i32.add (local.get $at) (i32.const 12)))
      (br_if $each (i32.lt_u (local.get $at) (local.get $end))))
    (local.get $failed)))"""
"""Sets a cell for each _ROW_AND_NUMBER from `at` to `end`. From Python, each would take 50 µs."""


class SandboxError(Exception):
    """The engine refused a request, crashed or ran past a limit. Do not use this Sandbox again."""


@cache
def _compiled() -> tuple[Any, Any, Any, Any]:
    """The wasmtime package, its engine, Formulon and _SET_NUMBERS. It caches them on disk too."""
    package = require("formulon", feature=_FEATURE)
    wasmtime = require("wasmtime", feature=_FEATURE)
    config = wasmtime.Config()
    config.consume_fuel = True
    with contextlib.suppress(wasmtime.WasmtimeError):  # the user may have no folder for caches
        config.cache = True
    engine = wasmtime.Engine(config)
    path = Path(package.__path__[0], "_wasm", "formulon_capi.wasm")
    module = wasmtime.Module(engine, path.read_bytes())
    atexit.register(_compiled.cache_clear)  # while wasmtime can still free them
    return wasmtime, engine, module, wasmtime.Module(engine, _SET_NUMBERS)


class Sandbox:
    """One scratch workbook inside the engine. Sheets, rows and columns count from 0."""

    def __init__(self, *, dates_from_1904: bool) -> None:
        wasmtime, engine, module, helper = _compiled()
        self._failures = (wasmtime.Trap, wasmtime.WasmtimeError)
        self._store = store = wasmtime.Store(engine)
        store.set_wasi(wasmtime.WasiConfig())  # no files, no console
        store.set_limits(memory_size=limits.MAX_ENGINE_BYTES)
        store.set_fuel(limits.MAX_ENGINE_STEPS)
        linker = wasmtime.Linker(engine)
        linker.define_wasi()
        on_growth = wasmtime.FuncType([wasmtime.ValType.i32()], [])
        linker.define_func("env", "emscripten_notify_memory_growth", on_growth, lambda _: None)
        try:
            self._exports = dict(linker.instantiate(store, module).exports(store))
        except wasmtime.WasmtimeError as error:  # it reserves the addresses, and uses few of them
            need = "The calculation engine needs 5 GB of address space: see `ulimit -v`."
            raise MemoryError(need) from error
        self._memory = self._exports["memory"]
        imports = [self._memory, self._exports["fm_workbook_set_number"]]
        set_numbers = wasmtime.Instance(store, helper, imports).exports(store)["set_numbers"]
        self._exports["fm_workbook_set_numbers"] = set_numbers
        self._exports["_initialize"](store)
        self._answer = self._exports["malloc"](store, _ANSWER_BYTES + _TEXT_BYTES)
        self._text = self._answer + _ANSWER_BYTES
        self._ask("create", self._answer)
        (self._book,) = self._read("<i")
        self._ask("set_date1904", self._book, int(dates_from_1904))

    def _ask(self, request: str, *arguments: float) -> None:
        try:
            status = self._exports[f"fm_workbook_{request}"](self._store, *arguments)
        except self._failures as error:
            raise SandboxError(request) from error
        if status:
            raise SandboxError(request)

    def _read(self, layout: str) -> tuple[Any, ...]:
        end = self._answer + struct.calcsize(layout)
        return struct.unpack(layout, self._memory.read(self._store, self._answer, end))

    def _written(self, text: str, *, at: int = 0) -> int:
        """Copy text into the engine's memory, and return where it is."""
        content = text.encode(errors="replace") + b"\0"
        at = at or self._text
        if at + len(content) > self._text + _TEXT_BYTES or "\0" in text:
            raise SandboxError("text")
        self._memory.write(self._store, content, at)
        return at

    def has_function(self, name: str) -> bool:
        ask = self._exports["fm_function_metadata"]
        return not ask(self._store, self._written(name), self._answer)

    def add_sheet(self, name: str) -> None:
        self._ask("add_sheet", self._book, self._written(name))

    def define(self, name: str, formula: str) -> None:
        """Give the scratch workbook a name, such as that of a LAMBDA."""
        text = self._written(formula)
        room = text + len(formula.encode(errors="replace")) + 1
        self._ask("set_defined_name", self._book, self._written(name, at=room), text)

    def put(self, sheet: int, column: int, values: Mapping[int, Scalar]) -> None:
        """Set cells of one column. `values` are by row."""
        self._store.set_fuel(limits.MAX_ENGINE_STEPS)
        numbers = []
        for row, value in values.items():
            place = self._book, sheet, row, column
            if value is None:
                self._ask("set_blank", *place)
            elif isinstance(value, bool):
                self._ask("set_bool", *place, int(value))
            elif isinstance(value, CellError):
                self._ask("set_error", *place, _ERRORS.index(value if value in _ERRORS else VALUE))
            elif isinstance(value, str):
                self._ask("set_text", *place, self._written(value))
            else:
                numbers.append(_ROW_AND_NUMBER.pack(row, value))
        at_once = _TEXT_BYTES // _ROW_AND_NUMBER.size
        for first in range(0, len(numbers), at_once):
            content = b"".join(numbers[first : first + at_once])
            self._memory.write(self._store, content, self._text)
            end = self._text + len(content)
            self._ask("set_numbers", self._book, sheet, column, self._text, end)

    def evaluate(self, formula: str, *, most_steps: int) -> list[list[Scalar]]:
        """The rows that a formula in the first cell of the first sheet would give."""
        self._store.set_fuel(most_steps)
        text, answer = self._written(formula), self._answer
        self._ask("evaluate_formula_array", self._book, 0, 0, 0, text, answer, answer + 4)
        height, width = self._read("<II")
        require_room(height, width)
        return [[self._element(r * width + c) for c in range(width)] for r in range(height)]

    def _element(self, place: int) -> Scalar:
        self._ask("evaluate_formula_array_cell", self._book, place, self._answer)
        kind, payload = self._read("<i4x8s")
        if kind == _NUMBER:
            return in_range(*struct.unpack("<d", payload))
        code = int.from_bytes(payload[:4], "little")
        if kind == _TEXT:
            return self._text_at(code)
        if kind in (_BLANK, _FLAG):
            return bool(code) if kind == _FLAG else None
        if kind == _ERROR and code < len(_ERRORS):
            return _ERRORS[code]
        raise SandboxError("result")

    def _text_at(self, start: int) -> str:
        content = b""
        while b"\0" not in content:
            content = self._memory.read(self._store, start, start + 4 * len(content) + 64)
        return content.partition(b"\0")[0].decode(errors="replace")
