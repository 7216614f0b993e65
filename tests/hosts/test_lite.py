"""The xlwings Lite plug-in. Lite runs only inside Excel, so its decorators are stand-ins."""

import json
import subprocess
import sys
import tomllib
from pathlib import Path

from packaging.requirements import Requirement

from tests.hosts.shapes import SHAPES

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]

IN_A_BROWSER = """
import inspect, json, math, sys, types
from importlib import import_module

class OnlyNumerics:
    def find_spec(self, name, path=None, target=None):
        top = name.partition(".")[0]
        known = {*sys.stdlib_module_names, "numpy", "scipy", "xlfuncs", "tests"}
        if top not in known and top[0] != "_":
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)

def notes(function):
    return function.__dict__.setdefault("__xlfunc__", {"args": {}})

xlwings = sys.modules["xlwings"] = types.ModuleType("xlwings")
xlwings.func = lambda **options: lambda f: notes(f).update(doc=f.__doc__, hints=f.__annotations__)
xlwings.arg = lambda name, **options: lambda f: notes(f)["args"].update({name: options})
sys.meta_path.insert(0, OnlyNumerics())

plug_in = import_module(sys.argv[1])
from xlfuncs.functions.catalogue import FUNCTIONS

found = dict(inspect.getmembers(plug_in, lambda member: hasattr(member, "__xlfunc__")))
assert set(found) == set(FUNCTIONS)
for name, function in FUNCTIONS.items():
    wrapper, example = found[name], function.example
    parameters = inspect.signature(wrapper).parameters
    assert (wrapper.__name__, wrapper.__module__) == (name, plug_in.__name__)
    assert notes(wrapper)["doc"] == function.help and not notes(wrapper)["hints"]
    assert list(notes(wrapper)["args"]) == list(parameters)
    assert all(arg["doc"] and arg["err_to_str"] for arg in notes(wrapper)["args"].values())
    assert all((parameters[a.vba_name].default is None) == a.optional for a in function.args)
    got = wrapper(*example.args)
    assert got == example.result or math.isclose(got, example.result, rel_tol=example.tolerance)
from tests.cases import same_cells
for name, arguments, expected in json.loads(sys.argv[2]):
    assert same_cells(found[name](*arguments), expected, 1e-8, 1e-12), (name, arguments)
print(len(found), "functions")
"""


def test_the_entry_point_registers_and_calculates_with_numpy_and_scipy_alone():
    (module,) = PROJECT["entry-points"]["xlwings_lite"].values()
    command = [sys.executable, "-c", IN_A_BROWSER, module, json.dumps(SHAPES)]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT)
    assert done.stdout.endswith("functions\n"), done.stderr


def test_a_browser_is_asked_to_install_only_numpy_and_scipy():
    needs = map(Requirement, PROJECT["dependencies"])
    browser = {"sys_platform": "emscripten"}
    assert {n.name for n in needs if not n.marker or n.marker.evaluate(browser)} == {
        "numpy",
        "scipy",
    }
