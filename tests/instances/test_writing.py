"""Writing harms nothing: permissions, links, special files, stores and names that we choose."""

import json
import os
import shutil
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from orienteer.compare import export, study
from orienteer.core import InputError
from orienteer.instances import read, write
from orienteer.instances.writing import write_file, write_new_file

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")

MAIN = "from orienteer.compare.cli import main; raise SystemExit(main())"
MODEL = Path(__file__).parents[2] / "examples/my_model.py"
WRITERS = [
    "convert tiny -o out.json",
    "generate random -o out.json",
    "export tiny -m mtz -o out.lp",
    "explain mtz -o out.md",
    "plot tiny -o out.svg",
    "report {store} -o out.db",
    "report {store} -o out.png",
    "check --formulation {model}:build -o out.json",
]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    file = tmp_path_factory.mktemp("writing") / "runs.db"
    study("tiny", ["cpsat"], store=file)
    return file


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def old():
    (file := Path("old.json")).write_bytes(b"old text")
    return file


def listing():
    return sorted(path.name for path in Path().iterdir())


@pytest.mark.parametrize("cause", ["read-only", "run store"])
@pytest.mark.parametrize("command", WRITERS)
def test_no_command_writes_over_a_protected_file(cli, store, command, cause):
    *arguments, name = (word.format(store=store, model=MODEL) for word in command.split())
    content = store.read_bytes() if cause == "run store" else b"my thesis"
    Path(name).write_bytes(content)
    Path(name).chmod(0o444 if cause == "read-only" else 0o644)
    output = cli(*arguments, name)
    assert (output.status, name in output.err, cause in output.err) == (2, True, True)
    assert (Path(name).read_bytes(), listing()) == (content, [name])


def test_no_function_writes_over_a_store(store):
    shutil.copy(store, "runs.lp")
    Path("link.json").symlink_to("runs.lp")
    with pytest.raises(InputError, match="run store"):
        write(read("tiny"), "link.json")
    with pytest.raises(InputError, match="run store"):
        export("tiny", "mtz", "runs.lp")
    assert Path("runs.lp").read_bytes() == store.read_bytes()


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o755])
def test_mode_and_owner_are_kept(old, mode):
    if os.geteuid() == 0:
        os.chown(old, 1234, 5678)
    old.chmod(mode)
    os.utime(old, (0, 0))
    before = old.stat()
    write_file(old, b"new")
    after = old.stat()
    assert (after.st_mode, after.st_uid, after.st_gid) == (
        before.st_mode,
        before.st_uid,
        before.st_gid,
    )
    assert (old.read_bytes(), after.st_mtime > 0, listing()) == (b"new", True, [old.name])


def test_a_new_file_gets_the_usual_mode(old):
    write_file("new.json", b"new")
    assert Path("new.json").stat().st_mode == old.stat().st_mode


def test_a_file_that_cannot_be_replaced_is_written_in_place(old, monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(Path, "replace", refuse)
    write_file(old, b"new")
    assert (old.read_bytes(), listing()) == (b"new", [old.name])


@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
@pytest.mark.parametrize("data", [b"new", b"a longer new text"])
def test_links_are_kept(old, link, data):
    link(Path("link.json"), old)
    write_file("link.json", data)
    assert (old.read_bytes(), old.samefile("link.json")) == (data, True)


def test_an_input_is_not_overwritten_under_another_name(cli):
    write(read("tiny"), "tiny.json")
    Path("twin.json").hardlink_to("tiny.json")
    output = cli("convert", "tiny.json", "--budget", 1, "-o", "twin.json")
    assert (output.status, read("tiny.json").budget) == (2, 12)


@pytest.mark.parametrize("linked", [False, True])
def test_a_full_disk_spares_the_old_content(old, linked):
    if linked:
        Path("twin.json").hardlink_to(old)
    before = listing()
    cap = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)); "
    command = [sys.executable, "-B", "-c", cap + MAIN, "convert", "tiny", "-o", old]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, "old.json: cannot be written" in done.stderr) == (2, True)
    assert (old.read_bytes(), listing()) == (b"old text", before)


def test_a_fifo_is_written_through(cli):
    os.mkfifo("pipe")
    with os.fdopen(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        assert cli("convert", "tiny", "-o", "pipe").status == 0
        assert json.load(reader)["name"] == "tiny"
    assert stat.S_ISFIFO(Path("pipe").stat().st_mode)


def test_standard_output_by_name_adds_to_a_log(old):
    with old.open("ab") as log:
        command = [sys.executable, "-c", MAIN, "convert", "tiny", "-o", "/dev/stdout"]
        subprocess.run(command, stdout=log, check=True)
    text = old.read_text()
    assert (text[:8], json.loads(text[8:])["name"]) == ("old text", "tiny")


@pytest.mark.parametrize("name", [".", "no/folder", "x" * 5000, "a\0b", "loop"], ids=len)
def test_an_impossible_name_is_refused(name):
    Path("loop").symlink_to("loop")
    with pytest.raises(InputError, match="cannot be written"):
        write_file(name, b"new")


def test_a_free_name_passes_over_files_and_broken_links(old):
    Path("old-2.json").symlink_to("nowhere")
    assert write_new_file(old, b"new") == "old-3.json"
    assert (old.read_bytes(), Path("old-3.json").read_bytes()) == (b"old text", b"new")


def test_the_default_picture_replaces_nothing(cli):
    Path("tiny.png").write_bytes(b"my photo")
    assert "wrote tiny-2.png" in cli("plot", "tiny").err
    assert Path("tiny.png").read_bytes() == b"my photo"
    assert Path("tiny-2.png").read_bytes().startswith(b"\x89PNG")
