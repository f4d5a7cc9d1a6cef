"""The formulas of `core.solving.statement`, for a terminal and for LaTeX."""

import re

from ..display.markup import in_latex

_SIGNS = {
    "<=": ("≤", r"\le"),
    ">=": ("≥", r"\ge"),
    "!=": ("≠", r"\ne"),
    "==": ("=", "="),
    "=>": ("⇒", r"\Rightarrow"),
    "*": ("·", r"\cdot"),
    "in": ("∈", r"\in"),
    "notin": ("∉", r"\notin"),
    "for": ("for", r"\qquad \forall\,"),
    "sum": ("Σ", r"\sum"),
    "maximise": ("maximise", r"\max\;"),
    "beta": ("β", r"\beta"),
    "gamma": ("\N{GREEK SMALL LETTER GAMMA}", r"\gamma"),
    "lambda": ("λ", r"\lambda"),
    "pi": ("π", r"\pi"),
    "Omega": ("Ω", r"\Omega"),
}
_SIGN = r"[<>!=]=|=>|[A-Za-z]\w*|\S"
_TOKEN = re.compile(rf"(sum|max|min)\{{([^{{}}]*)\}}|([A-Za-z]\w*)\[([^][]*)\]|{_SIGN}", re.ASCII)


def as_unicode(formula: str) -> str:
    return re.sub(_SIGN, lambda sign: _SIGNS.get(sign[0], sign)[0], formula)


def as_latex(formula: str) -> str:
    """Whatever is no part of the notation stays text."""
    return " ".join(map(_token, _TOKEN.finditer(formula)))


def _token(token: re.Match[str]) -> str:
    operator, domain, name, index = token.groups()
    if operator:
        return rf"\{operator}_{{{as_latex(domain)}}}"
    if name:
        return f"{_word(name, 'mathrm')}_{{{as_latex(index)}}}"
    return _word(token[0], "operatorname")


def _word(word: str, style: str) -> str:
    if word in _SIGNS:
        return _SIGNS[word][1]
    if re.fullmatch(r"[A-Za-z0-9()+\-/=<>,.:|\[\]]", word):
        return word
    if word in ("{", "}") or word[1:]:
        return rf"\{style}{{{in_latex(word)}}}" if word[1:] else in_latex(word)
    return rf"\text{{{in_latex(word)}}}"
