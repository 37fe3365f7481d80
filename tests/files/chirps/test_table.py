import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hcnlfp.errors import InputError
from hcnlfp.files.chirps.read import read_recording
from hcnlfp.files.chirps.recording import Options

TIME_MS = np.arange(200) * 10.0
CURRENT_PA = 50 * np.sin(TIME_MS**2 / 1e5)
VOLTAGE_MV = -65 + CURRENT_PA / 20
COLUMNS = np.column_stack([TIME_MS, VOLTAGE_MV, CURRENT_PA])


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    file = tmp_path_factory.mktemp("chirps") / "cell.csv"

    def read_saved(values, header="", **options):
        np.savetxt(file, values, delimiter=",", header=header, comments="")
        return read_recording(file, Options(**options))

    return read_saved


def assert_is_the_chirp(recording):
    assert recording.sample_ms == pytest.approx(10)
    np.testing.assert_allclose(recording.voltage_mv, [VOLTAGE_MV])
    np.testing.assert_allclose(recording.current_pa, [CURRENT_PA])


@settings(derandomize=True, database=None, deadline=None, max_examples=80)
@given(
    time=st.sampled_from([("s", 1e3), ("ms", 1), ("us", 1e-3)]),
    voltage=st.sampled_from([("V", 1e3), ("mV", 1), ("uV", 1e-3)]),
    current=st.sampled_from([("A", 1e12), ("nA", 1e3), ("pA", 1)]),
    names=st.sampled_from([("Time", "Voltage", "Current"), ("t", "Vm", "I")]),
    form=st.sampled_from(["{} ({})", "{}_{}", "{} [{}]", "{}"]),
    case=st.sampled_from([str, str.upper, str.lower]),
    order=st.permutations(range(3)),
)
def test_units_and_order_do_not_matter(read, time, voltage, current, names, form, case, order):
    units, sizes = zip(time, voltage, current, strict=True)
    header = ",".join(case(form.format(names[at], units[at])) for at in order)
    recording = read((COLUMNS / sizes)[:, order], header)
    assert_is_the_chirp(recording)
    inferred = [note.split("inferred ")[1].split()[0] for note in recording.notes]
    assert inferred == (list(units) if form == "{}" else [])


@pytest.mark.parametrize(("order", "words"), [([0, 1, 2], "voltage, c"), ([0, 2, 1], "current, v")])
def test_the_order_of_unnamed_columns_is_inferred_and_stated(read, order, words):
    recording = read(COLUMNS[:, order])
    assert_is_the_chirp(recording)
    assert words in recording.notes[0]


def test_flags_override_the_file(read):
    columns = np.column_stack([COLUMNS[:, ::-1], VOLTAGE_MV + 3])
    options = {"columns": ("3", "Soma", "stim (nA)"), "current_unit": "pA", "time_unit": "ms"}
    assert_is_the_chirp(read(columns, "stim (nA),soma (mV),clock,dendrite (mV)", **options))


def test_sweeps_follow_one_another_and_can_be_chosen(read):
    stacked = np.vstack([COLUMNS + [0, shift, 0] for shift in (2, 0, 1)])
    assert read(stacked).voltage_mv[:, 0].tolist() == [-63, -65, -64]
    assert_is_the_chirp(read(stacked, sweeps=(1,)))
    with pytest.raises(InputError, match="no sweep 3; it has 0, 1, 2"):
        read(stacked, sweeps=(3,))
    with pytest.raises(InputError, match="differ in length"):
        read(stacked[:-5])


@pytest.mark.parametrize(
    ("columns", "header", "cause"),
    [
        (COLUMNS[:, :2], "time,voltage", "no current column"),
        (COLUMNS[:, [0, 1, 1, 2]], "t,a (mV),b (mV),I", "more than one voltage column"),
        (COLUMNS + [0, 65, 0], "t,V,I", "does not settle it. Give --voltage-unit"),
        (COLUMNS, "t,V (counts),I", "'counts', which is not a unit of voltage"),
        (COLUMNS, "time (s),V,I", "at most 1,000 s"),
        (np.delete(COLUMNS, 50, axis=0), "t,V,I", "line 52: time goes from 490 to 510"),
    ],
)
def test_what_cannot_be_settled_is_refused(read, columns, header, cause):
    with pytest.raises(InputError, match=cause):
        read(columns, header)
