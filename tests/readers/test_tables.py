"""However a table was saved, it gives the clean file's numbers or a message that names the cause."""

import tracemalloc
from time import process_time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pysyn
from pysyn.readers import read_amplitudes, read_spike_trains, read_sweeps, read_train
from pysyn.readers.text import MAX_TABLE_BYTES

READERS = [read_sweeps, read_train, read_amplitudes, read_spike_trains]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "table.csv"

    def save(content, encoding="utf-8"):
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return save


@given(
    currents=st.lists(st.lists(st.integers(-(10**6), 10**6), min_size=3, max_size=3), min_size=2, max_size=6),
    style=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    title=st.sampled_from([[], ["Zelle 3, 32 °C, -70 mV"], ["# exported", "Date: 2024-01-02", ""]]),
    time=st.sampled_from([("t_ms", 1), ("Time (s)", 1e3), ("time/µs", 1e-3)]),
    current=st.sampled_from([("sweep_pA", 1), ("I [nA]", 1e3)]),
    quote=st.sampled_from(["", '"']),
)
def test_sweeps_read_the_same_however_they_were_saved(
    saved, currents, style, encoding, newline, title, time, current, quote
):
    t, sweeps = np.arange(len(currents)) * 0.05, np.transpose(currents) / 100
    numbers = np.column_stack([t / time[1], sweeps.T / current[1]])
    rows = [[time[0], *[current[0]] * 3], *([f"{x:.6f}".replace(".", style[1]) for x in row] for row in numbers)]
    lines = [style[0].join(quote + cell + quote for cell in row) for row in rows]
    read_t, read = read_sweeps(saved(newline.join([*title, *lines]), encoding))
    np.testing.assert_allclose(read_t, t, atol=1e-12)
    np.testing.assert_allclose(read, sweeps, atol=1e-9)


@given(st.lists(st.lists(st.floats(0, 1e6), min_size=1, max_size=5), min_size=1, max_size=4), st.sampled_from(",;\t"))
def test_spike_trains_of_unequal_length(saved, trains, separator):
    rows = [[repr(train[k]) if k < len(train) else "" for train in trains] for k in range(max(map(len, trains)))]
    read = read_spike_trains(saved("\n".join(map(separator.join, [["t_ms"] * len(trains), *rows]))))
    for found, train in zip(read, trains, strict=True):
        np.testing.assert_allclose(found, train, rtol=0, atol=1e-9)


@pytest.mark.filterwarnings("ignore::pysyn.PysynWarning")
@pytest.mark.parametrize("reader", READERS)
@given(
    st.binary(max_size=40)
    | st.lists(st.sampled_from([*'0123.,,;\t \n\n\n"-#e', "t_ms", "i_pA", "nan", "count", " s", "inf"])).map("".join)
)
def test_any_content_is_read_or_refused_in_one_line(saved, reader, content):
    path = saved(content)
    try:
        first = reader(path)[0]
    except pysyn.InputError as error:
        assert str(path) in str(error) and "\n" not in str(error)
    else:
        assert not np.isinf(first).any()


@pytest.mark.parametrize(
    "text",
    [
        "10.5\n30\n1250",
        "10.5,30,1250",
        "10.5 30 1250\n",
        "10,5;30;1250",
        "t (ms)\n10,5\n30\n1.250",
        "t (ms)\n10,5\n30\n1\u00a0250,0",
        'time\n10.5\n30\n"1,250"',
        "Spike times in s\n\n0.0105,0.03,1.25",
        "time\n(s)\n0.0105\n0.03\n1.25",
        "Cell 3\ntime s\n0.0105\n0.03\n1.25",
        "Rate,20000\nt_ms\n10,5\n30,0\nnan\n1250,0",
        "0.0105 s\n30 ms\n1.25 s",
        "sep=;\ncell A;\n10.5;\n30;\nnan;\n1250;\n;\n",
    ],
)
def test_one_spike_train(saved, text):
    assert [train.tolist() for train in read_spike_trains(saved(text))] == [[10.5, 30, 1250]]


@pytest.mark.parametrize(
    ("reader", "text", "cause"),
    [
        (read_spike_trains, "", "is empty"),
        (read_spike_trains, "t_ms\n", "no row of numbers"),
        (read_spike_trains, "10,5\n20,5", "line 1: '10,5' could be one number"),
        (read_spike_trains, "a;b\n1,234;2,500", "decimals or thousands"),
        (read_spike_trains, "1,5;2\n3.5;4", "line 2, column 1: '3.5' has another decimal mark"),
        (read_spike_trains, "t_ms\nabout 10\n20\n30", "line 2, column 1: 'about"),
        (read_spike_trains, "t_ms\n#DIV/0!\n20\n30", "line 2, column 1: '#DIV/0!'"),
        (read_spike_trains, "1O.5,20\n30.5,40\n50,60", "line 1, column 1: '1O.5'"),
        (read_spike_trains, "inf,30,50", "infinite"),
        (read_spike_trains, "10 20\n   30\n", "line 2: 1 values beside lines of 2"),
        (read_spike_trains, "t_ms\n980,5\n1 250,5", "line 3: '1 250,5' could be one number or several"),
        (read_spike_trains, "cell\tt_ms\n1\n2\n1", "no column of times"),
        (read_amplitudes, "m1 control -18,35\nm1 control -41,2", "could mark decimals or separate columns"),
        (read_amplitudes, "Amplitudes, cell 3\nm1;-18,35\nm1;-41,2", "could mark decimals or separate columns"),
        (read_amplitudes, "Slice;Size (pA)\n1.5;-18,350\n2.5;-41,200", "decimals or thousands"),
        (read_amplitudes, "Size (pA),Drug\n-18,35,none\n-41,2,ttx", "line 2: 3 cells under a header of 2"),
        (read_amplitudes, "Size (pA)\n(18.5)\n(20)", "line 2: '.18.5.' is not a number"),
        (read_amplitudes, "size,count\n0,3\n1,<5\n2,4", "line 3, column 2"),
        (read_spike_trains, "cell,t_ms\n1,10\n2?,12\n1,30", "line 3, column 1"),
        (read_spike_trains, "t (samples)\n100\n200", "not in a unit of time"),
        (read_spike_trains, "1 s\n2\n", "line 2: column 1 has no unit here"),
        (read_spike_trains, b"PK\x03\x04", "save the sheet as CSV"),
        (read_spike_trains, bytes(range(256)), "binary data"),
        (read_spike_trains, "10\n20".encode("utf-16")[:-1], "cut short"),
        (read_sweeps, "time,i_pA\n0,1\n1,2", "no unit of time"),
        (read_sweeps, "t_ms,cell A\n0,1\n1,2", "no unit of current"),
        (read_sweeps, "t_ms,v_mV\n0,1\n1,2", "voltage-clamp"),
        (read_sweeps, "t_ms,i_pA\n0,05,1,5\n0,10,2,5", "line 2: 4 cells under a header of 2"),
        (read_sweeps, "t_ms,i_pA\n0,1\n1,1,234.5", "line 3: 3 cells under a header of 2"),
        (read_sweeps, "t_ms,i_pA\n0,1\n1,2\n0,3", "line 4: the time does not increase"),
        (read_sweeps, "t_ms,i_pA\n0,1\n,2", "line 3: the time is missing"),
        (read_sweeps, "t_ms,i_pA,t_ms,i_pA\n0,1,0,1\n1,2,2,2", "different times"),
        (read_train, "t_ms,i_pA\n0,1\n1,2", "--stimuli"),
        (read_train, "0,0.02,0.04\n1,2,3", "--time-unit"),
        (read_train, "9.5,4,2\n8,5,2", "increasing order"),
        (read_train, "0,20\n1,2,3", "column 3 has amplitudes but no stimulus time"),
        (read_sweeps, "t_ms,a_pA,b_pA\n0,(1.5),(2)\n1,(3),(4)", "line 2, column 2"),
        (read_amplitudes, "bin centre\n0\n0.1", "no column of counts"),
        (read_amplitudes, "0.5,3\n1.5,4", "--histogram"),
        (read_amplitudes, "size,count\n0.5,0.3\n1.5,0.7", "line 2: each bin needs"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*left out:pysyn.PysynWarning")
def test_refusals_name_the_cause(saved, reader, text, cause):
    with pytest.raises(pysyn.InputError, match=cause):
        reader(saved(text))


@pytest.mark.parametrize("reader", READERS)
def test_missing_and_oversized_files(tmp_path, reader):
    path = tmp_path / "big.csv"
    with pytest.raises(pysyn.InputError, match="cannot read"):
        reader(path)
    with path.open("wb") as file:
        file.truncate(MAX_TABLE_BYTES + 1)
    with pytest.raises(pysyn.InputError, match="limit of 50 MB"):
        reader(path)


def test_one_long_row_cannot_blow_up_the_table(saved):
    with pytest.raises(pysyn.InputError, match="20,000,000 cells"):
        read_spike_trains(saved("1.5;" * 10_000 + "\n" + "1\n" * 3000))


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    ("first", "line", "count"), [("", "1\n", 21), ("", "1 2 3\n", 7), ("1,2,3,4,5\n", "1.5\n", 10)]
)
def test_a_table_over_the_limit_is_refused_at_once(saved, first, line, count):
    path, started = saved(first + line * count * 10**6), process_time()
    tracemalloc.start()
    try:
        with pytest.raises(pysyn.InputError, match="20,000,000 cells"):
            read_sweeps(path)
        assert tracemalloc.get_traced_memory()[1] < 200e6 and process_time() - started < 5
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "text",
    [
        "Time,Current\ns,nA\n0,-1\n0.001,\n0.002,-3",
        "I P A,T Ms\n\u22121000,0\nn/a,1\n\u22123000,2",
        'ATF\t1.0\n1\t2\n"Comment=1"\n"Time (s)"\t"Trace #1 (pA)"\n0\t-1000\n0.001\tNaN\n0.002\t-3000',
    ],
)
def test_other_layouts_of_sweeps(saved, text):
    t, sweeps = read_sweeps(saved(text))
    np.testing.assert_array_equal([t, *sweeps], [[0, 1, 2], [-1000, np.nan, -3000]])


@pytest.mark.parametrize(("label", "cell"), [("note", "fine"), ("v_mV", "-70"), ("index", "7"), ("spare_pA", "")])
def test_a_column_is_never_left_out_silently(saved, label, cell):
    with pytest.warns(pysyn.PysynWarning, match=f"left out column 3 .'{label}'"):
        _, sweeps = read_sweeps(saved(f"t_ms,i_pA,{label}\n0,1,{cell}\n1,2,{cell}"))
    assert sweeps.tolist() == [[1, 2]]


def test_given_units_fill_in_but_never_override(saved):
    t, sweeps = read_sweeps(saved("0.0,1\n0.5,2"), time_unit="s", unit="nA")
    assert (t.tolist(), sweeps.tolist()) == ([0, 500], [[1000, 2000]])
    with pytest.raises(pysyn.InputError, match="another unit"):
        read_sweeps(saved("t_ms,i_pA\n0,1\n1,2"), unit="nA")
    with pytest.raises(pysyn.InputError, match="not a unit that converts to ms"):
        read_sweeps(saved("0.0,1\n0.5,2"), time_unit="pA")


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("0,20,50\n1,2,3\n4,nan,6", ""),
        (",0,20,50\n0,1,2,3\n1,4,,6", ""),
        ("time (s),0,0.02,0.05\n1,1,2,3\n2,4,,6", ""),
        ("Amplitudes (nA)\n0 s;0,02 s;0,05 s\n0,001;0,002;0,003\n0,004;;0,006", "pA"),
    ],
)
def test_trains(saved, text, unit):
    times, amplitudes, found = read_train(saved(text))
    np.testing.assert_allclose([times, *amplitudes], [[0, 20, 50], [1, 2, 3], [4, np.nan, 6]])
    assert found == unit


def test_a_row_below_a_header_is_not_taken_for_times_silently(saved):
    with pytest.warns(pysyn.PysynWarning, match="line 2: taken as the stimulus times"):
        read_train(saved("first,second\n10.5,25\n12,30"))


def test_amplitudes_and_histograms(saved):
    amplitudes, counts, unit = read_amplitudes(saved("EPSC (nA)\n-0.01\n0\n-0.02"))
    assert (amplitudes.tolist(), counts, unit) == ([-10, 0, -20], None, "pA")
    for text, histogram in (("# size, frequency\n0, 7\n0.5, 3", False), ("0,7\n0.5,3", True)):
        amplitudes, counts, unit = read_amplitudes(saved(text), histogram=histogram)
        assert (amplitudes.tolist(), counts.tolist(), unit) == ([0, 0.5], [7, 3], "")
