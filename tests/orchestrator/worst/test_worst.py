"""`predofl worst` and `predofl.worst`. Only the last test has Ray; the others run tasks here."""

import json
import pickle
import shutil
import signal
import sys
from pathlib import Path

import polars as pl
import pytest
from typer.testing import CliRunner

import predofl
from orchestrator.api.worst_pipeline import WorstPipeline
from orchestrator.cli.main import app
from orchestrator.report.output.render_chart import render
from orchestrator.report.worst.ratio_figures import draw_ratio_figures
from orchestrator.worst_case.algorithm_entries import parse_algorithm
from orchestrator.worst_case.run_cases import run_cases
from orchestrator.worst_case.settings import list_variants
from tests.orchestrator.commands import Project
from tests.orchestrator.in_process import sweep_here

PLUGIN = """
from limits import EAGERNESS
print("imported")

class Mine:
    name = "mine"

    def __init__(self, label="a", scale=1.0):
        self.scale = scale

    def serve(self, request, facilities):
        print("serving")
        {line}
        if request.coin < self.scale * EAGERNESS * facilities.distance(request.prediction):
            facilities.open(request.prediction)
"""


def run_backwards(tasks):
    for index in reversed(range(len(tasks))):
        yield index, pickle.loads(pickle.dumps(tasks[index]))()


def use_runner(monkeypatch, run_tasks):
    monkeypatch.setattr(WorstPipeline, "_search", lambda self, _: run_cases(self._cases, run_tasks))


@pytest.fixture(autouse=True)
def without_ray(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    use_runner(monkeypatch, run_backwards)


def worst(algorithms, **options):
    return predofl.worst(
        algorithms, **{"requests": 24, "evaluations": 40, "figures": False} | options
    )


def write_plugin(line="pass"):
    Path("code").mkdir()
    Path("code/limits.py").write_text("EAGERNESS = 0.7")
    Path("code/mine.py").write_text(PLUGIN.format(line=line))
    return "code/mine.py"


def command(*arguments):
    return CliRunner().invoke(app, ["worst", *arguments, "--out", "out", "--no-figures"])


def assert_spec_gives(row, spec=None):
    runs = predofl.Study(spec or row["spec"], solver="highs").run()
    assert runs["seed"].to_list() == list(range(row["seeds"]))
    assert runs["ratio"].mean() == pytest.approx(row["ratio"], rel=1e-7)
    assert runs["n"].unique().to_list() == [row["requests"]]
    return runs


def test_advice_goes_to_those_that_use_predictions_and_into_their_specs():
    table = worst(["advised", "paced"], advice=True, evaluations=200)
    assert table["advice"].to_list() == [True, False]
    assert "own-advice" in Path(table["spec"][0]).read_text()
    assert_spec_gives(table.row(0, named=True))


@pytest.mark.parametrize(
    ("algorithm", "options"),
    [
        ("fotakis", {}),
        ("paced", {"requests": 1}),
        ("paced", {"order": "random"}),
        ("min(follow, scaled-meyerson(q=2))", {}),
        ("take-heed", {"predictions": "perfect", "requests": 12, "evaluations": 8}),
        ("follow", {"requests": 1_500}),
    ],
)
def test_the_spec_gives_the_ratio(algorithm, options):
    assert_spec_gives(worst(algorithm, **options).row(0, named=True))


def test_the_error_is_that_of_the_spec_and_keeps_to_its_cap():
    found = worst("follow", predictions=["perfect", "any"], error=[0.2, 1, None], evaluations=100)
    perfect, low, high, free = [
        assert_spec_gives(row)["eta_1"].item() / row["optimum"] for row in found.to_dicts()
    ]
    assert perfect == 0 < low <= 0.2
    assert 0 < high <= 1 < free
    assert found["ratio"][0] == pytest.approx(1) and found["ratio"][1] > 5


def test_a_sweep_has_the_same_optimum_and_interval():
    row = worst("meyerson").row(0, named=True)
    results = sweep_here(row["spec"], "swept")
    bounds = results.optima.select("lower_bound", "upper_bound").row(0)
    assert bounds == pytest.approx((row["optimum"],) * 2, rel=1e-7)
    columns = ["ratio", "ratio_low", "ratio_high"]
    assert results.summary.select(columns).row(0) == pytest.approx([row[c] for c in columns])
    assert row["ratio_low"] < row["ratio"] < row["ratio_high"]


def test_a_plugins_spec_works_alone_in_any_folder_and_json_is_all_that_is_printed():
    algorithm = 'mine(label="\\"x\\\\", scale=2)'
    result = command(
        algorithm, "--plugin", write_plugin(), "--requests", "8", "--evaluations", "8", "--json"
    )
    [row] = json.loads(result.stdout)
    assert (row["algorithm"], row["variant"]) == ("mine", 'mine(label="x\\, scale=2.0)')
    shutil.rmtree("code")
    moved = Path(row["spec"]).parent.rename("moved")
    assert_spec_gives(row, moved / "spec.toml")


class Threshold:
    name = "threshold"
    uses_predictions = False

    def serve(self, request, facilities):
        if facilities.distance(request.demand) > facilities.cost:
            facilities.open(request.demand)


def test_a_class_is_written_into_its_spec_and_left_as_it_is():
    class Local(Threshold):
        def serve(self, request, facilities):
            Threshold.serve(self, request, facilities)

    serve = Local.serve
    with pytest.MonkeyPatch.context() as patch:  # A worker unpickles it in another process.
        use_runner(patch, lambda tasks: enumerate(task() for task in tasks))
        row = worst(Local, evaluations=100).row(0, named=True)
    assert row["ratio"] > 5
    assert_spec_gives(row)
    assert Local.serve is serve
    trace = predofl.Study(row["spec"], solver="highs").trace("threshold")
    assert trace.requests["cost"].sum() == pytest.approx(row["ratio"] * row["optimum"])


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("request.demand[1]", r"(?s)IndexError.*mine.py, line 13, in serve.*no coordinates"),
        ("facilities.open(request.demand + 0.5)", r"(?s)ValueError.*no coordinates"),
        (
            "self.scale = 9.0 if request.demand[0] > facilities.cost else 1e-9",
            "when the nodes get other numbers",
        ),
        ("self.scale = __import__('random').expovariate(0.2)", "two runs with one seed"),
    ],
)
def test_a_plugin_whose_ratio_would_mean_nothing_is_refused(line, words):
    with pytest.raises(predofl.WorkError, match=words):
        worst("mine", plugins=write_plugin(line))
    assert not Path("worst").exists()


def test_a_failure_late_in_a_search_spares_the_other_searches():
    plugin = write_plugin("assert request.total != 40 or len(facilities) < 2")
    with pytest.raises(predofl.WorkError, match=r"(?s)AssertionError.*at request.*in serve"):
        worst(["mine", "fotakis"], plugins=plugin, requests=40)
    assert pl.read_parquet("worst/worst.parquet")["algorithm"].to_list() == ["fotakis"]


@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_a_signal_keeps_the_best_so_far(monkeypatch, number, status):
    best = []

    def run_until_signal(tasks):
        for index, task in enumerate(tasks[:3]):
            result = task()
            best.append(result.ratio)
            yield index, result
        signal.raise_signal(number)

    use_runner(monkeypatch, run_until_signal)
    handler = signal.getsignal(signal.SIGTERM)
    result = command("paced", "--requests", "24", "--evaluations", "2000", "--json")
    signal.signal(signal.SIGTERM, handler)
    [row] = json.loads(result.stdout)
    assert (result.exit_code, row["is_complete"], row["ratio"]) == (status, False, max(best))
    assert_spec_gives(row)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"algorithms": "pacd"}, "did you mean paced"),
        ({"algorithms": "paced(q=1"}, "brackets"),
        ({"algorithms": []}, "at least one algorithm"),
        ({"requests": 0}, "--requests must be a whole number"),
        ({"evaluations": 1.5}, "--evaluations must be a whole number"),
        ({"seed": -1}, "--seed must be a whole number"),
        ({"order": "shuffled"}, "choose from any, random"),
        ({"error": float("nan")}, "--error must be a number"),
        ({"error": 1, "predictions": "perfect"}, "perfect predictions have no error"),
        ({"out": "s3://bucket/prefix"}, "local folder"),
    ],
)
def test_bad_arguments_are_refused(options, words):
    with pytest.raises(predofl.InputError, match=words):
        worst(**{"algorithms": "paced"} | options)
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize("name", ["worst.parquet", "paced-n24/spec.toml", "worst-figures/a.png"])
def test_no_file_is_replaced(name):
    file = Path("worst", name)
    file.parent.mkdir(parents=True)
    file.write_text("mine")
    with pytest.raises(predofl.InputError, match="would be replaced"):
        worst("paced")
    assert file.read_text() == "mine"


def test_an_algorithm_is_read_as_it_is_printed():
    entry = {"name": "mix", "gamma": 3, "sides": ["min", {"name": "scaled-meyerson", "q": 2}]}
    [variant] = list_variants(entry, plugins=[])
    assert list_variants(str(variant), plugins=[]) == [variant]
    assert parse_algorithm("x(a=[1, 2], b=True, c=d)") == {
        "name": "x",
        "a": [1, 2],
        "b": True,
        "c": "d",
    }


def test_the_instance_is_described_and_drawn():
    row = worst("paced", evaluations=200, figures=True).row(0, named=True)
    folder = Path(row["spec"]).parent
    demands = pl.read_csv(folder / "demands.csv")["node"].rle().to_list()
    assert "; ".join(f"{run['len']} at {run['value']}" for run in demands) in row["description"]
    drawing = (folder / "instance.svg").read_text()
    for parent, child, length in pl.read_csv(folder / "edges.csv").rows():
        assert f"{child} is {length:g} from {parent}" in row["description"]
        assert f">{length:g}<" in drawing
    assert f"worst found {row['ratio']:.3f}" in drawing


def test_each_figure_is_drawn_once_its_settings_are_there():
    options = {"predictions": ["any", "perfect"], "error": [1, None], "evaluations": 8}
    table = worst(["follow", "fotakis"], requests=[5, 10], **options)
    assert table.filter(algorithm="fotakis")["spec"].n_unique() == 2
    figures = draw_ratio_figures(table)
    assert list(figures) == ["by-requests", "by-error", "consistency-robustness"]
    for figure in figures.values():
        assert all(words in render(figure, "svg") for words in (b"Worst ratio found", b"Fotakis"))

    small = table.filter(requests=5)
    points = figures["consistency-robustness"].to_dict()["datasets"].popitem()[1]
    [point] = [point for point in points if (point["series"], point["requests"]) == ("Follow", 5)]
    assert [point["ratio"], point["ratio_any"]] == small["ratio"].gather([0, 2]).to_list()
    assert list(draw_ratio_figures(small.filter(error=1))) == []


ON_RAY = """
import doctest, predofl
from orchestrator.engine.startup.local_ray import local_ray

with local_ray(2):
    doctest.run_docstring_examples(predofl.worst, {})
    options = {"requests": 24, "evaluations": 100, "seed": 5, "figures": False}
    predofl.worst(["paced", "meyerson"], out="on-ray", **options)
"""


def test_ray_finds_what_one_core_does_and_the_example_gives_what_it_shows(tmp_path):
    assert Project(tmp_path).run("-c", ON_RAY, program=sys.executable).stdout == ""
    for seed in (5, 6):
        worst(["paced", "meyerson"], out=f"seed{seed}", evaluations=100, seed=seed)
    on_ray, same_seed, other_seed = (
        pl.read_parquet(f"{out}/worst.parquet")["description"].to_list()
        for out in ("on-ray", "seed5", "seed6")
    )
    assert on_ray == same_seed != other_seed
