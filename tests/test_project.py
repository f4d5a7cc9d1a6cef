"""The docs' examples run, and imports run one way."""

import ast
import re
from pathlib import Path

import pytest

from orienteer.instances import read

ROOT = Path(__file__).parent.parent
MAY_IMPORT = {
    "core": set(),
    "instances": {"core"},
    "heuristics": {"core"},
    "models": {"core"},
    "colgen": {"core"},
}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", ["README.md", "docs/problems.md", "docs/usage.md"])
def test_python_examples_run(page):
    examples = blocks(page, "python")
    assert examples
    for example in examples:
        exec(example, {})


def test_the_documented_file_is_read(tmp_path):
    (text,) = blocks("docs/files.md", "json")
    (tmp_path / "errands.json").write_text(text)
    assert read(tmp_path / "errands.json").variant == "OPTW"


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_imports_run_one_way(folder):
    imported = {
        node.module.partition(".")[0]
        for path in (ROOT / folder).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.ImportFrom) and node.level == len(path.relative_to(ROOT).parts)
    }
    assert imported == MAY_IMPORT[folder]
