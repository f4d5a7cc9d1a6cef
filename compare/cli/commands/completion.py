"""The command that prints a shell's completion script."""

from argparse import Namespace, _SubParsersAction
from collections.abc import Iterable
from typing import Any

import shtab

from ....instances import example_names
from ...methods.registry import METHODS
from ..arguments import parser
from ..status import DONE
from ..streams import say

_PATHS = {"FILE", "SOLUTION", "STORE", "CSV", "MODEL", "NEW", "PICTURE"}
"""The placeholders that stand for a file."""


def run_completion(arguments: Namespace) -> int:
    root = parser()
    (commands,) = (action for action in root._actions if isinstance(action, _SubParsersAction))
    actions: list[Any] = [a for command in commands.choices.values() for a in command._actions]
    methods, problems = _files_or("methods", METHODS), _files_or("problems", example_names())
    for action in actions:
        if action.dest in ("method", "formulation"):
            action.complete = methods
        elif action.dest in ("file", "files"):
            action.complete = problems
        elif action.metavar in _PATHS:
            action.complete = shtab.FILE
    say(shtab.complete(root, arguments.shell))
    return DONE


def _files_or(name: str, words: Iterable[str]) -> dict[str, Any]:
    function, listed = f"_orienteer_{name}", " ".join(words)
    bash = f'{function}() {{ compgen -W "{listed}" -- "$1"; compgen -f -- "$1"; }}'
    zsh = f"{function}() {{ compadd {listed}; _files; }}"
    return shtab.FILE | {"bash": function, "zsh": function, "preamble": {"bash": bash, "zsh": zsh}}
