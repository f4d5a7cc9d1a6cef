"""A user's text, as text in Markdown and in LaTeX."""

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


def in_markdown(text: object) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", printable(text))


def in_latex(text: object) -> str:
    return printable(text).translate(_LATEX)
