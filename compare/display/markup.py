"""A user's text, as text in Markdown, LaTeX, CSV and XML."""

import re

from .tables import printable

_MARKDOWN = re.compile(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])")
_LATEX = str.maketrans(
    {c: f"\\{c}" for c in "#$%&_{}"}
    | {c: f"{{{c}}}" for c in "[]*`"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)
_CONTROL = re.compile(r"[\0-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def in_xml(text: object) -> str:
    """Spell out the characters that XML cannot hold. Its writer escapes the rest."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], str(text))


def in_csv(value: object) -> object:
    """An apostrophe keeps a spreadsheet from running a name as a formula."""
    if not isinstance(value, str):
        return value
    return "'" * bool(re.match(r"\s*[=+@]|\s*-.", value)) + in_xml(value)


def in_markdown(text: object) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", printable(text))


def in_latex(text: object) -> str:
    return printable(text).translate(_LATEX)
