"""The words with which a cell says yes, no or nothing."""

from ....core.options import SWITCHES

BLANKS = frozenset({"", "-", "--", "\u2013", "\u2014", "n/a", "n.a.", "na", "none", "null"})
"""What stands in an optional cell that has no value."""

_YES = (
    "x y 1.0 ja j oui si sí sì sim tak ano igen kyllä evet да так 是 はい wahr vrai vero verdadero"
)
_NO = "n 0.0 nein nee nej nei non não nao nie ne nem ei hayır нет ні 否 いいえ falsch faux falso"  # noqa: RUF001
ANSWERS = (
    SWITCHES
    | dict.fromkeys([*_YES.split(), "✓", "✔", "✔\ufe0f", "☑", "✅"], True)
    | dict.fromkeys([*_NO.split(), "☐", *BLANKS], False)
)


def filled(cell: str) -> str:
    return "" if cell.lower() in BLANKS else cell
