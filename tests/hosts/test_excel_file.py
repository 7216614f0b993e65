"""The .xlam as a file: its parts, its help and its ribbon."""

import io
import posixpath
import re
import zipfile
from xml.etree import ElementTree

import pytest
from olefile import OleFileIO

from tests.hosts.addin import MENU, SETTINGS, built, decompress_stream, modules_in
from xlfuncs import udfs
from xlfuncs.functions.catalogue import FUNCTIONS
from xlfuncs.hosts.base import HostError
from xlfuncs.hosts.excel.addin import build_addin
from xlfuncs.hosts.excel.help_page import help_page
from xlfuncs.hosts.excel.modules import vba_modules
from xlfuncs.hosts.excel.reading import read_addin
from xlfuncs.hosts.launch import try_out
from xlfuncs.version import VERSION


@pytest.fixture(scope="module")
def parts():
    with zipfile.ZipFile(io.BytesIO(built())) as archive:
        assert archive.testzip() is None
        assert len(archive.namelist()) == len(set(archive.namelist()))
        return {name: archive.read(name) for name in archive.namelist()}


def elements(part, tag):
    return ElementTree.fromstring(part).findall(f".//{{*}}{tag}")


def test_an_independent_reader_gets_back_every_module():
    found, written = modules_in(built()), vba_modules(SETTINGS)
    assert set(found) == {*written, "Sheet1"}
    for name, source in written.items():
        assert found[name].startswith(f'Attribute VB_Name = "{name}"\r\n')
        assert re.sub(r"\A(Attribute VB_.*\n)+", "", found[name]) == source


def test_it_is_an_add_in_whose_parts_are_well_formed_typed_and_linked(parts):
    types = parts["[Content_Types].xml"]
    endings = {entry.get("Extension") for entry in elements(types, "Default")}
    named = {e.get("PartName")[1:]: e.get("ContentType") for e in elements(types, "Override")}
    assert named["xl/workbook.xml"] == "application/vnd.ms-excel.addin.macroEnabled.main+xml"
    assert set(named) <= set(parts)
    linked = set()
    for name, content in parts.items():
        assert name.rpartition(".")[2] in endings
        if name.endswith(".xml"):
            ElementTree.fromstring(content)
        elif name.endswith(".rels"):
            links = elements(content, "Relationship")
            assert len({link.get("Id") for link in links}) == len(links)
            folder = posixpath.dirname(posixpath.dirname(name))
            linked |= {posixpath.join(folder, link.get("Target")) for link in links}
    assert linked == {name for name in parts if not name.endswith((".rels", "].xml"))}


def test_the_workbook_part_keeps_the_order_that_excel_insists_on(parts):
    order = [e.tag.partition("}")[2] for e in ElementTree.fromstring(parts["xl/workbook.xml"])]
    assert order[-4:] == ["sheets", "functionGroups", "calcPr", "extLst"]


def test_the_wizard_has_help_for_each_function_and_argument_in_one_category(parts):
    book, source = parts["xl/workbook.xml"], modules_in(built())["XlfFunctions"]
    (groups,) = elements(book, "functionGroups")
    assert [group.get("name") for group in groups] == ["Queueing"]
    category = int(groups.get("builtInGroupCount")) + 1
    described = {entry.get("name"): entry[0] for entry in elements(book, "definedName")}
    for name, function in FUNCTIONS.items():
        assert f'Attribute {name}.VB_ProcData.VB_Invoke_Func = " \\n{category}"' in source
        text = re.search(f'Attribute {name}.VB_Description = "(.*)"', source)[1].replace('""', '"')
        assert len(text) <= 255
        assert text.count("?") == function.help.count("?"), "a sign has no spelling in ASCII"
        assert text == function.help or not function.help.isascii()
        helps = [entry.text for entry in described.get(name, ())]
        assert len(helps) == len(function.args) + bool(function.rest)
        assert helps[: len(function.args)] == [arg.help for arg in function.args]


def test_each_button_has_its_callback_and_each_template_its_button(parts):
    ribbon, modules = parts["customUI/customUI14.xml"], modules_in(built())
    buttons = elements(ribbon, "button")
    callbacks = re.findall(r"Public Sub (\w+)\(control As IRibbonControl\)", modules["XlfRibbon"])
    assert {button.get("onAction") for button in buttons} == set(callbacks)
    assert set(callbacks) == {"XlfOnNew", "XlfOnExplain", "XlfOnRepair", "XlfOnHelp"}
    ids = [element.get("id") for element in elements(ribbon, "*") if element.get("id")]
    assert len(ids) == len(set(ids))
    # In a label, a single & would mark a shortcut key.
    assert {b.get("tag"): b.get("label") for b in buttons if b.get("tag")} == {
        "report": 'Q&&A: "a" <report>',
        "staffing": "Staffing",
    }


def test_the_same_settings_give_the_same_bytes():
    assert build_addin(SETTINGS, MENU) == built()


def test_its_settings_are_read_back_unless_it_is_damaged(tmp_path):
    path = tmp_path / "xlfuncs.xlam"
    path.write_bytes(built())
    assert read_addin(path) == SETTINGS
    path.write_bytes(built()[:2000])
    with pytest.raises(HostError, match="damaged"):
        read_addin(path)


@pytest.mark.parametrize(
    ("server", "add_in", "words"),
    [
        (VERSION, "0.1.0", f"has xlfuncs {VERSION}, but the add-in is of version 0.1.0"),
        ("0.1.0", "0.1.0", f"has xlfuncs 0.1.0, but this is version {VERSION}"),
    ],
)
def test_an_add_in_of_the_first_release_is_noticed(server, add_in, words):
    def call(name, arguments):
        return server if name == "QUEUE_VERSION" else getattr(udfs, name)(*arguments)

    with pytest.raises(HostError, match=words):
        try_out(call, add_in)


def test_the_help_page_links_to_each_function():
    page = help_page()
    assert re.findall('href="#(.*?)"', page) == list(FUNCTIONS)
    assert re.findall('<h3 id="(.*?)"', page) == list(FUNCTIONS)


def test_the_project_holds_no_compiled_code(parts):
    """MS-OVBA 2.3.4.1, 2.3.4.3 and 2.2.6. Compressed source begins with the byte 1."""
    with OleFileIO(io.BytesIO(parts["xl/vbaProject.bin"])) as project:
        inside = [path for path in project.listdir() if path[0] == "VBA"]
        streams = {path[1]: project.openstream(path).read() for path in inside}
    assert streams.pop("_VBA_PROJECT") == b"\xcc\x61\xff\xff\x00\x00\x00"
    assert set(streams) == {"dir", *modules_in(built())}
    for name in modules_in(built()):
        assert decompress_stream(bytearray(streams[name])).startswith(b"Attribute VB_Name"), name
