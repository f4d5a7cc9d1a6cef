"""`solve` and `compare`: names, checking, and methods that misbehave."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from orienteer.compare import compare, solve
from orienteer.compare.methods.naming import choose
from orienteer.core import InputError
from orienteer.instances import read


def test_options_are_parsed_by_their_type():
    options = choose("bp: ng=12, smoothing=.5, lns=Off").options
    assert (options.ng, options.smoothing, options.lns, options.strong) == (12, 0.5, False, 10)


def test_an_option_overrides_a_preset_in_either_order():
    for name in "bp:preset=paper,cuts=7", "bp:cuts=7,preset=paper":
        options = choose(name).options
        assert (options.cuts, options.bidirectional, options.ng) == (7, False, 8)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("mzt", "did you mean 'mtz'.*valid: auto, mtz, flow, cuts, packing, cpsat, bp"),
        ("mtz@higs", "unknown backend 'higs'.*valid: highs"),
        ("flow:presolv=off", "unknown option 'presolv' .did you mean 'presolve'"),
        ("mtz:liftd=on", "did you mean 'lifted'"),
        ("mtz:presolve=of", "highs does not take 'of'"),
        ("mtz:mip_rel_gap=0.1", "use -t, --threads, --seed or gap="),
        ("bp@highs", "valid: none"),
        ("bp:gn=3", "unknown option 'gn'.*valid: ng, buckets"),
        ("bp:preset=papre", "paper"),
        ("bp:ng=0", "whole number of 1 or more"),
        ("bp:ng=1.5", "whole number"),
        ("bp:ng", "whole number"),
        ("bp:ng=3,ng=4", "given twice"),
        ("bp:lns=maybe", "true or false"),
        ("lns-paper:cooling=nan", "number from 0 to 1"),
    ],
)
def test_a_bad_name_says_what_is_valid(name, cause):
    with pytest.raises(InputError, match=cause):
        solve("tiny", name)


def test_an_infeasible_start_is_refused():
    with pytest.raises(InputError, match="starting plan is not feasible: route 1 takes"):
        solve("tiny", start=[["depot", "a2", "depot"]])


@pytest.mark.usefixtures("rogues")
@pytest.mark.parametrize(
    ("method", "status", "cause"),
    [
        ("raises", "error", "ZeroDivisionError: no luck"),
        ("crashes", "error", "its process"),
        ("cheats", "error", "fails the check: route 1 takes"),
        ("undercuts", "error", "below its own profit"),
        ("hangs", "feasible", "stopped at the time limit while sleeping"),
        ("absent", "unavailable", "pip install no_such_solver"),
    ],
)
def test_one_method_failing_loses_no_other_row(method, status, cause):
    before, rogue, after = comparison = compare("villages", ["bp", method, "lns"], time_limit=2)
    assert (before.status, before.profit, after.profit) == ("optimal", 193, 193)
    assert (rogue.status, rogue.bound) == (status, None)
    assert cause in rogue.message
    assert bool(rogue.routes) == (method not in ("cheats", "absent"))  # its last valid plan
    assert comparison.winner is before


@pytest.mark.usefixtures("rogues")
def test_a_contradiction_leaves_no_winner():
    comparison = compare("villages", ["boasts", "lns"])
    (line,) = comparison.contradictions
    assert line == f"boasts claims the bound {comparison[0].bound}, but lns has a plan worth 193"
    assert comparison.winner is None


@pytest.mark.usefixtures("rogues")
def test_a_report_from_an_earlier_run_does_not_count():
    results = compare("villages", ["lingers", "lingers"])
    assert [(result.status, result.bound) for result in results] == [("feasible", None)] * 2


@pytest.mark.usefixtures("rogues")
def test_warm_start_goes_to_every_method_and_its_time_counts():
    (cold,) = compare("villages", ["chatters"])
    warm = compare("villages", ["chatters", "lns:iterations=0"], warm_start=True)
    assert cold.profit < warm[0].profit == warm[1].profit == 193
    assert 0 < warm[0].seconds_to_best == warm[1].seconds_to_best <= warm[0].seconds
    assert "LNS warm start" in repr(warm)


def test_names_stay_text_in_terminal_and_notebook():
    comparison = compare(read("tiny").replace(name="[red]<script>\x1b[2J"), ["bp", "lns"])
    assert r"[red]<script>\x1b[2J" in repr(comparison)
    assert "[red]&lt;script&gt;" in comparison._repr_html_()
    assert "<script>" not in comparison._repr_html_()


def test_threads_do_not_share_a_worker():
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(solve, ["tiny", "villages"] * 3))
    assert [result.profit for result in results] == [14, 193] * 3


def test_works_from_a_script_without_a_main_guard_beside_a_users_models(tmp_path):
    (tmp_path / "models.py").write_text("raise ImportError")
    script = tmp_path / "study.py"
    script.write_text("from orienteer.compare import solve\nprint(solve('tiny', 'mtz').profit)")
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("14\n", "")


def test_nothing_is_left_to_compile_once_the_clock_runs():
    code = """if True:
        import json
        from orienteer.compare.methods.naming import choose
        from orienteer.compare.runner.messages import Job
        from orienteer.compare.runner.warm_up import prepare
        from orienteer.core import Limits
        from orienteer.core.solving.jit import _Kernel
        from orienteer.core.solving.run import Run
        from orienteer.instances import generate, read
        import gc

        def compiled():
            kernels = [k for k in gc.get_objects() if type(k) is _Kernel and "outer" in vars(k)]
            return {f"{k.__name__}{s}" for k in kernels for s in k.outer.signatures}

        late = {}
        for name in "alns", "split", "masop", "lns", "lns-paper", "bc", "bp", "auto":
            choice = choose(name)
            late[name] = []
            plain = map(read, ["villages", "districts", "appointments", "hills"])
            for problem in *plain, generate("random", required=1, types=2, load=True):
                if not choice.method.refusal(problem):
                    solver, before = prepare(Job(problem, choice, Limits(), 0, ())), compiled()
                    solver(Run(problem, Limits(0.3)), choice.options)
                    late[name] += sorted(compiled() - before)
        print(json.dumps(late))
    """
    late = json.loads(subprocess.check_output([sys.executable, "-c", code]))
    assert len(late) >= 8
    assert not any(late.values()), late
