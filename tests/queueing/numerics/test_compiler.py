"""The cache of compiled loops."""

import subprocess
import sys

LOOP = "from loops.helper import STEP, step\ndef loop(n):\n    return step(n) + STEP\n"
CALL = (
    "import sys; sys.path.insert(0, sys.argv[1]); from loops.main import loop;"
    " from xlfuncs.queueing.numerics.compiler import runnable; print(runnable(loop)(1))"
)


def test_a_change_in_another_file_renews_the_compiled_code(tmp_path):
    (folder := tmp_path / "loops").mkdir()
    (folder / "main.py").write_text(LOOP)
    for factor, constant in ((2, 10), (30, 100)):
        helper = f"STEP = {constant}\ndef step(n):\n    return {factor} * n\n"
        (folder / "helper.py").write_text(helper)
        found = subprocess.check_output([sys.executable, "-c", CALL, tmp_path], timeout=120)
        assert int(found) == factor + constant
    assert len(list(folder.rglob("*.nbi"))) == 2
