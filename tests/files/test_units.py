import pytest

from hcnlfp.files.units import conversion, split_unit


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("Time (ms)", ("time", "ms")),
        ("TIME [MS]", ("time", "ms")),
        ("time_ms", ("time", "ms")),
        ("Vm / mV", ("vm", "mv")),
        ("current in pA", ("current", "pa")),
        ("100µm", ("100", "um")),
        ("100 um (µV)", ("100 um", "uv")),
        ("Voltage (counts)", ("voltage", "counts")),
        ("membrane_potential", ("membrane_potential", None)),
        ("V", ("v", None)),
    ],
)
def test_a_name_is_split_from_its_unit(name, parts):
    assert split_unit(name) == parts


def test_conversions_are_exact_powers_of_ten_between_like_units():
    assert conversion("volts", "mV") == 1000
    assert conversion("µs", "ms") == 0.001
    assert conversion("nA", "pA") == 1000
    assert conversion("mV", "pA") is None
    assert conversion("counts", "mV") is None
