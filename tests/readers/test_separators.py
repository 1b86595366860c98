"""A table reads the same with any separator and decimal mark, and whatever its unused columns hold."""

import csv
import io

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import pysyn
from pysyn.readers import read_amplitudes, read_spike_trains, read_sweeps

pytestmark = pytest.mark.filterwarnings("ignore:.*left out:pysyn.PysynWarning")
styles = st.sampled_from([",.", ",,", ";.", ";,", "\t.", "\t,", "|.", "|,", " .", " ,"])
hundredths = st.lists(st.integers(-(10**6), 10**6).map(lambda n: n / 100), min_size=3, max_size=7)
WORDS = ["m1", "control", "TTX", "05.03.2024", "17.1.1", "2024-03-05", "14:05", "a.abf"]
ODDITIES = ["3", "12.2", "0,5", "1,234", "3a", "<5", "inf", "#DIV/0!", "(2)", "?", "n/a", "a;b", "so, so", "two\nlines"]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("separators") / "table.txt"

    def save(rows, style=",."):
        """As a spreadsheet does it: a cell is quoted only if it must be."""
        text = io.StringIO()
        cells = [[f"{x:.2f}".replace(".", style[1]) if isinstance(x, float) else x for x in row] for row in rows]
        csv.writer(text, delimiter=style[0]).writerows(cells)
        path.write_text(text.getvalue())
        return path

    return save


def with_columns(data, header, rows, cells, most):
    """The table with more columns, each at any place and filled from `cells`."""
    table = [list(header), *map(list, rows)]
    for name in ["Animal", "Drug", "Remark"][: data.draw(st.integers(1, most))]:
        place = data.draw(st.integers(0, len(table[0])))
        entries = data.draw(st.lists(cells, min_size=len(table) - 1, max_size=len(table) - 1))
        for row, entry in zip(table, [name, *entries], strict=True):
            row.insert(place, entry)
    return table


@settings(max_examples=150)
@given(st.data(), hundredths, styles)
def test_one_column_of_numbers_among_words(saved, data, values, style):
    table = with_columns(data, ["Amplitude_pA"], zip(values), st.sampled_from(WORDS), 3)
    assert read_amplitudes(saved(table, style))[0].tolist() == values


@settings(max_examples=200)
@given(st.data(), hundredths, styles.filter(lambda style: style[0] != " "))
def test_an_unused_column_may_hold_anything(saved, data, values, style):
    cells = st.sampled_from(WORDS + ODDITIES)
    path = saved(with_columns(data, ["Amplitude (pA)"], zip(values), cells, 3), style)
    assert read_amplitudes(path, column="Amplitude")[0].tolist() == values
    times = [k / 4 for k in range(len(values))]
    path = saved(with_columns(data, ["t_ms", "i_pA"], zip(times, values, strict=True), cells, 2), style)
    t, sweeps = read_sweeps(path, column="i_pA")
    assert (t.tolist(), sweeps.tolist()) == (times, [values])


@given(st.lists(st.sets(st.integers(1, 9000), min_size=1, max_size=6), min_size=2, max_size=4), styles)
def test_rows_of_unequal_length(saved, steps, style):
    trains = [[step + 0.25 for step in sorted(train)] for train in steps]
    assume(max(map(len, trains)) > 1)
    named = [[f"cell{k}", *train] for k, train in enumerate(trains)]

    def read(rows, style):
        try:
            return [train.tolist() for train in read_spike_trains(saved(rows, style))]
        except pysyn.InputError as error:
            return str(error)

    assert read(trains, style) == read(trains, ",.")
    if max(map(len, trains)) > 2:
        assert read(named, style) == trains


def test_columns_that_are_aligned_with_spaces(saved):
    path = saved([["      a_ms   b_ms"], ["      10.5   12.0"], ["     130.5"]], ";.")
    assert [train.tolist() for train in read_spike_trains(path)] == [[10.5, 130.5], [12]]


@pytest.mark.parametrize(
    "text",
    [
        "Strain,Size (pA)\nSD,-18.35\nSD,-1041.2\nWistar,-0.75",
        "Size (pA)\tDrug\n-18,35\tnone\tleaky\n-1041,2\tttx\n-0,75\tttx",
        "Drug;Size (pA)\nnone;-18,35\nttx;-1 041,2\nttx;-0,75",
        "Size (pA)\n-\n-18.35\n-1041.2\n-0.75",
        "Size (pA);\n-18,35;\n-1041,2;\n-0,75;",
        "Nr;Size (pA)\n1;-18,35\n2;-1041,2\n3;-0,75\nMittelwert;-353,43",
        "Size (pA),Remark\n-18.35,a\0b\n-1041.2,\n-0.75,\nExported by Clampfit",
    ],
)
def test_other_tables(saved, text):
    (path := saved([])).write_text(text)
    assert read_amplitudes(path)[0].tolist() == [-18.35, -1041.2, -0.75]


@pytest.mark.parametrize(
    ("label", "first", "foot"),
    [
        ("Datum", "{:02}.03.2024", [["Maximum des Tages", 99.0]]),
        ("t_ms", "{},5", [["Summe", 99.0]]),
        ("trial", "{}", [["", 99.0]]),
        ("Drug", "none", [["Mittelwert", 23.83], ["Summe", 286.0]]),
    ],
)
def test_totals_are_known_by_their_place_or_their_value(saved, label, first, foot):
    values = [10.5, 31.0, 22.5, 0.0, 41.5, 19.0, 20.5, 38.0, 11.5, 29.0, 42.5, 20.0]
    rows = [[label, "Size (pA)"], *([first.format(k), value] for k, value in enumerate(values, 1)), *foot]
    with pytest.warns(pysyn.PysynWarning) as warned:
        assert read_amplitudes(saved(rows, ";,"))[0].tolist() == values
    assert any("left out line 14" in str(warning.message) for warning in warned)


def test_a_name_with_a_number_is_not_a_decimal_under_a_header_with_commas(saved):
    assert read_amplitudes(saved([["name", "size"], ["cell 1", 35], ["cell 2", 40]]))[0].tolist() == [35, 40]


def test_a_missing_first_value_keeps_the_header_and_the_numbering(saved):
    path = saved([["Drug", "Size"], ["none", ""], ["ttx", 1.5], ["ttx", 2.5]])
    assert read_amplitudes(path, column="Size", sweeps=[2])[0].tolist() == [1.5]


def test_a_refusal_stays_short_however_wide_the_table(saved):
    path = saved([[f"Peak amplitude of the response in sweep {k} (pA)" for k in range(200)], [1.5] * 200, [2.5] * 200])
    with pytest.raises(pysyn.InputError, match=r"--column from column 1 .* and 198 more") as refusal:
        read_amplitudes(path)
    assert len(str(refusal.value)) - len(str(path)) < 260
