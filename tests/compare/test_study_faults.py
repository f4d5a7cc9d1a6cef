"""A study in a process of its own, with kills, rivals, a full disk and a Dask cluster."""

import json
import os
import random
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress
from pathlib import Path

import psutil
import pytest

from orienteer.compare import load, solve, study
from orienteer.compare.studies import executors
from orienteer.compare.studies import store as stores

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")

MAIN = "from orienteer.compare.cli import main; raise SystemExit(main())"
METHOD = "lns:iterations=2000"
MODEL = Path(__file__).parents[2] / "examples/my_model.py"


@pytest.fixture(scope="module", autouse=True)
def compiled():
    solve("tiny", METHOD)


def launch(store, seeds, *flags, before="", method=METHOD):
    arguments = "compare", "villages", "-m", method, "--seeds", seeds, "--store", store, "--json"
    command = [sys.executable, "-c", before + MAIN, *map(str, (*arguments, *flags))]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def rows(store):
    if store.exists():
        with closing(sqlite3.connect(store, 30)) as db, suppress(sqlite3.OperationalError):
            return db.execute("SELECT seed, result FROM runs ORDER BY rowid").fetchall()
    return []


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def gone(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.status() != psutil.STATUS_ZOMBIE:
                return False
    return True


def seeds_in(store):
    return sorted(seed for seed, _ in rows(store))


def test_ten_kills_lose_nothing_and_leave_no_process(tmp_path):
    store, rng, kept = tmp_path / "runs.db", random.Random(0), []
    for kill in range(10):
        process = launch(store, 400, "--jobs", 1 + kill % 2)
        if kill > 1:  # the first two come while it starts
            wait_until(lambda kept=kept: len(rows(store)) > len(kept))
        time.sleep(rng.uniform(0, 0.05 if kill > 1 else 1))
        workers = psutil.Process(process.pid).children(recursive=True)
        process.kill()
        process.communicate()
        assert process.returncode == -signal.SIGKILL
        wait_until(lambda workers=workers: gone(workers))
        assert rows(store)[: len(kept)] == kept
        kept = rows(store)
    assert len(json.loads(launch(store, 400, "--jobs", 2).communicate()[0])) == 400
    assert rows(store)[: len(kept)] == kept
    assert seeds_in(store) == list(range(400))


@pytest.mark.usefixtures("interruptible")
def test_an_interrupted_run_is_shown_but_not_stored(tmp_path):
    store = tmp_path / "runs.db"
    process = launch(store, 2, "-t", 3, method="lns:iterations=1000000000")
    wait_until(lambda: rows(store))
    time.sleep(0.3)
    process.send_signal(signal.SIGINT)
    shown = json.loads(process.communicate()[0])
    assert process.returncode == 130
    assert [result["interrupted"] for result in shown] == [False, True]
    assert seeds_in(store) == [0]


def test_two_writers_store_each_run_once(tmp_path):
    store = tmp_path / "runs.db"
    for process in [launch(store, 60), launch(store, 60)]:
        assert len(json.loads(process.communicate()[0])) == 60
        assert process.returncode == 0
    assert seeds_in(store) == list(range(60))


def test_a_full_disk_stops_the_study_and_harms_nothing(tmp_path):
    store = tmp_path / "runs.db"
    cap = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (70_000, 70_000)); "
    process = launch(store, 100, before=cap)
    _, complaint = process.communicate()
    assert process.returncode == 1
    assert "disk" in complaint
    assert "Traceback" not in complaint
    assert 0 < len(load(store)) < 100
    launch(store, 100).communicate()
    assert seeds_in(store) == list(range(100))


@pytest.fixture
def lock_after_first_run(tmp_path, monkeypatch):
    """Another program locks the store after its first run, and frees it after some refusals."""
    monkeypatch.setattr(stores, "PATIENCE_SECONDS", 0.01)
    add, tries = stores.Store.add, []
    rival = sqlite3.connect(store := tmp_path / "runs.db", isolation_level=None)

    def arrange(refusals):
        def add_beside_rival(*arguments, **keywords):
            if len(tries) == 1:
                rival.execute("BEGIN EXCLUSIVE")
            if len(tries) == 1 + refusals:
                rival.rollback()
            tries.append(arguments)
            return add(*arguments, **keywords)

        monkeypatch.setattr(stores.Store, "add", add_beside_rival)
        return store, rival

    yield arrange
    rival.close()


def test_a_passing_lock_costs_no_run(lock_after_first_run):
    store, _ = lock_after_first_run(refusals=3)
    with pytest.warns(RuntimeWarning, match="is locked by another program; the study goes on"):
        results = study("tiny", [METHOD], seeds=8, store=store)
    assert (results.failures, seeds_in(store)) == ([], list(range(8)))


def test_a_lasting_lock_is_reported_and_the_runs_are_shown(cli, lock_after_first_run):
    store, rival = lock_after_first_run(refusals=10**9)
    command = "compare", "tiny", "-m", METHOD, "--seeds", 3, "--store", store, "--json"
    output = cli(*command)
    assert (output.status, len(output.json)) == (1, 3)
    assert "is locked by another program; the same command" in output.err
    for output in cli(*command), cli("report", store):
        assert output == (2, "", f"orienteer: error: {store}: is locked by another program\n")
    rival.rollback()
    assert seeds_in(store) == [0]


@pytest.mark.parametrize("listens", [False, True])
def test_an_address_without_a_scheduler_is_refused(cli, monkeypatch, listens):
    pytest.importorskip("distributed")
    monkeypatch.setattr(executors, "CONNECT_SECONDS", 0.2)
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        if listens:
            own.listen()
        output = cli("compare", "tiny", "--scheduler", f"127.0.0.1:{own.getsockname()[1]}")
    assert (output.status, output.err.count("\n")) == (2, 1)
    assert "no Dask scheduler answers" in output.err


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two workers on loopback, which start in a folder of their own."""
    pytest.importorskip("distributed")
    (home := tmp_path / "cluster").mkdir()
    common = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"

    def start(program, *flags):
        command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *common, *flags]
        command += "--scheduler-file", "address.json"
        return subprocess.Popen(command, cwd=home, stderr=subprocess.DEVNULL)

    processes = [start("scheduler", "--port", "0")]
    processes += (start("worker", "--nthreads", "1", "--no-nanny") for _ in range(2))
    try:
        file = home / "address.json"
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        yield json.loads(file.read_text())["address"], processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_the_runs_of_a_lost_dask_worker_are_redone(cluster, tmp_path, monkeypatch):
    (address, (_, *workers)), store = cluster, tmp_path / "runs.db"
    process, victim = launch(store, 150, "--scheduler", address), psutil.Process(workers[0].pid)
    wait_until(lambda: rows(store) and victim.children())
    solvers = victim.children()
    victim.kill()
    assert len(rows(store)) < 150
    assert len(json.loads(process.communicate()[0])) == 150
    assert (process.returncode, seeds_in(store)) == (0, list(range(150)))
    wait_until(lambda: gone(solvers))
    assert load(store)[7].routes == solve("villages", METHOD, seed=7, tidy=False).routes

    monkeypatch.chdir(MODEL.parent)  # the workers cannot see the file by this name
    (own,) = study("tiny", ["my_model.py:build"], scheduler=address)
    assert (own.method, own.status, own.profit) == ("my_model.py:build", "optimal", 14)


@pytest.mark.parametrize("blow", ["SIGKILL", "SIGTERM", "SIGSTOP"])
def test_a_lost_dask_scheduler_ends_the_study_with_its_runs_so_far(cluster, tmp_path, blow):
    (address, (scheduler, *_)), store = cluster, tmp_path / "runs.db"
    hasty = "from orienteer.compare.studies import executors; executors.SILENT_SECONDS = 3; "
    process = launch(store, 10_000, "--scheduler", address, before=hasty)
    try:
        wait_until(lambda: rows(store))
        scheduler.send_signal(getattr(signal, blow))
        shown, complaint = process.communicate(timeout=120)
    finally:
        process.kill()
    assert (process.returncode, complaint.count("\n")) == (1, 1), complaint
    assert f"the Dask scheduler at {address} was lost" in complaint
    assert sorted(run["seed"] for run in json.loads(shown)) == seeds_in(store)
