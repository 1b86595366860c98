"""The file of weights that both simulators' `save_weights` write."""

import json
from pathlib import Path

import pytest

import pysyn
from pysyn.models import weight_file

SAMPLE = Path(__file__).parent / "samples" / "weights_v1.json"
KEYS = [(7, 2, 1), (7, 3, 1), (7, 2, 1), ("axon(1)", "dend[4](0.25)", "Exp2")]


def test_version_1_opens_in_any_order():
    assert weight_file.read(SAMPLE, KEYS[::-1], "nS").tolist() == [3, 0.5, 1.25, 0.1]


def test_version_2_opens_in_any_order_and_is_what_is_written(tmp_path):
    sample = SAMPLE.with_name("weights_v2.json")
    keys = [(7, 2, "spikes_exc"), (7, 2, "spikes_inh"), (7, 2, "spikes_exc"), ("axon(1)", "dend[4](0.25)", "Exp2")]
    assert weight_file.read(sample, keys[::-1], "nS").tolist() == [3, 0.5, 1.25, 0.1]
    weight_file.write(tmp_path / "w.json", keys, [0.5, 1.25, 0.1, 3], "nS")
    assert (tmp_path / "w.json").read_text() == sample.read_text()


@pytest.mark.parametrize(
    ("keys", "changes", "words"),
    [
        ([*KEYS, (7, 2, 1)], {}, "no weight for the connection from 7 to 2 on port 1"),
        (KEYS[:3], {}, "not among these"),
        (KEYS, {"unit": "pA"}, "take nS"),
        (KEYS, {"version": 3}, "upgrade pysyn"),
        (KEYS, {"format": "pysyn"}, "not a file of weights"),
        (KEYS, {"port": [1]}, "has 1 entries"),
        (KEYS, {"source": [[7], 7, 7, 7]}, "ids or names"),
        (KEYS, {"weight": [1, 1, 1, float("nan")]}, "finite"),
    ],
)
def test_a_file_that_does_not_fit_is_refused(tmp_path, keys, changes, words):
    path = tmp_path / "w.json"
    path.write_text(json.dumps(json.loads(SAMPLE.read_text()) | changes))
    with pytest.raises(pysyn.InputError, match=words):
        weight_file.read(path, keys, "nS")
