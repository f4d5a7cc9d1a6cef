"""Reports: the figures are right, and names stay text in every format."""

import csv
import io
import os
import shutil
import subprocess
from dataclasses import replace

import pytest

from orienteer.compare import Results, compare, load, plot, solve, study
from orienteer.compare.reports.records import Instance, Record
from orienteer.core import InputError
from orienteer.instances import from_matrix, read

NAMES = ["[red]x", "<script>alert(1)</script>", "a_b%", "=1+1", "$\\x{#&~^|*"]
SIGNATURES = {"svg": b"<?xml", "png": b"\x89PNG", "pdf": b"%PDF"}


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    file = tmp_path_factory.mktemp("report") / "runs.db"
    problems = [read("tiny").replace(name=n, budget=6 + 4 * at) for at, n in enumerate(NAMES)]
    study(problems, ["bp", "lns:iterations=20"], store=file)
    return file


def test_figures_by_hand():
    run = solve("tiny", "lns:iterations=1")
    known, open_ = (
        Instance("a", "a", "f", 9, 1, 100, False),
        Instance("b", "b", "f", 60, 1, None, False),
    )
    facts = [
        (known, 100, 100, 0, 125),
        (known, 90, 120, 3, 125),
        (open_, 50, 100, 8, 100),
        (open_, 40, 80, 35, 100),
    ]
    records = [
        Record(
            instance,
            "setting",
            replace(
                run,
                status="optimal" if profit == bound else "feasible",
                **{"seed": seed, "profit": profit, "bound": bound, "seconds": seconds},
                stats={"root_bound": root},
            ),
        )
        for seed, (instance, profit, bound, seconds, root) in enumerate(facts)
    ]
    text = Results(records, read).report("csv", table="summary")
    small, large, total = csv.DictReader(io.StringIO(text))
    assert [row.pop("size") for row in (small, large, total)] == ["1-50", "51-100", "all"]
    del total["method"]
    assert {key: float(value) for key, value in total.items()} == pytest.approx(
        {"runs": 4, "proven": 1, "best found": 2, "mean gap": 0.075, "best gap": 0}
        | {"root gap": 0.35, "time": (1 * 4 * 9 * 36) ** 0.25 - 1}
    )


def test_names_stay_text_in_terminal_csv_and_markdown(cli, store):
    terminal = cli("report", store, "--columns", "profit").out
    assert all(name in terminal for name in NAMES)
    rows = csv.DictReader(io.StringIO(cli("report", store, "--format", "csv").out))
    assert [row["instance"] for row in rows][::2] == [n.replace("=", "'=") for n in NAMES]
    markdown = cli("report", store, "--format", "markdown").out
    assert r"| \[red\]x |" in markdown
    assert r"\<script\>" in markdown


def test_latex_compiles(cli, store, tmp_path):
    assert cli("report", store, "-o", tmp_path / "tables.tex").status == 0
    assert r"a\_b\%" in (tmp_path / "tables.tex").read_text()
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")
    document = (
        r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{tables}\end{document}"
    )
    (tmp_path / "paper.tex").write_text(document)
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "paper.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0


def test_the_page_in_a_browser(cli, store, tmp_path):
    program = os.environ.get("ORIENTEER_CHROMIUM") or shutil.which("chromium")
    if not program:
        pytest.skip("install chromium, or set ORIENTEER_CHROMIUM")
    playwright = pytest.importorskip("playwright.sync_api")
    file = tmp_path / "report.html"
    assert cli("report", store, "-o", file).status == 0
    with playwright.sync_playwright() as driver:
        page, events = driver.chromium.launch(executable_path=program).new_page(), []
        page.on("request", lambda request: events.append(request.url))
        page.on("dialog", lambda dialog: (events.append("dialog"), dialog.dismiss()))
        page.on("pageerror", lambda error: events.append(str(error)))
        page.goto(file.as_uri())
        table = page.locator("table").last
        assert table.locator("td:first-child").all_inner_texts()[::2] == NAMES
        for descending in False, True:
            table.get_by_role("button", name="profit").click()
            profits = list(map(int, table.locator("td:nth-child(4)").all_inner_texts()))
            assert profits == sorted(profits, reverse=descending) != profits[::-1]
        widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
        assert len(widths) == 2 + 2 * len(NAMES)
        assert all(widths)
        assert events == [file.as_uri()]


@pytest.mark.parametrize(
    ("figure", "kind"), [("profile", "svg"), ("proven", "pdf"), ("trace", "png")]
)
def test_figures_are_written(cli, store, tmp_path, figure, kind):
    file = tmp_path / f"figure.{kind}"
    assert cli("report", store, "--figure", figure, "--instance", NAMES[-1], "-o", file).status == 0
    assert file.read_bytes().startswith(SIGNATURES[kind])


def test_curves_end_at_what_was_reached(store):
    proven = load(store).figure("proven").axes[0].lines
    assert [line.get_ydata()[-1] for line in proven] == [5, 0]
    assert load(store).figure("profile").axes[0].lines[0].get_ydata()[-1] == 100


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--by", "famly"], "did you mean 'family'"),
        (["--columns", "speed"], "unknown column"),
        (["--figure", "proven"], "needs a file"),
        (["--figure", "trace", "-o", "x.png"], "--instance"),
        (["-o", "no/such/folder.csv"], "cannot be written"),
    ],
)
def test_bad_wishes_are_refused(cli, store, flags, cause):
    output = cli("report", store, *flags)
    assert (output.status, cause in output.err) == (2, True)


def test_a_report_does_not_overwrite_its_store(cli, store):
    assert (cli("report", store, "-o", store).status, len(load(store))) == (2, 10)


def test_notebooks_and_frames(store):
    results = load(store)
    assert results._repr_html_().count("<img") == 2
    assert list(results.to_frame()["instance"])[::2] == NAMES
    assert list(compare("tiny", ["bp"]).to_frame()["profit"]) == [14]


def test_different_problems_and_settings_never_share_a_name(cli, tmp_path):
    tiny, store, method = read("tiny"), tmp_path / "runs.db", "lns:iterations=20"
    changes = {}, {"budget": 6}, {"vehicles": 2}, {"end": "anywhere"}
    problems = [tiny.replace(**change) for change in changes]
    for seconds in 5, 6:
        study(problems, [method], time_limit=seconds, store=store)
    frame = load(store).to_frame()
    assert frame.pivot(index="instance", columns="setting", values="profit").shape == (4, 2)
    assert (set(frame["instance_name"]), set(frame["method"])) == ({"tiny"}, {method})
    table = csv.DictReader(io.StringIO(load(store).report("csv")))
    names = [[row["instance"], row["method"]] for row in table]
    assert names == frame[["instance", "setting"]].to_numpy().tolist()
    assert {row["instance"] for row in cli("report", store, "--json").json} == {"tiny"}


def test_a_map_shows_the_routes_and_with_windows_a_timeline(cli, tmp_path):
    problem, result = read("appointments"), solve("appointments", "lns:iterations=200")
    chart, timeline = plot(problem, result).axes
    assert [line.get_xydata().tolist() for line in chart.lines] == [
        [problem.coordinates[problem.index[node]].tolist() for node in route]
        for route in result.routes
    ]
    assert len(timeline.get_yticks()) == sum(map(len, result.routes))
    (plan := tmp_path / "plan.json").write_text(cli("solve", "tiny", "-m", "bp", "--json").out)
    assert cli("plot", "tiny", plan, "-o", tmp_path / "map.svg").status == 0
    assert (tmp_path / "map.svg").read_bytes().startswith(SIGNATURES["svg"])
    assert "not feasible" in cli("plot", "villages", plan, "-o", tmp_path / "other.svg").err


def test_a_problem_without_coordinates_is_laid_out_by_its_times():
    problem = from_matrix([[0, 3, 4], [3, 0, 5], [4, 5, 0]], start=0, profits=[0, 1, 1], budget=12)
    points = plot(problem, [[0, 1, 2, 0]]).axes[0].lines[0].get_xydata()
    assert list(((points[1:] - points[:-1]) ** 2).sum(axis=1)) == pytest.approx([9, 25, 16])
    with pytest.raises(InputError, match="not feasible"):
        plot(problem.replace(budget=11), [[0, 1, 2, 0]])
