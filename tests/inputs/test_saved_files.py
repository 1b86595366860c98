"""The JSON format: round trips, the stored samples, and damaged files."""

import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pysyn
from pysyn.models.lookup import find, runnable, runnable_classes
from pysyn.models.presets import PRESETS

SAMPLES = Path(__file__).parent / "samples"
TEXT = (SAMPLES / "synapse_v1.json").read_text()


@pytest.mark.parametrize("name", [*runnable_classes(), *PRESETS])
def test_round_trip(name, tmp_path):
    for changes in ({}, *(type(find(name)).variants.values() if name not in PRESETS else ())):
        subject = runnable(find(name).replace(**changes))
        subject.save(tmp_path / "saved.json")
        assert type(subject).load(tmp_path / "saved.json") == subject
    assert [path.name for path in tmp_path.iterdir()] == ["saved.json"]


def test_version_1_samples_open():
    assert pysyn.Synapse.load(SAMPLES / "synapse_v1.json") == pysyn.Synapse(
        pysyn.AmpaNmda(pysyn.Exp2(0.2, 1.7), pysyn.NMDA(2, 26, temperature=pysyn.Temperature(37, 22, 2)), 0.7),
        pysyn.TsodyksMarkram(0.5, 800),
        pysyn.PairSTDP(0.01, 0.02, w_max=3, pairing="nearest"),
        weight=2,
        delay=1.5,
    )
    assert pysyn.Scheme.load(SAMPLES / "scheme_v1.json").transitions[0] == pysyn.Transition("C", "O", 2, "T", q10=2)
    assert pysyn.GapJunction.load(SAMPLES / "junction_v1.json") == pysyn.GapJunction(5)


def test_the_version_2_sample_opens():
    assert pysyn.Synapse.load(SAMPLES / "synapse_v2.json") == pysyn.Synapse(
        pysyn.Markov("nmda5", pysyn.Pulse(dead_time=1), block=pysyn.MgBlock(1.2)),
        pysyn.SRP(-1, (5, -20), (15, 300)),
        pysyn.DopamineSTDP(0.1, 0.15, w_max=3),
    )


def test_the_version_3_sample_opens():
    assert pysyn.Synapse.load(SAMPLES / "synapse_v3.json") == pysyn.Synapse(
        pysyn.AmpaNmda(pysyn.Exp(2), pysyn.MultiExp(2, (20, 150), (0.6, 0.4), block=pysyn.MgBlock()), 0.7),
        pysyn.TsodyksMarkram(0.5, 800, failure_probability=0.2),
        pysyn.PairSTDP(0.01, 0.02, w_max=3, ignore_zero_lag=True),
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_windows_encodings_read_the_same(encoding, tmp_path):
    (tmp_path / "a.json").write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    assert pysyn.Synapse.load(tmp_path / "a.json") == pysyn.Synapse.load(SAMPLES / "synapse_v1.json")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TEXT[:100], "not valid JSON"),
        ("", "not valid JSON"),
        ("[]", "not a pysyn model file"),
        ("[" * 100_000, "nested too deeply"),
        (" " * 1_000_001, "limit of 1 MB"),
        (TEXT.replace('"version": 1', '"version": 4'), "upgrade pysyn"),
        (TEXT.replace('"Exp2"', '"Exp3"'), "did you mean"),
        (TEXT.replace('"tau_rec"', '"tau_reck"'), "did you mean 'tau_rec'"),
        (TEXT.replace("800.0", "NaN"), "must be finite"),
        (TEXT.replace('"weight"', '"delay"'), "given twice"),
        ((SAMPLES / "junction_v1.json").read_text(), "holds a GapJunction"),
    ],
    ids=lambda value: value[:20],
)
def test_damaged_files(text, words, tmp_path):
    (tmp_path / "bad.json").write_text(text)
    with pytest.raises(pysyn.InputError, match=f"bad.json.*{words}"):
        pysyn.Synapse.load(tmp_path / "bad.json")


VALUES = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["model", "tau", "self"]), inner),
)


@given(key=st.sampled_from(list(json.loads(TEXT))), value=VALUES)
def test_any_entry_loads_or_is_refused_in_one_line(key, value, tmp_path_factory):
    path = tmp_path_factory.getbasetemp() / "fuzzed.json"
    path.write_text(json.dumps(json.loads(TEXT) | {key: value}))
    try:
        assert isinstance(pysyn.Synapse.load(path), pysyn.Synapse)
    except pysyn.InputError as error:
        assert "\n" not in str(error)


def test_a_failed_save_keeps_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "kept.json"
    path.write_text("old")

    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "replace", full_disk)
    with pytest.raises(pysyn.InputError, match="No space left"):
        pysyn.GapJunction(1).save(path)
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("kept.json", "old")]
