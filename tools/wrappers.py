"""Source code generated from the catalogue: editors and xlwings need real signatures."""

import subprocess
import sys
from pathlib import Path
from textwrap import fill, indent

from xlfuncs.cells.arguments import Arg
from xlfuncs.cells.kinds import Choice
from xlfuncs.cells.options import Options
from xlfuncs.cells.tables import Rows
from xlfuncs.functions.catalogue import FUNCTIONS
from xlfuncs.functions.declaration import Function
from xlfuncs.functions.manual import help_text

ROOT = Path(__file__).parents[1]
NOTICE = "Generated from the catalogue by `python -m tools.generate`. Do not edit."
ERRORS = ["DomainError", "InputError", "QueueError", "UnreachableError"]
_ON_FIRST_USE = '''
def __getattr__(name: str) -> object:
    """Load the functions on first use, so that the command starts before NumPy and SciPy."""
    if name != "api" and name not in __all__:
        raise AttributeError(f"module 'xlfuncs' has no attribute {name!r}")
    import xlfuncs.api as api

    globals().update({key: value for key, value in vars(api).items() if key in __all__})
    return globals()[name]

def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
'''


def _tidy(source: str) -> str:
    for action in (["check", "--fix-only", "--select=I,F401,RUF022"], ["format"]):
        source = subprocess.run(
            [sys.executable, "-m", "ruff", *action, "-q", "--stdin-filename=xlfuncs/api.py", "-"],
            input=source,
            capture_output=True,
            encoding="utf-8",
            check=True,
            cwd=ROOT,
        ).stdout
    return source


def _docstring(text: str) -> str:
    text = text.replace("\\", "\\\\").replace('"""', '""\\"')
    return '    """' + indent(text, "    ").lstrip() + '\n    """'


def _passed(function: Function, *, python: bool = False) -> str:
    names = [arg.name if python else arg.vba_name for arg in function.args]
    names += [f"*{function.rest}"] if function.rest else []
    if python and (given := ", ".join(f"{arg.name}={arg.name}" for arg in function.options)):
        names[names.index("options")] = f"with_keywords(options, {given})"
    return f'FUNCTIONS["{function.name}"], [{", ".join(names)}]'


def _parameter(arg: Arg, annotation: str) -> str:
    if not arg.optional:
        return f"{arg.name}: {annotation}"
    return f"{arg.name}: {annotation}{' | None' * (arg.default is None)} = {arg.default!r}"


def _heading(function: Function, annotations: list[str], returns: str) -> str:
    parameters = [_parameter(a, text) for a, text in zip(function.args, annotations, strict=True)]
    if function.rest:
        parameters.append(f"*{function.rest}: Any")
    if function.options:
        parameters += ["*", *(f"{arg.name}: ArrayLike | None = None" for arg in function.options)]
    return f"def {function.name.lower()}({', '.join(parameters)}) -> {returns}:"


def _python_function(function: Function) -> str:
    single = ["ArrayLike" if arg.data else arg.kind.python_type for arg in function.args]
    arrays = [
        text if function.rest or isinstance(arg.kind, Options | Rows) else "ArrayLike"
        for arg, text in zip(function.args, single, strict=True)
    ]
    forms = [(single, function.returns)]
    if arrays != single:
        forms.append((arrays, "NDArray[np.str_]" if function.returns == "str" else "Floats"))
    if function.args and isinstance(kind := function.args[0].kind, Choice) and "all" in kind.names:
        forms.insert(0, (['Literal["all"]', *single[1:]], "Table"))
    if function.returns == "Any" or "column" in function.by_name:  # a table, a column or a value
        forms = [(arrays, "Any")]
    if len(forms) == 1:
        headings = _heading(function, *forms[0])
    else:
        overloads = "".join(f"@overload\n{_heading(function, *form)} ...\n" for form in forms)
        headings = overloads + _heading(function, arrays, "Any")
    return (
        f"{headings}\n{_docstring(help_text(function))}\n"
        f"    return call_from_python({_passed(function, python=True)})\n"
    )


def _udf(function: Function) -> str:
    parameters = [f"{arg.vba_name}: Any{' = None' * arg.optional}" for arg in function.args]
    if function.rest:
        parameters.append(f"*{function.rest}: Any")
    return (
        f"@udf\ndef {function.name}({', '.join(parameters)}) -> CellResult:\n"
        f"    return call_from_cell({_passed(function)})\n"
    )


def api_source() -> str:
    about = fill(
        "The functions for Python programs. Arguments broadcast as in NumPy, and a call with no"
        " trustworthy answer raises a QueueError.",
        96,
    )
    return _tidy(
        f'"""{about}\n\n{NOTICE}\n"""\n\n'
        '# mypy: disable-error-code="overload-overlap"\n\n'
        "from collections.abc import Mapping\n"
        "from typing import Any, Literal, overload\n"
        "from xlfuncs.cells.options import with_keywords\n"
        "import numpy as np\n"
        "from numpy.typing import ArrayLike, NDArray\n"
        "from xlfuncs.functions.call import Table, call_from_python\n"
        "from xlfuncs.functions.catalogue import FUNCTIONS\n"
        "from xlfuncs.queueing.numerics.arrays import Floats\n\n"
        + "\n".join(map(_python_function, FUNCTIONS.values()))
    )


def udfs_source() -> str:
    about = fill(
        "The functions that xlwings calls. They take what a cell sends, and return a number, text"
        ' or a list of rows. An error is the text of its Excel spelling, such as "#NUM!".',
        96,
    )
    return _tidy(
        f'"""{about}\n\n{NOTICE}\n"""\n\n'
        "from typing import Any\n"
        "from xlfuncs.functions.call import CellResult, call_from_cell\n"
        "from xlfuncs.functions.catalogue import FUNCTIONS\n"
        "from xlfuncs.udfs.registration import udf\n\n"
        f"__all__ = {list(FUNCTIONS)!r}\n\n" + "\n".join(map(_udf, FUNCTIONS.values()))
    )


def package_source() -> str:
    names = [name.lower() for name in FUNCTIONS]
    return _tidy(
        f'"""Queueing formulas for queues where customers give up.\n\n{NOTICE}\n"""\n\n'
        "from typing import TYPE_CHECKING\n"
        f"from xlfuncs.errors import {', '.join(ERRORS)}\n"
        "from xlfuncs.version import VERSION\n\n"
        "__version__ = VERSION\n\n"
        f"__all__ = {ERRORS + names!r}\n\n"
        f"if TYPE_CHECKING:\n    from xlfuncs.api import {', '.join(names)}\n"
        f"else:\n{indent(_ON_FIRST_USE, '    ')}"
    )
