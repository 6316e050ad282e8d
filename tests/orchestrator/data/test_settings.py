import numpy as np
import pytest
from pydantic import ValidationError

from orchestrator.data.settings import DataSettings


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"metric": "haversine", "standardize": True}, "cannot go with standardize"),
        ({"metric": "haversine", "columns": [0, 1, 2]}, "exactly two columns"),
        ({"predictions": "guess"}, "must be a list of columns, or have a row for each demand"),
        ({"predictions": []}, "is empty"),
        ({"existing": "anywhere"}, 'cannot be "anywhere", which only sites can'),
        ({"existing": "demands"}, 'cannot be "demands", which only sites can'),
        ({"existing": 3}, "must be the path of a file, or a list"),
        ({"existing": [True, False]}, "not true or false"),
        ({"existing": np.arange(3) > 1}, "not true or false"),
        ({"columns": []}, "at least 1 item"),
        ({"rows": 0}, "greater than or equal to 1"),
        ({"delimiter": "comma"}, "one punctuation character"),
        ({"encoding": "klingon"}, "not a text encoding"),
        ({"colums": [0]}, "Extra inputs"),
    ],
)
def test_impossible_settings_are_refused(settings, message):
    with pytest.raises(ValidationError, match=message):
        DataSettings(**settings)


def test_blank_delimiters_have_names():
    assert [DataSettings(delimiter=name).delimiter for name in ("tab", "space")] == ["\t", " "]
