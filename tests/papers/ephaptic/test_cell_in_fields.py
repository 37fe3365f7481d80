"""The branched cell in a field: null cases, and time stepping against the frequency domain."""

from dataclasses import replace

import numpy as np
import pytest

from hcnlfp.cells.load import load_morphology
from hcnlfp.cells.morphology import Morphology, Section
from hcnlfp.engines.compute import Compute
from hcnlfp.engines.run import Field, Run, Voltage
from hcnlfp.engines.waveforms import Sine
from hcnlfp.errors import InputError
from hcnlfp.fields.imposed import Laminar
from hcnlfp.papers.ephaptic import claims, recordings, rhythms, spike_timing
from hcnlfp.papers.ephaptic.passive import Membrane, periodic, stationary
from hcnlfp.papers.ephaptic.sections import PUBLISHED_UM, ROLES, Pyramid, choose_sections


def branch(name, kind, start, end, diameter_um, parent, parent_x=1.0):
    points_um = np.array([[*start, 0.0, diameter_um], [*end, 0.0, diameter_um]])
    return Section(name, kind, points_um, parent, parent_x)


SMALL = Morphology(
    "small",
    (
        branch("soma", "soma", (0, -10), (0, 10), 20, -1),
        branch("stem", "apical", (0, 10), (0, 150), 3, 0),
        branch("middle", "apical", (0, 150), (0, 300), 2, 1),
        branch("top", "apical", (0, 300), (40, 480), 1, 2),
        branch("oblique", "apical", (0, 150), (150, 230), 0.7, 1),
        branch("skirt", "basal", (0, -10), (-90, -150), 1, 0, 0.0),
    ),
    trunk=(1, 2, 3),
)
PYRAMID = Pyramid(SMALL, Membrane())
WAVE_MV = np.sin(2 * np.pi * PYRAMID.height_um / 600)


def test_sections_are_chosen_by_the_stated_rule():
    chosen = [SMALL.sections[number].name for number in choose_sections(SMALL).values()]
    assert chosen == ["skirt", "soma", "stem", "middle", "top"]
    with pytest.raises(InputError, match="no basal dendrite"):
        choose_sections(replace(SMALL, sections=SMALL.sections[:-1]))


@pytest.mark.parametrize("engine", ["neuron", "ensemble"])
def test_a_uniform_potential_polarises_nothing(engine):
    theta = recordings.theta(8)
    uniform = np.tile(20 * theta.laminar.potential_mv[-1, :200], (8, 1))
    field = replace(theta, laminar=replace(theta.laminar, potential_mv=uniform))
    (found,) = rhythms.impose(PYRAMID, [field], 0.1, Compute(engine, jobs=1))
    assert max(map(found.peak_mv, ROLES)) < 1e-4


def test_the_stationary_solution_is_the_frequency_domains_at_zero(compute):
    profiles_mv = np.array([WAVE_MV, 1e-3 * PYRAMID.height_um])
    exact = periodic(PYRAMID.cell, profiles_mv, [0.0])[0]
    assert stationary(PYRAMID.cell, profiles_mv, compute) == pytest.approx(exact, abs=1e-5)


@pytest.mark.parametrize("engine", ["neuron", "ensemble"])
@pytest.mark.parametrize("frequency_hz", [10, 200])
def test_time_stepping_converges_on_the_frequency_domain(engine, frequency_hz):
    phasor = periodic(PYRAMID.cell, WAVE_MV[None], [frequency_hz])[0, 0]
    field, probes = Field(WAVE_MV[None], Sine(1, frequency_hz)), {"v": Voltage(range(len(WAVE_MV)))}
    errors = []
    for dt_ms in np.array([4.0, 2.0]) / frequency_hz:
        run = Run(PYRAMID.cell, 120, [field], probes, dt_ms, 10 * dt_ms)
        result = Compute(engine, jobs=1).run(run)
        late = result.time_ms > 60
        exact = np.outer(phasor, np.exp(2e-3j * np.pi * frequency_hz * result.time_ms[late])).imag
        errors.append(np.abs(result.traces["v"][:, late] - exact).max() / np.abs(phasor).max())
    assert errors[1] < 0.01
    assert errors[0] / errors[1] == pytest.approx(2, rel=0.1)


def test_a_recording_and_its_polarisation_share_one_clock(compute):
    theta = recordings.theta(8)
    (found,) = rhythms.impose(PYRAMID, [theta], 0.1, compute, sweep=True)
    turns = np.exp(2e-3j * np.pi * 8 * theta.laminar.time_ms[:-1])
    outside = 2 * theta.laminar.at(PYRAMID.height_um)[:, :-1] @ turns.conj() / len(turns)
    real, imaginary = periodic(PYRAMID.cell, np.array([outside.real, outside.imag]), [8])[0]
    phasor = real + 1j * imaginary
    distal, soma = phasor[[PYRAMID.middle("distal"), PYRAMID.middle("soma")]]
    assert found.middle_mv("distal")[100:-1] == pytest.approx(
        (distal * turns).real[100:], abs=0.004
    )
    assert found.lag_deg("distal", 8) == pytest.approx(
        np.angle(soma / distal, deg=True) % 360, abs=1
    )


def test_a_sink_depolarises_the_dendrite_inside_it(compute):
    (found,) = rhythms.impose(PYRAMID, [recordings.sharp_wave(None, 300)], 0.5, compute)
    assert (
        found.middle_mv("medial")[found.trough] > 0.1 > -0.1 > found.middle_mv("soma")[found.trough]
    )


def test_a_cell_that_cannot_time_a_spike_gives_no_verdict():
    ramps = spike_timing.examples().assign(field="trough", simulated_deg=np.nan)
    arithmetic, spiking = claims.spike_timing(spike_timing.examples(), ramps)
    assert (arithmetic.verdict, spiking.verdict) == ("reproduced", "not run")


def test_filtering_keeps_the_slow_signal_and_removes_what_would_alias():
    time_ms = np.arange(8000) / 20
    slow, fast = (np.sin(2e-3 * np.pi * hz * time_ms) for hz in (20, 1980))
    found = recordings.resampled(Laminar(np.zeros(1), (slow + fast)[None], 0.05), 300)
    assert found.potential_mv[0, 20:-20] == pytest.approx(slow[::10][20:-20], abs=0.01)


def test_table_1_identifies_four_sections_of_d151_and_none_fits_the_fifth(real_data):
    pyramid = Pyramid(load_morphology("d151", real_data), Membrane())
    error = (pyramid.table_1() / PUBLISHED_UM - 1).abs().max(axis=1)
    assert error.drop("medial").max() < 0.003
    misfits = []
    for number in range(len(pyramid.morphology.sections)):
        pyramid.chosen["medial"] = number
        misfits.append((pyramid.table_1() / PUBLISHED_UM - 1).loc["medial"].abs().max())
    assert min(misfits) == error["medial"] > 0.01


def test_the_recorded_sharp_wave_is_deepest_in_stratum_radiatum(real_data):
    laminar = recordings.sharp_wave(real_data / "sig.dat", 30).laminar
    profile_mv = laminar.potential_mv[:, round(399.5 / recordings.SAMPLE_MS)]
    assert laminar.height_um[profile_mv.argmin()] == pytest.approx(250, abs=1)
    assert profile_mv[[1, 7, -1]] == pytest.approx([-0.098, -0.955, -0.419], abs=0.02)
