"""Imports run one way, no option is dead, and the public names are the agreed ones."""

import ast
import re
import tomllib
from importlib import import_module
from pathlib import Path

import pytest

from orienteer.compare.registry import METHODS
from orienteer.core.options import declared

ROOT = Path(__file__).parent.parent
MAY_IMPORT = {
    "core": set(),
    "instances": {"core"},
    "heuristics": {"core"},
    "models": {"core"},
    "colgen": {"core"},
    "compare": {"colgen", "core", "heuristics", "instances", "models"},
}
PUBLIC = {
    "core": "Cluster InputError Limits Problem Result Solution Verdict check",
    "instances": "example_names fetch from_coordinates from_frame from_graph from_matrix generate "
    "read write",
    "compare": "Comparison Examination Explanation Observation Results compare examine explain "
    "export load observe plot solve study",
}


def sources(folder):
    return {path: path.read_text("utf-8") for path in (ROOT / folder).rglob("*.py")}


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_imports_run_one_way(folder):
    imported = set()
    for path, text in sources(folder).items():
        assert not re.search(r"(?m)^\s*(from|import) orienteer", text), path
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.ImportFrom) and node.level == len(path.relative_to(ROOT).parts):
                names = [node.module] if node.module else [alias.name for alias in node.names]
                imported.update(name.partition(".")[0] for name in names)
    assert imported == MAY_IMPORT[folder]


def test_every_option_is_read():
    code = "".join(text for folder in MAY_IMPORT for text in sources(folder).values())
    names = {name for method in METHODS.values() for name in declared(method.options)}
    assert {name for name in names if not re.search(rf"options\.{name}\b", code)} == {"preset"}


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_public_names(folder):
    module = import_module(f"orienteer.{folder}")
    assert module.__all__ == PUBLIC.get(folder, "").split()
    assert all(getattr(module, name).__doc__ for name in module.__all__)


def test_the_citation_and_the_extras_keep_up():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert f"\nversion: {project['version']}\n" in (ROOT / "CITATION.cff").read_text()
    extras = project["optional-dependencies"]
    assert extras.pop("all") == [f"orienteer[{','.join(sorted(extras))}]"]
