"""The spike files of simulators give one train for each cell."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pysyn
from pysyn.cli import main
from pysyn.readers import read_spike_trains

LAYOUTS = {
    "spikes-3-0.dat": ("# NEST version: 3.10.0\n# RecordingBackendASCII version: 2\nsender\ttime_ms\n", "{c}\t{t:.3f}"),
    "spikes-3-0.gdf": ("", "{c}\t{t:.3f}\t"),
    "out.dat": ("", "{t:.8g}\t{c}"),
    "scatter.txt": ("/scatter\n", "{t:g} {c}"),
    "sonata.csv": ("timestamps population node_ids\n", "{t} v1 {c}"),
    "reordered.csv": ("node_ids,timestamps,population\n", "{c},{t},v1"),
    "pandas.csv": (",senders,times\n", "{row},{c},{t}"),
    "names.csv": ("Neuron,Spike time (s)\n", "cell{c:02},{s}"),
}


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("spikes")

    def read(text, name="spikes.txt", **options):
        (folder / name).write_text(text)
        return [train.tolist() for train in read_spike_trains(folder / name, **options)]

    return read


@pytest.mark.filterwarnings("ignore:.*left out:pysyn.PysynWarning")
@pytest.mark.parametrize("name", LAYOUTS)
@given(st.lists(st.tuples(st.integers(0, 12), st.integers(1, 400).map(lambda n: n / 4)), min_size=1, unique=True))
def test_rasters(read, name, spikes):
    header, line = LAYOUTS[name]
    text = header + "\n".join(line.format(row=row, c=c, t=t, s=t / 1000) for row, (c, t) in enumerate(spikes))
    cells = sorted({c for c, _ in spikes})
    assert read(text, name) == [sorted(t for c, t in spikes if c == cell) for cell in cells]


@pytest.mark.filterwarnings("ignore:.*left out:pysyn.PysynWarning")
@pytest.mark.parametrize(
    "text",
    [
        "10.5 0\n12 1\n30 0\n35 1",
        "4 10.5\n4 30\n9 12\n9 35",
        "10.5 12\n30 35",
        "a,10.5,30\nb,12,35",
        ",0,1\n0,10.5,12\n1,30,35",
        "cell,time,weight\n1,10.5,2\n2,12,1\n1,30,2\n2,35,1",
        "cell,t_ms,ISI_ms,half_width_ms\n1,10.5,,0.4\n2,12,,0.5\n1,30,19.5,0.6\n2,35,23,0.7",
        "ISI 19.5,ISI 23\n10.5,12\n30,35",
        "trial,t_ms\n1,10.5\n1,30\n2,12\n2,35",
        "spike #,cell 1,cell 2,mean\n1,10.5,12,11\n2,30,35,32",
        "timestamps population node_ids\n12 inh 0\n10.5 exc 0\n30 exc 0\n35 inh 0",
    ],
)
def test_other_layouts(read, text):
    assert read(text) == [[10.5, 30], [12, 35]]


def test_rows_that_can_only_be_trains_and_a_chosen_column(read):
    assert read("10.5,30\n12,35,50") == [[10.5, 30], [12, 35, 50]]
    assert read("1 10.5\n2 30\n3 50", column=2) == read("id,t\n1,10.5\n2,30\n3,50", column="t") == [[10.5, 30, 50]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 10.5\n2 30\n3 50", "could number rows or cells"),
        ("id,t\n1,10.5\n2,30", "could number rows or cells"),
        ("10 0\n10 1\n20 0\n20 1", "could hold cell ids"),
        ("Zelle,time\n4,10.5\n9,12\n4,30", "could hold cell ids"),
        ("10,20,30\n15,25,35", "in rows or in columns"),
        ("cell,t1,t2\n1,10,20\n2,15,25", "choose one column"),
        ("# RecordingBackendASCII version: 2\nsender\ttime_ms\tV_m\n1\t1.0\t-70", "spike_recorder"),
        ("# RecordingBackendASCII version: 2\nsender\ttime_step\ttime_offset\n1\t145\t0.0", "times in ms"),
        ("sample,cell\n150,1\n300,2\n900,1", "counts samples"),
        ("ISI (ms)\n6.5\n18\n20", "holds intervals"),
        ("gid spike-times\n0 1.5,3.5,7\n1 2.5,4.5,8", "line 2"),
    ],
)
def test_refusals(read, text, cause):
    with pytest.raises(pysyn.InputError, match=cause):
        read(text)


def test_sonata_hdf5(tmp_path):
    h5py = pytest.importorskip("h5py")
    with h5py.File(path := tmp_path / "spikes.h5", "w") as file:
        file["spikes/exc/timestamps"], file["spikes/exc/node_ids"] = [30.0, 12, 10.5], [2, 7, 2]
        file["spikes/inh/timestamps"], file["spikes/inh/node_ids"] = [0.035], [2]
        file["spikes/inh/timestamps"].attrs["units"] = np.bytes_("s")
        file["spikes/silent/timestamps"], file["spikes/silent/node_ids"] = [], []
    assert [train.tolist() for train in read_spike_trains(path)] == [[10.5, 30], [12], [35]]
    with h5py.File(path, "w") as file:
        file["spikes/timestamps"], file["spikes/gids"] = [5.0, 6.0], [1, 0]
    assert [train.tolist() for train in read_spike_trains(path)] == [[6], [5]]
    with h5py.File(path, "w") as file:
        file["report/data"] = [1.0]
    with pytest.raises(pysyn.InputError, match="not of SONATA spikes"):
        read_spike_trains(path)


@pytest.mark.nest
def test_the_file_that_nest_writes(nest, tmp_path):
    nest.data_path = str(tmp_path)
    trains = [[1.5, 4.0], [2.0, 3.0, 9.0]]
    sources = nest.Create("spike_generator", 2, [{"spike_times": train} for train in trains])
    nest.Connect(sources, recorder := nest.Create("spike_recorder", params={"record_to": "ascii"}))
    nest.Simulate(12)
    assert [train.tolist() for train in read_spike_trains(recorder.filenames[0])] == trains


def test_the_command_says_what_it_read(tmp_path, capsys):
    (path := tmp_path / "spikes.csv").write_text("cell,sent_ms,arrived_ms\n7,1,2\n8,3,4\n7,5,6")
    assert main(["run", "Exp", "--spikes", "1,5", "--spikes", "3"]) == 0
    expected = capsys.readouterr().out
    assert main(["run", "Exp", "--spikes", str(path), "--column", "sent"]) == 0
    out, error = capsys.readouterr()
    assert out == expected and "2 trains by column 1 ('cell'); 3 spikes, from 1 to 5 ms" in error
