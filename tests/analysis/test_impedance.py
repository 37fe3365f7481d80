import numpy as np
import pytest
from scipy.integrate import quad
from scipy.signal import lsim

from hcnlfp.analysis.circuit import Circuit, fit_circuit
from hcnlfp.analysis.impedance import Profile, chirp_profile, crossover_hz, resonance
from hcnlfp.errors import InputError

R, C, R_L, TAU = 70.0, 300e-6, 30.0, 0.035  # MΩ, µF, MΩ, s
CIRCUIT = Circuit(R, 1e6 * C, R_L, 1000 * TAU)
COARSE_HZ = np.arange(0, 25.01, 0.25)


def test_measures_on_a_coarse_grid_match_the_closed_forms():
    g, g_l = 1 / R, 1 / R_L
    peak_hz = np.sqrt(TAU * np.sqrt(g_l * (g_l + 2 * g + 2 * C / TAU)) / C - 1) / (2 * np.pi * TAU)
    zero_hz = np.sqrt(TAU / (R_L * C) - 1) / (2 * np.pi * TAU)

    def z_mohm(f_hz):
        return 1 / (g + 2j * np.pi * f_hz * C + g_l / (1 + 2j * np.pi * f_hz * TAU))

    profile = CIRCUIT.profile(COARSE_HZ)
    found = resonance(profile)
    assert found.f_r_hz == pytest.approx(peak_hz, abs=0.005)
    assert found.z_max_mohm == pytest.approx(abs(z_mohm(peak_hz)), rel=1e-5)
    assert found.q == pytest.approx(abs(z_mohm(peak_hz) / z_mohm(0.5)), rel=1e-5)
    area = quad(lambda f_hz: np.angle(z_mohm(f_hz)), 0, zero_hz)[0]
    assert found.phi_l_rad_hz == pytest.approx(area, rel=0.005)
    assert crossover_hz(profile) == pytest.approx(zero_hz, abs=0.005)


def test_a_low_pass_filter_has_no_resonance_even_if_its_lag_passes_half_a_cycle():
    lagging = Profile(COARSE_HZ, 100 / (1 + 0.2j * COARSE_HZ) ** 4)
    found = resonance(lagging)
    assert (found.f_r_hz, found.q, found.phi_l_rad_hz) == (0.5, 1, 0)
    assert crossover_hz(lagging) is None


@pytest.fixture(scope="module")
def chirp():
    time_s = np.arange(0, 11, 0.001)
    current_pa = 50 * np.sin(np.pi * 2.5 * time_s**2) * (time_s < 10)
    system = ([TAU, 1], [C * TAU, C + TAU / R, 1 / R + 1 / R_L])
    return current_pa, lsim(system, current_pa, time_s)[1] / 1000


def worst_error(profile):
    band = (profile.frequency_hz > 4) & (profile.frequency_hz < 20)
    return np.abs(profile.z_mohm / CIRCUIT.profile(profile.frequency_hz).z_mohm - 1)[band].max()


def test_a_chirp_recovers_the_impedance_whatever_the_holding_values(chirp):
    current_pa, response_mv = chirp
    assert worst_error(chirp_profile(current_pa - 140, response_mv - 65, 1.0)) < 0.002


def test_smoothing_removes_the_ripple_of_a_second_harmonic(chirp):
    current_pa, response_mv = chirp
    bent_mv = response_mv + 0.05 * response_mv**2
    assert worst_error(chirp_profile(current_pa, bent_mv, 1.0)) > 0.02
    assert worst_error(chirp_profile(current_pa, bent_mv, 1.0, smoothing_hz=0.5)) < 0.007


def test_a_constant_current_is_refused():
    with pytest.raises(InputError, match="constant"):
        chirp_profile(np.ones(100), np.arange(100.0), 1.0)


@pytest.mark.parametrize("truth", [Circuit(70, 300, 30, 35, 12), Circuit(900, 40, 2000, 250, -20)])
def test_the_fit_recovers_every_element(truth):
    frequency_hz = np.geomspace(0.5, 25, 50)
    fitted = fit_circuit(truth.profile(frequency_hz), np.ones(50))
    assert vars(fitted) == pytest.approx(vars(truth), rel=1e-3)
