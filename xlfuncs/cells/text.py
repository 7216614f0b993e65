"""Numbers and names as people type them."""

import re

from xlfuncs.errors import InputError

_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


def quoted(text: str) -> str:
    """The user's text for a message: on one line, and cut if it is long."""
    line = " ".join(text.split())
    return f'"{line}"' if len(line) <= 60 else f'"{line[:57]}..."'


def read_number(text: str) -> float:
    """Read a number with a decimal point or comma, and perhaps a percent sign.

    >>> read_number(" 0,8 "), read_number("0.125"), read_number("80%")
    (0.8, 0.125, 0.8)
    """
    digits = text.strip()
    percent = digits.endswith("%")
    digits = digits.removesuffix("%").rstrip()
    if not _NUMBER.fullmatch(digits):
        raise InputError(f"{quoted(text)} is not a number. Enter a number.")
    if not percent and _MAYBE_THOUSANDS.fullmatch(digits):
        raise InputError(
            f"{quoted(text)} is text, and its separator could mark thousands or decimals."
            " Enter it as a number."
        )
    number = float(digits.replace(",", "."))
    return number / 100 if percent else number


def plain_name(text: str) -> str:
    """The spelling under which a measure, rule or method is looked up.

    >>> plain_name(" Mean Wait "), plain_name("UTILIZATION")
    ('mean_wait', 'utilisation')
    """
    return "_".join(text.lower().split()).replace("utilization", "utilisation")


def nearest_hint(name: str, names: tuple[str, ...]) -> str:
    """A sentence that suggests the closest of `names`, or nothing."""
    from difflib import get_close_matches

    spelt = {plain_name(known): known for known in names}
    close = [spelt[known] for known in get_close_matches(plain_name(name[:60]), spelt, n=1)]
    if re.search("latency|response|sojourn", name):  # these include the service, as no wait does
        close = [known for known in names if known.endswith("time_quantile")] or close
    return f" Did you mean {close[0]}?" if close else ""
