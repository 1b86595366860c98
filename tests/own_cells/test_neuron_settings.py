"""`connect` checks and converts whole columns. That must come to the same as making a model for each connection."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pysyn
from pysyn.models import variation
from pysyn.models.lookup import runnable, runnable_classes
from pysyn.neuron.settings import Settings

pytestmark = pytest.mark.neuron
SUBJECTS = [runnable(name) for name, cls in runnable_classes().items() if cls.__module__.startswith("pysyn.")]
SYNAPSES = [subject for subject in SUBJECTS if isinstance(subject, pysyn.Synapse)]
SYNAPSES.append(pysyn.Synapse(pysyn.AmpaNmda(pysyn.Alpha(2), pysyn.NMDA(2, 26), 1), pysyn.TsodyksMarkram(0.5, 100)))
ROWS = 9


def value_of(synapse, path):
    for step in path:
        synapse = synapse[step] if isinstance(step, int) else getattr(synapse, step)
    return synapse


@settings(max_examples=250)
@given(st.sampled_from(SYNAPSES), st.sampled_from([None, True]), st.data())
def test_columns_give_what_each_connections_own_model_gives(synapse, share, data):
    known = variation.parameters_of(synapse)
    chosen = data.draw(st.lists(st.sampled_from(known), min_size=1, max_size=3, unique=True)) if known else []
    factors = st.sampled_from([[1, 0.5, 0.75, 0.6], [1, 0], [1, 2, 3], [1, 1, 1, -1, 1.3]])
    rng = np.random.default_rng(data.draw(st.integers(0, 99)))
    columns = {key: rng.choice(data.draw(factors), ROWS) * (value_of(synapse, key.path) or 0.2) for key in chosen}
    by_name, weights = {key.full_name: column for key, column in columns.items()}, np.full(ROWS, synapse.weight)
    try:
        models = [variation.varied(synapse, {key: columns[key][row] for key in chosen}) for row in range(ROWS)]
    except pysyn.ParameterError:
        with pytest.raises(pysyn.ParameterError):
            Settings(synapse, by_name, weights, share).batches()
        return
    batches = Settings(synapse, by_name, weights, share).batches()
    assert sorted(row for batch in batches for row in batch.rows) == list(range(ROWS))
    for batch in batches:
        defaults = batch.mechanism.source.defaults
        for position, row in enumerate(batch.rows):
            assert not batch.mechanism.lacks(models[row])
            for common, varying, expected in zip(
                batch.common, batch.varying, batch.mechanism.values(models[row]), strict=True
            ):
                assert defaults | common | {key: varying[key][position] for key in varying} == defaults | expected


def test_only_a_few_models_are_made_for_many_connections(monkeypatch):
    varied, calls = variation.varied, []
    monkeypatch.setattr(variation, "varied", lambda *given, **named: calls.append(given) or varied(*given, **named))
    synapse = pysyn.Synapse(pysyn.Exp2(0.2, 1.7), pysyn.TsodyksMarkram(0.5, 100), pysyn.PairSTDP(0.1, 0.1, w_max=3))
    rng = np.random.default_rng(1)
    columns = {name: rng.uniform(0.1, 0.9, 1000) for name in ("U", "tau_rec", "tau_decay", "a_plus")}
    (batch,) = Settings(synapse, columns, np.ones(1000), None).batches()
    assert batch.varying.attributes["a_plus"] == (columns["a_plus"] / 1000).tolist()
    assert len(calls) < 20
