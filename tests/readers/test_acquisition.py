"""Acquisition files, read through Neo."""

import struct
import sys

import numpy as np
import pytest

import pysyn
from pysyn.readers import read_sweeps
from pysyn.readers.acquisition import MAX_ACQUISITION_BYTES

SWEEPS = np.arange(120.0).reshape(3, 40) - 100


@pytest.fixture
def neo():
    return pytest.importorskip("neo")


def write_matlab(neo, path, units):
    import quantities

    block = neo.Block()
    for sweep in SWEEPS:
        block.segments.append(neo.Segment())
        for unit in units:
            signal = neo.AnalogSignal(sweep, units=unit, sampling_rate=20 * quantities.kHz)
            block.segments[-1].analogsignals.append(signal)
    neo.io.NeoMatlabIO(str(path)).write_block(block)
    return path


def write_axon(path):
    """An episodic ABF 1.83 file of floats with one channel, laid out by Neo's own table of the header."""
    from neo.rawio.axonrawio import headerDescriptionV1

    fields = {
        "fFileSignature": [b"ABF "], "fFileVersionNumber": [1.83], "nOperationMode": [5], "nDataFormat": [1],
        "lActualAcqLength": [SWEEPS.size], "lActualEpisodes": [3], "lNumSamplesPerEpisode": [40],
        "lSynchArrayPtr": [12], "lSynchArraySize": [3], "lDataSectionPtr": [13], "nADCNumChannels": [1],
        "fADCSampleInterval": [50], "nADCSamplingSeq": [0] + [-1] * 15, "sADCUnits": [b"pA      "] * 16,
        "sADCChannelName": [b"IN 0      "] * 16,
    }  # fmt: skip
    header = bytearray(13 * 512)
    for name, offset, layout in headerDescriptionV1:
        if name in fields:
            struct.pack_into("<" + layout, header, offset, *fields[name])
    struct.pack_into("<6i", header, 12 * 512, 0, 40, 1000, 40, 2000, 40)
    path.write_bytes(bytes(header) + SWEEPS.astype("<f4").tobytes())
    return path


def test_axon_episodes_are_sweeps(neo, tmp_path):
    t, sweeps = read_sweeps(write_axon(tmp_path / "cell.ABF"))
    np.testing.assert_allclose(t, np.arange(40) * 0.05)
    np.testing.assert_array_equal(sweeps, SWEEPS)


def test_the_one_current_is_found_and_converted(neo, tmp_path):
    _, sweeps = read_sweeps(write_matlab(neo, tmp_path / "cell.mat", ["mV", "nA"]))
    np.testing.assert_array_equal(sweeps, 1000 * SWEEPS)


def test_several_currents_need_a_choice(neo, tmp_path):
    path = write_matlab(neo, tmp_path / "cell.mat", ["nA", "mV", "pA"])
    for channel in (None, 1, 3):
        with pytest.raises(pysyn.InputError, match=r"0 \(nA\), 1 \(mV\), 2 \(pA\); choose"):
            read_sweeps(path, channel=channel)
    np.testing.assert_array_equal(read_sweeps(path, channel=2)[1], SWEEPS)


def test_a_damaged_file(neo, tmp_path):
    (path := tmp_path / "cell.abf").write_bytes(b"ABF2 and no more")
    with pytest.raises(pysyn.InputError, match="AxonIO cannot read it"):
        read_sweeps(path)


def test_without_neo_and_past_the_limit(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "neo", None)
    (path := tmp_path / "cell.abf").touch()
    with pytest.raises(pysyn.InputError, match="needs Neo"):
        read_sweeps(path)
    with path.open("wb") as file:
        file.truncate(MAX_ACQUISITION_BYTES + 1)
    with pytest.raises(pysyn.InputError, match="limit of 200 MB"):
        read_sweeps(path)
