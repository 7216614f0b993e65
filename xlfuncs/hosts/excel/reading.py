"""Reading back what an add-in was built for. The doctor does this even if xlwings is broken."""

import json
import re
from pathlib import Path

from pyopenvba import ExcelFile

from xlfuncs.hosts.base import HostError
from xlfuncs.hosts.excel.settings import SETTINGS_MODULE, Settings


def read_addin(path: Path) -> Settings:
    """An add-in file's settings, from the comments of their VBA module, or else HostError."""
    try:
        with ExcelFile(path) as book:
            found = re.findall(r"^' (\w+) = (\".*\")", book.get_module(SETTINGS_MODULE), re.M)
        return Settings(**{key: json.loads(value) for key, value in found})
    except Exception as error:  # a damaged file can fail in any layer of the reader
        raise HostError(f"{path} is damaged, or was not made by xlfuncs install.") from error
