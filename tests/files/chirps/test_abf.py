import shutil
from types import SimpleNamespace

import numpy as np
import pyabf
import pytest
from pyabf.abfWriter import writeABF1

from hcnlfp.errors import InputError
from hcnlfp.files.chirps.read import read_recording
from hcnlfp.files.chirps.recording import Options

RECORDING, STIMULUS = "171116sh_0017.abf", "sine sweep magnitude 20.abf"


@pytest.fixture
def channels(tmp_path, monkeypatch):
    """pyABF writes one channel only, so this stands in for a file of several: channel k reads k."""
    file = tmp_path / "cell.abf"
    file.write_bytes(b"ABF2")

    def read(units, command_unit="pA", **options):
        abf = SimpleNamespace(adcUnits=units, dacUnits=[command_unit] * 4, dataRate=2000)
        abf.sweepList, abf.channelList, abf.sweepPointCount = [0, 1], range(len(units)), 100
        abf.sweepC = np.full(100, 7.0)
        abf.setSweep = lambda sweep, channel: setattr(abf, "sweepY", np.full(100, channel))
        monkeypatch.setattr(pyabf, "ABF", lambda *args, **kwargs: abf)
        recording = read_recording(file, Options(**options))
        return recording.voltage_mv[0, 0], recording.current_pa[0, 0]

    return read


def test_a_recorded_current_is_preferred_to_the_command(channels):
    assert channels(["mV"]) == (0, 7)
    assert channels(["mV", "nA"]) == (0, 1000)
    assert channels(["pA", "V"]) == (1000, 0)
    assert channels(["mV", "pA", "mV", "pA"], channel=2) == (2, 3)


def test_several_cells_and_voltage_clamp_are_refused(channels):
    with pytest.raises(InputError, match="several voltages.*--channel"):
        channels(["mV", "pA", "mV", "pA"])
    with pytest.raises(InputError, match="looks like voltage clamp"):
        channels(["pA", "mV"], command_unit="mV")


@pytest.mark.parametrize(("unit", "cause"), [("pA", "no voltage"), ("mV", "current")])
def test_a_file_with_one_signal_and_no_command_is_refused(tmp_path, unit, cause):
    writeABF1(np.full((2, 4000), -65.0), str(tmp_path / "cell.abf"), 1000, unit)
    with pytest.raises(InputError, match=cause):
        read_recording(tmp_path / "cell.abf")


def test_a_damaged_file_is_named(tmp_path):
    (tmp_path / "cell.abf").write_bytes(b"ABF2" + bytes(40))
    with pytest.raises(InputError, match="cannot be read as ABF"):
        read_recording(tmp_path / "cell.abf")


def test_the_real_file_matches_pyabf(real_data):
    recording, abf = read_recording(real_data / RECORDING), pyabf.ABF(real_data / RECORDING)
    abf.setSweep(2)
    assert recording.voltage_mv.shape == (3, 100_000)
    np.testing.assert_allclose(recording.voltage_mv[2], abf.sweepY)
    np.testing.assert_allclose(recording.current_pa[2], abf.sweepC)


def test_a_missing_stimulus_file_is_named(real_data, tmp_path):
    with pytest.raises(InputError, match=STIMULUS):
        read_recording(shutil.copy(real_data / RECORDING, tmp_path))
