"""What ties one built add-in to one Python."""

from dataclasses import dataclass
from pathlib import PureWindowsPath

from xlfuncs.hosts.launch import ISOLATED

ADDIN_NAME = "xlfuncs.xlam"
HELP_NAME = "help.html"
SETTINGS_MODULE = "XlfSettings"
"""The add-in's VBA module that holds its settings."""

LONG_CALLS = "xlfuncs.hosts.excel.long_calls"
"""The module through which the add-in makes every call."""
TICKET = "xlfuncs is still calculating call "
"""How that module's reply begins when a call is not done yet. No function's result begins so."""


@dataclass(frozen=True)
class Settings:
    """The paths and versions that are written into an add-in as it is built."""

    python: str
    """pythonw.exe, by a path that the system's code page can spell."""
    dll_folder: str
    home: str
    """The folder for the help page and for templates on their way into Excel."""
    version: str
    xlwings: str
    """The version of xlwings, which is part of its DLLs' names."""

    @property
    def command_line(self) -> str:
        """What starts the server. The DLL puts a fresh id for $(CLSID), and finds it by that."""
        return f'"{self.python}" {" ".join(ISOLATED)} -m xlfuncs.hosts.excel.server $(CLSID)'

    @property
    def help_file(self) -> str:
        return str(PureWindowsPath(self.home, HELP_NAME))

    def dll(self, bits: int) -> str:
        """The path of xlwings' DLL for an Excel of 32 or 64 bits."""
        return str(PureWindowsPath(self.dll_folder, f"xlwings{bits}-{self.xlwings}.dll"))
