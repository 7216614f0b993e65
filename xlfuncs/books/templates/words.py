"""Sentences with live numbers. In their text, braces hold a formula."""


def phrase(text: str) -> str:
    """A formula, without its =, that gives the text.

    >>> print(phrase("It takes {needed} lines."))
    "It takes "&needed&" lines."
    """
    return '"' + text.replace("{", '"&').replace("}", '&"') + '"'


def percent(share: str) -> str:
    """A share in per cent. TEXT is not used, since its formats depend on the locale."""
    return f"{{ROUND(100*{share},IF({share}<0.01,3,1))}}%"


def counted(number: str, noun: str) -> str:
    """A number with its noun, in the singular or the plural."""
    return f'{{{number}}} {noun}{{IF({number}=1,"","s")}}'
