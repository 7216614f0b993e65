"""A module imports only from its own package or from a lower layer."""

import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "xlfuncs"
LAYERS = [
    {"discovery", "errors", "limits", "version"},
    {"files", "optional"},
    {"queueing"},
    {"queueing.estimate", "queueing.numerics"},
    {"queueing.costs", "queueing.laws"},
    {"queueing.models", "queueing.simulation", "queueing.fitting"},
    {"queueing.solvers"},
    {"queueing.staffing"},
    {"cells"},
    {"functions"},
    {"api", "udfs"},
    {"books"},
    {"books.xlsx"},
    {"books.checker"},
    {"books.portable"},
    {"books.templates"},
    {"planner", "hosts", "testing"},
    {"commands"},
    {"cli"},
    {"__init__", "__main__"},
]
LAYER = {name: number for number, names in enumerate(LAYERS) for name in names}
MODULES = sorted(path.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("*.py"))


def part_of(name):
    """The part of LAYERS that holds a module, given its dotted name inside the package."""
    words = name.split(".")
    return next((p for p in (".".join(words[:2]), words[0]) if p in LAYER), "__init__")


def parts_imported(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, "use absolute imports"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        else:
            continue
        for name in names:
            top, _, rest = name.partition(".")
            if top == "xlfuncs":
                yield part_of(rest)


def breaches(part, source):
    return {p for p in parts_imported(source) if p != part and LAYER[p] >= LAYER[part]}


@pytest.mark.parametrize("module", MODULES)
def test_imports_point_down(module):
    name = module.removesuffix(".py").replace("/", ".")
    part = part_of(name)
    assert name in (part, f"{part}.__init__") or part not in ("__init__", "queueing", "books"), (
        "give this module a layer"
    )
    assert not breaches(part, (PACKAGE / module).read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    "source",
    [
        "from xlfuncs.queueing.models import erlang",
        "def f():\n from xlfuncs import cells",
        "import xlfuncs",
    ],
)
def test_a_sideways_or_upward_import_is_caught(source):
    assert breaches("queueing.simulation", source)
