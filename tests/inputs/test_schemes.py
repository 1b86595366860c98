"""What a Scheme refuses, and what it says of its cycles."""

import math

import pytest

import pysyn
from pysyn import Transition

STEPS = [Transition("C", "O", 2, "T"), Transition("O", "C", 1)]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"conducting": ["Open"]}, "'Open' is not among the states"),
        ({"transitions": [*STEPS, Transition("O", "X", 1)]}, "'X' is not among the states"),
        ({"states": ["C", "O", "Lost"]}, "'Lost' cannot be reached"),
        ({"states": ["C", "O", "C"]}, "'C' is listed twice"),
        ({"transitions": STEPS * 2}, "'C -> O' is listed twice"),
        ({"transitions": [*STEPS, Transition("O", "O", 1)]}, "to itself"),
        ({"transitions": [Transition("C", "O", 1)]}, 'ligand="T"'),
        ({"name": "two words"}, "name = 'two words' must be a name"),
        ({"name": "a\n"}, "must be a name"),
        ({"states": ["C", "O}"]}, "'O}', which must be a name"),
    ],
)
def test_bad_schemes_are_refused_by_name(changes, words):
    with pytest.raises(pysyn.ParameterError, match=words):
        pysyn.Scheme(**{"name": "mine", "states": ["C", "O"], "transitions": STEPS, "conducting": ["O"]} | changes)


def test_a_rate_is_a_number_that_is_not_negative():
    for rate in (-1, "2*v"):
        with pytest.raises(pysyn.ParameterError, match="rate"):
            Transition("C", "O", rate)


def test_published_cycles_are_nearly_reversible():
    ratios = {
        name: [max(r, 1 / r) for _, r in pysyn.Markov(name).table.cycles()] for name in ("ampa5", "ampa9", "nmda10")
    }
    assert [len(each) for each in ratios.values()] == [0, 3, 4]
    assert max(ratios["nmda10"]) == pytest.approx(1.48, abs=0.005)
    assert max(ratios["ampa9"]) == pytest.approx(0.11 * 13.7 * 0.19 * 4.72 / (6.02 * 2 * 1.05 * 0.1))


def test_a_one_way_cycle_is_irreversible():
    scheme = pysyn.Scheme("ring", ["C", "O", "D"], [STEPS[0], Transition("O", "D", 1), Transition("D", "C", 1)], ["O"])
    assert [cycle.ratio for cycle in scheme.cycles()] == [math.inf]
