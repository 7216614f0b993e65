"""Rewrite the generated files: `python -m tools.generate [code | workbooks [NAME...]]`."""

import re
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec
from pathlib import Path

ROOT = Path(__file__).parents[1]


def _portable_page() -> str:
    """The page as it is written, with each function's domain taken from its definition."""
    from xlfuncs.books.portable.library import definitions

    def row(found: re.Match[str]) -> str:
        return f"| `{found[1]}` | {definitions()[found[1]].domain.rstrip('.')} |"

    page = (ROOT / "docs/portable.md").read_text(encoding="utf-8")
    return re.sub(r"^\| `([A-Z_0-9]+)` \|[^|]*\|", row, page, flags=re.MULTILINE)


def generated_text() -> dict[str, str]:
    from tools import reference_page, sample_log, wrappers

    return {
        "xlfuncs/__init__.py": wrappers.package_source(),
        "xlfuncs/api.py": wrappers.api_source(),
        "xlfuncs/udfs/__init__.py": wrappers.udfs_source(),
        "docs/functions.md": reference_page.reference_page(),
        "docs/portable.md": _portable_page(),
        "examples/calls.csv": sample_log.sample_log(),
        "examples/weeks.csv": sample_log.sample_weeks(),
    }


def write_code() -> None:
    # Load the package without its generated __init__, which may be the very thing that is broken.
    spec = ModuleSpec("xlfuncs", None, is_package=True)
    spec.submodule_search_locations = [str(ROOT / "xlfuncs")]
    sys.modules["xlfuncs"] = module_from_spec(spec)
    for name, text in generated_text().items():
        (ROOT / name).write_text(text, encoding="utf-8", newline="\n")
        print(name)


def workbook_builders() -> dict[str, Callable[[], bytes]]:
    """What builds each file in workbooks/, by its path there without .xlsx."""
    from xlfuncs.books.templates import all_templates, build
    from xlfuncs.books.templates.catalogue import portable_builders

    builders = {name: partial(build, template) for name, template in all_templates().items()}
    return {**builders, **{f"portable/{name}": make for name, make in portable_builders().items()}}


def write_workbooks(names: list[str]) -> None:
    builders = workbook_builders()
    for name in names or builders:
        if name not in builders:
            raise SystemExit(f"There is no workbook {name}. Choose from {', '.join(builders)}.")
        path = ROOT / "workbooks" / f"{name}.xlsx"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(builders[name]())
        print(path.relative_to(ROOT).as_posix())


def main(words: list[str]) -> None:
    if words[:1] == ["workbooks"]:
        write_workbooks(words[1:])
    elif words == ["code"]:
        write_code()
    elif words:
        raise SystemExit(__doc__)
    else:  # the workbooks need the new code, so it is written by a process of its own
        subprocess.run([sys.executable, "-m", "tools.generate", "code"], cwd=ROOT, check=True)
        write_workbooks([])


if __name__ == "__main__":
    main(sys.argv[1:])
