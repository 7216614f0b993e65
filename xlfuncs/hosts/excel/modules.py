"""The add-in's VBA: the modules in `vba/`, and two that are written from the catalogue."""

import json
import re
import unicodedata
from dataclasses import asdict
from pathlib import Path

from xlfuncs.cells.values import ERROR_NUMBERS
from xlfuncs.functions.catalogue import FUNCTIONS
from xlfuncs.functions.declaration import Function
from xlfuncs.hosts.excel.settings import (
    ADDIN_NAME,
    LONG_CALLS,
    SETTINGS_MODULE,
    TICKET,
    Settings,
)
from xlfuncs.udfs.registration import is_slow

BUILT_IN_CATEGORIES = 19
"""The Function Wizard numbers a workbook's own categories after these."""

_SIGNS = {"−": "-", "–": "-", "×": "x", "’": "'", "≤": "<=", "≥": ">="}


def _plain(text: str) -> str:
    """A text in ASCII, since VBA reads a module in whatever code page the computer has."""
    spelled = unicodedata.normalize("NFKD", text.translate(str.maketrans(_SIGNS)))
    return (
        "".join(c for c in spelled if not unicodedata.combining(c))
        .encode("ascii", "replace")
        .decode()
    )


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _text_function(name: str, text: str) -> list[str]:
    """The lines of a VBA function that returns a text, even a long one or one outside ASCII."""
    pieces = []
    for plain, other in re.findall(r"([ -~]{1,80})|(.)", text, re.DOTALL):
        units = memoryview(other.encode("utf-16-le", "surrogatepass")).cast("H")
        pieces += [_quoted(plain)] if plain else [f"ChrW({unit})" for unit in units]
    return [
        f"Public Function {name}() As String",
        "    Dim words As String",
        *(f"    words = words & {piece}" for piece in pieces),
        f"    {name} = words",
        "End Function",
        "",
    ]


def _settings_module(settings: Settings) -> list[str]:
    """The lines of the module that tells the fixed VBA about this installation."""
    return [
        "' Written by xlfuncs install, and read back by xlfuncs doctor.",
        *(f"' {key} = {json.dumps(value)}" for key, value in asdict(settings).items()),
        "Option Explicit",
        "Option Private Module",
        "",
        f'Public Const XLF_ADDIN_NAME As String = "{ADDIN_NAME}"',
        f'Public Const XLF_LONG_CALLS As String = "{LONG_CALLS}"',
        f'Public Const XLF_TICKET As String = "{TICKET}"',
        "",
        *_text_function("XlfCommandLine", settings.command_line),
        *_text_function("XlfDllFolder", settings.dll_folder),
        *_text_function("XlfHomeFolder", settings.home),
        *_text_function("XlfHelpFile", settings.help_file),
        *_text_function("XlfNameList", " ".join(FUNCTIONS)),
        "Public Function XlfFunctionNames() As Variant",
        '    XlfFunctionNames = Split(XlfNameList(), " ")',
        "End Function",
        "",
        "Public Function XlfErrorNumber(ByVal words As String) As Long",
        "    Select Case words",
        *(f'        Case "{text}": XlfErrorNumber = {n}' for text, n in ERROR_NUMBERS.items()),
        "    End Select",
        "End Function",
    ]


def _wrapper(function: Function) -> list[str]:
    """The lines of the VBA function that a cell calls.

    Its parameters carry the catalogue's names, because the Function Wizard shows them.
    """
    name, rest = function.name, function.rest
    parameters = [f"{'Optional ' * arg.optional}{arg.vba_name} As Variant" for arg in function.args]
    values = f"Array({', '.join(f'XlfValue({arg.vba_name})' for arg in function.args)})"
    caller = "XlfSlowCell" if is_slow(function) else "XlfCell"
    body = []
    if rest:
        parameters.append(f"ParamArray {rest}() As Variant")
        body = [
            "    Dim xlfAll As Variant",
            "    Dim xlfPlace As Long",
            f"    xlfAll = {values}",
            f"    For xlfPlace = LBound({rest}) To UBound({rest})",
            f"        XlfAppend xlfAll, XlfValue({rest}(xlfPlace))",
            "    Next xlfPlace",
        ]
        values = "xlfAll"
    return [
        f"Public Function {name}({', '.join(parameters)}) As Variant",
        f"Attribute {name}.VB_Description = {_quoted(_plain(function.help)[:255])}",
        f'Attribute {name}.VB_ProcData.VB_Invoke_Func = " \\n{BUILT_IN_CATEGORIES + 1}"',
        *body,
        f'    {name} = {caller}("{name}", {values})',
        "End Function",
        "",
    ]


def vba_modules(settings: Settings) -> dict[str, str]:
    """Each module's source by its name, with the line ends of Windows."""
    modules = {
        path.stem: path.read_text(encoding="ascii")
        .replace("{xlwings}", settings.xlwings)
        .split("\n")
        for path in sorted(Path(__file__).with_name("vba").glob("*.bas"))
    }
    modules[SETTINGS_MODULE] = _settings_module(settings)
    wrappers = (line for function in FUNCTIONS.values() for line in _wrapper(function))
    modules["XlfFunctions"] = ["Option Explicit", "", *wrappers]
    return {name: "\r\n".join(lines).rstrip() + "\r\n" for name, lines in modules.items()}
