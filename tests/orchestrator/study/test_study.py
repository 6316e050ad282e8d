"""A study gives the rows of a sweep, and is fit for the inner loop of a researcher's day."""

import threading
import traceback
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from polars.testing import assert_frame_equal

from orchestrator import InputError, Study, WorkError
from orchestrator.work.optimum_job import OptimumJob
from tests.orchestrator.in_process import sweep_here
from tests.orchestrator.study.generated_specs import SPACES, spec_of, world_of

SMALL = {"name": "synthetic", "rows": 60, "batch_size": 20, "history": 1}
SPEC = {"seeds": 2, "algorithms": ["meyerson", "predofl"], "datasets": [SMALL]}
RULE = """
class Mine:
    name = "mine"
    uses_predictions = False

    def __init__(self, eagerness=1.0):
        self.eagerness = eagerness

    def serve(self, request, facilities):
        self.look(request)
        if request.coin < self.eagerness * facilities.distance(request.demand) / facilities.cost:
            facilities.open(request.demand)

    def look(self, request):
        pass
"""
FAULTY = RULE.replace("pass", "assert request.time < 7 or len(request.history.centers) < 2, 'oh'")


def class_of(code):
    namespace = {"__name__": "__main__"}
    exec(code, namespace)
    return namespace["Mine"]


def study_of(spec, **options):
    return Study(spec, offline=True, solver="highs", **options)


def assert_same_rows(one, other):
    assert_frame_equal(one, other, check_exact=True)


@pytest.fixture
def solves(monkeypatch):
    """The optima that are solved from now on."""
    solved, solve = [], OptimumJob.run
    monkeypatch.setattr(
        OptimumJob, "run", lambda job, *more: solved.append(job) or solve(job, *more)
    )
    return solved


@pytest.mark.parametrize("space", SPACES)
@pytest.mark.parametrize("seed", [0, 3])
def test_its_rows_are_those_of_a_sweep_in_every_space(space, seed, tmp_path):
    spec = spec_of(world_of(space, seed))
    spec["algorithms"] = [*spec["algorithms"], {"name": "min", "sides": [class_of(RULE), "paced"]}]
    study = study_of(spec)
    expected = sweep_here(spec, tmp_path).runs
    assert_same_rows(study.run(), expected)
    assert_same_rows(study.run(), expected)


def test_so_they_are_on_generated_data_with_plugins_of_every_kind(tmp_path):
    class Blobs:
        name = "blobs"
        is_random = True

        def generate(self, rng):
            return rng.normal(size=(30, 3))

    class Noisy:
        name = "noisy"

        def predict(self, instance, rng):
            return instance.centers + rng.normal(size=instance.centers.shape)

    datasets = [Blobs, {"name": "lower-bound", "n": 3000, "predictors": ["own"]}]
    spec = {"seeds": [4, 1], "algorithms": [class_of(RULE), "predofl"], "datasets": datasets}
    spec |= {"predictors": [Noisy], "protocols": ["batch", "stream"]}
    assert_same_rows(study_of(spec).run(), sweep_here(spec, tmp_path).runs)


def test_what_is_given_replaces_what_the_spec_has(tmp_path):
    limited = {"name": "predofl", "predictors": ["alpha"]}
    dataset = SMALL | {"seeds": [9], "predictors": ["alpha"], "order": "shuffled"}
    study = study_of({"algorithms": [limited], "predictors": ["alpha"], "datasets": [dataset]})
    assert study.run().select("predictor", "seed").rows() == [("alpha", 9)]

    changed = {"algorithms": ["predofl"], "predictors": ["previous"], "seeds": 3}
    expected = sweep_here(changed | {"datasets": [SMALL | {"order": "shuffled"}]}, tmp_path).runs
    assert_same_rows(study.run(predictors=["previous"], seeds=3), expected)
    assert study.run().select("predictor", "seed").rows() == [("alpha", 9)]


def test_data_is_read_and_each_optimum_is_solved_once(tmp_path, solves):
    np.save(path := tmp_path / "points.npy", np.random.default_rng(0).random((30, 2)))
    study = study_of({"datasets": [{"name": "mine", "path": path, "batch_size": 10}]})
    path.unlink()
    study.run(["meyerson"], seeds=1)
    study.run(["predofl"], ["alpha"], seeds=2)
    study.trace("fotakis")
    assert len(solves) == 3


def test_the_optima_of_a_sweep_are_used_again_and_its_folder_stays_as_it_is(tmp_path, solves):
    def files():
        return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    expected = sweep_here(SPEC, tmp_path).runs
    before = files()
    solves.clear()
    assert_same_rows(study_of(SPEC, out=tmp_path).run(), expected)
    assert solves == [] and files() == before


def test_a_redefined_class_and_an_edited_file_are_run_as_they_are_now(tmp_path):
    timid = RULE.replace("< self.eagerness", "< 0.1 * self.eagerness")
    (path := tmp_path / "mine.py").write_text(RULE)
    study = study_of(SPEC | {"plugins": [path], "algorithms": ["mine"]})
    first = study.run()
    assert first["cost"].equals(study.run(["meyerson"])["cost"])
    expected = study.run([{"name": "scaled-meyerson", "q": 0.1}])["cost"]
    assert not expected.equals(first["cost"])

    assert study.run([class_of(timid)])["cost"].equals(expected)
    assert_same_rows(study.run([class_of(RULE)]), first)
    path.write_text(timid)
    assert study.run()["cost"].equals(expected)


def test_a_class_runs_here_so_it_can_print_and_hold_what_cannot_be_sent(capsys):
    lock, times = threading.Lock(), []

    class Watched(class_of(RULE)):
        def look(self, request):
            with lock:
                times.append(request.time)
            print("seen")

    study_of(SPEC | {"algorithms": [Watched]}).run(seeds=1)
    assert times == 2 * list(range(20)) and capsys.readouterr().out == 40 * "seen\n"


def test_an_error_comes_whole_with_its_file_request_batch_and_cell(tmp_path):
    (path := tmp_path / "mine.py").write_text(FAULTY)
    study = study_of(SPEC | {"plugins": [path], "algorithms": ["meyerson", "mine"]})
    with pytest.raises(AssertionError, match="oh") as raised:
        study.run()
    text = "".join(traceback.format_exception(raised.value))
    assert f'File "{path}", line 15, in look' in text and "self.look(request)" in text
    assert "at request 7 (from 0)\nin batch 2 (from 0)\nof the cell dataset=synthetic" in text
    assert text.endswith("algorithm=mine eagerness=1 seed=0\n")
    assert len(study.run(["meyerson"])) == 2


def test_in_a_sweep_it_shows_its_stack_batch_and_request_and_no_folder(tmp_path):
    (path := tmp_path / "mine.py").write_text(FAULTY)
    with pytest.raises(WorkError) as raised:
        sweep_here(SPEC | {"plugins": [path], "algorithms": ["mine"]}, tmp_path / "out")
    assert (
        "seed=0\n"
        "      at request 7 (from 0) in batch 2 (from 0)\n"
        "      mine.py, line 10, in serve\n"
        "        self.look(request)\n"
        "      mine.py, line 15, in look\n"
        "        assert request.time < 7"
    ) in str(raised.value)
    assert "seed=1" in str(raised.value) and str(tmp_path) not in str(raised.value)


def test_calls_from_threads_give_what_they_give_in_turn():
    study, rule = study_of(spec_of(world_of("graph", 1), seeds=1)), class_of(RULE)

    def run(eagerness):
        return study.run([{"name": rule, "eagerness": eagerness}, "advised", "jiang"])

    values = np.linspace(0.2, 2, 8)
    with ThreadPoolExecutor(4) as threads:
        at_once = list(threads.map(run, values))
    for value, rows in zip(values, at_once, strict=True):
        assert_same_rows(rows, run(value))


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"algorithms": ["myerson"]}, r"run: algorithms\[0\].*did you mean meyerson"),
        ({"algorithms": []}, "algorithms"),
        ({"algorithms": [dict]}, "the class dict is no plugin"),
        ({"algorithms": [class_of(RULE)()]}, "algorithms"),
        ({"algorithms": [class_of(RULE), class_of(RULE)]}, "another algorithm is named mine"),
        ({"algorithms": [class_of(RULE.replace("mine", "min"))]}, "another algorithm is named min"),
        ({"algorithms": {"name": class_of(RULE), "eager": 1}}, "did you mean eagerness"),
        ({"predictors": {"name": "alpha", "alpha": 2}}, "between 0 and 1"),
        ({"seeds": -1}, "seeds"),
    ],
)
def test_a_mistake_is_named(choices, words):
    with pytest.raises(InputError, match=words):
        study_of(SPEC).run(**choices)
