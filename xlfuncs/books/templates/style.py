"""The one look of all templates."""

from typing import Any

GENERAL = "General"
WHOLE = "#,##0"
DECIMAL = "#,##0.00"
PERCENT = "0.0%"
PROBABILITY = "0.0000"

INK = "#1F3864"
GREY = "#595959"
RULE = "#D9D9D9"

_HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": INK, "text_wrap": True}

LOOKS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": INK},
    "heading": {"bold": True, "font_size": 12, "font_color": INK, "bottom": 1, "bottom_color": INK},
    "sentence": {"bold": True, "font_size": 12, "valign": "vcenter"},
    "text": {},
    "note": {"font_color": GREY},
    "unit": {"font_color": GREY, "indent": 1},
    "paragraph": {"text_wrap": True, "valign": "top"},
    # The box marks an input for readers who cannot see the colours.
    "input": {"font_color": "#0000CC", "bg_color": "#FFF9DB", "border": 1, "border_color": GREY},
    "value": {},
    "answer": {"bold": True, "bg_color": "#E2EFDA"},
    "status": {"bold": True},
    "header": {**_HEADER, "valign": "bottom"},
    "body": {"bottom": 1, "bottom_color": RULE},
    "link": {"bottom": 1, "bottom_color": RULE, "font_color": "#0563C1", "underline": 1},
    "long body": {"bottom": 1, "bottom_color": RULE, "text_wrap": True},
}

WARNING = {"font_color": "#9C0006", "bg_color": "#FFC7CE"}
HIGHLIGHT = {"bold": True, "bg_color": "#E2EFDA"}

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#7F7F7F")
"""From Okabe and Ito's set, which readers with colour blindness can tell apart."""
DASHES = ("solid", "dash", "round_dot", "dash_dot", "long_dash", "square_dot", "long_dash_dot")
MARKERS = ("circle", "square", "triangle", "diamond", "x", "plus")

ROW_PIXELS = 20
LINE_POINTS = 15


def column_pixels(width: float) -> int:
    """The pixels of a column whose width is given in characters of the default font."""
    return int(width * 7 + 5)
