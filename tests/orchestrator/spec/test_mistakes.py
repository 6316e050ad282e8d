"""A mistake in a spec is named, with the nearest valid word, before any work starts."""

import numpy as np
import pytest
from omegaconf import OmegaConf

from orchestrator import InputError, sweep
from orchestrator.spec.load import load_spec

DATA = 'datasets = ["synthetic"]\n'


def limited(algorithm, predictors):
    return DATA + f'algorithms = {{name = "{algorithm}", predictors = {predictors}}}'


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (DATA + "seed = 3", "seed is not a setting; did you mean seeds?"),
        (DATA + "seeds = 0", "seeds: must be from 1"),
        (DATA + "seeds = [-1]", "seeds[0] should be greater than or equal to 0"),
        (DATA + 'protocols = ["steam"]', "protocols[0] cannot be 'steam'; did you mean stream?"),
        (DATA + 'algorithms = ["myerson"]', "did you mean meyerson?"),
        (DATA + "algorithms = []", "algorithms cannot be empty"),
        (DATA + 'algorithms = [{name = "min", sides = ["predofl"]}]', "must name two algorithms"),
        (limited("predofl", '["alpah"]'), "algorithms[0].predictors: alpah is not among"),
        (limited("predofl", '["gaussian"]'), "gaussian is not among the spec's predictors"),
        (limited("predofl", '["own"]'), "own is not among the spec's predictors"),
        (limited("predofl", "[]"), "algorithms[0].predictors cannot be empty"),
        (limited("predofl", '[{name = "alpha"}]'), 'should list names, like ["alpha"]'),
        (limited("meyerson", '["alpha"]'), "meyerson uses no predictions"),
        (DATA + 'algorithms = {name = "follow", predictor = "alpha"}', "did you mean predictors?"),
        (
            DATA + 'algorithms = {name = "min", sides = [{name = "follow", predictors = []}, "a"]}',
            "move the key to min itself",
        ),
        (DATA + 'predictors = ["gausian"]', "did you mean gaussian?"),
        (
            DATA + 'predictors = [{name = "alpha", alpah = 1}]',
            "predictors[0].alpah is not a setting; did you mean alpha?",
        ),
        (DATA + 'predictors = [{name = "alpha", alpha = 2}]', "alpha must be between 0 and 1"),
        (DATA + 'predictors = [{name = "alpha", alpha = "0.5"}]', "should be a number, not '0.5'"),
        (DATA + f'predictors = [{{name = "alpha", alpha = {10**400}}}]', "should be a number"),
        (f'datasets = [{{name = "census", facility_cost = {10**400}}}]', "from 1e-150 to 1e+150"),
        (DATA + "predictors = []", "needs predictions"),
        (DATA + 'plugins = ["gone.py"]', "cannot read the plugin"),
        (DATA + "seeds = 100000", "the limit is 2,000,000"),
        (DATA + "seeds = 1000000000000", "2,000,000"),
        ('[[datasets]]\nname = "census"\nprotocols = 1', "move it to the top"),
        (DATA + '[[predictors]]\nname = "alpha"\nseeds = 1', "move it to the top"),
        ('datasets = ["mine.csv"]', 'path = "mine.csv"'),
        ("seeds = 1", "datasets is missing"),
        ('datasets = ["covtype"]', "did you mean covertype?"),
        ('datasets = ["synthetic", "synthetic"]', "two data sets are named synthetic"),
        ('datasets = [{name = "census", batchsize = 5}]', "did you mean batch_size?"),
        ('datasets = [{name = "census", metric = "euclidian"}]', "did you mean euclidean?"),
        (
            'datasets = [{name = "census", facility_cost = "half diameter"}]',
            "did you mean half-diameter?",
        ),
        ('datasets = [{name = "census", facility_cost = [1, -1]}]', "must be a positive number"),
        ('datasets = [{name = "census", beta = 1}]', "beta is not a setting of census"),
        ('datasets = [{name = "x", path = "gone.csv"}]', "gone.csv"),
        (
            'datasets = [{name = "lower-bound", n = 10000, alpha = 0.05}]',
            "The nearest that it admits",
        ),
        ('datasets = [{name = "synthetic", rows = 1200000}]', "over the limit of 1,000,000"),
        ('datasets = [{name = "x", path = "C:\\Users\\x.csv"}]', "Write a Windows path with /"),
        ("datasets = [", "not valid TOML"),
    ],
)
def test_it_is_named(project, text, words):
    with pytest.raises(InputError) as raised:
        sweep(project.write("spec.toml", text), out=project.folder / "out", offline=True)
    assert words in str(raised.value)
    assert not (project.folder / "out").exists()


def test_an_array_in_a_list_of_values_is_named(tmp_path):
    predictor = {"name": "alpha", "alpha": [np.array([0.1, 0.2])]}
    with pytest.raises(InputError, match=r"predictors\[0\].alpha should be a number"):
        sweep({"datasets": "synthetic", "predictors": predictor}, out=tmp_path, offline=True)


def test_the_command_line_says_where_and_exits_with_2(project):
    project.write("spec.toml", DATA + "seeds = 100000")
    assert project.sweep(status=2).stderr.startswith(
        "predofl: spec.toml: the grid has 3,400,000 cells"
    )
    assert "did you mean quick?" in project.sweep(spec="quik", status=2).stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_spec_saved_on_windows_is_the_same_spec(project, encoding):
    points = project.write("data/café.csv", "x\n1\n")
    text = "# é\n[[datasets]]\nname = 'café'\npath = 'data\\café.csv'\n"
    clean, saved = project.write("clean.toml", text), project.folder / "saved.toml"
    saved.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    file = load_spec(saved)
    assert file.spec == load_spec(clean).spec
    assert file.resolve(file.spec.datasets[0].path) == points


def test_a_spec_from_omegaconf_is_the_same_as_its_dict():
    spec = {
        "seeds": [1, 2],
        "algorithms": ["meyerson", {"name": "min", "sides": ["follow", {"name": "paced"}]}],
        "predictors": {"name": "alpha", "alpha": [0.1, 0.2]},
        "datasets": [{"name": "mine", "data": [[1, 2], [3, 4]], "columns": [0, 1], "rows": 2}],
    }
    config = OmegaConf.create(spec)
    config.datasets[0].rows = "${seeds[1]}"
    assert load_spec(config).spec == load_spec(spec).spec
    config.seeds = "???"
    with pytest.raises(InputError, match="the spec cannot be read: Missing mandatory value: seeds"):
        load_spec(config)
