"""Each rule must be able to fail."""

from dataclasses import replace

import numpy as np
import pytest

from hcnlfp.cells.load import load_morphology
from hcnlfp.engines.compute import Compute
from hcnlfp.papers.impedance import circuits, claims, plasticity, sensitivity, tree
from hcnlfp.papers.impedance.model import RCh
from hcnlfp.papers.impedance.parameters import Parameters
from hcnlfp.papers.impedance.protocols import Measurement, Protocol
from hcnlfp.papers.impedance.sensitivity import trend

PAPER = Parameters()


def failing(found):
    return {claim.id[-2:] for claim in found if claim.verdict == "not reproduced"}


@pytest.fixture
def by_theory(monkeypatch):
    """The rules are under test here, so the linear theory stands in for the simulations."""

    def measure(compute, models, protocol):
        profiles = [model.theory() for model in models]
        return [Measurement(profile, profile.amplitude_mohm[0]) for profile in profiles]

    for module in (circuits, plasticity, sensitivity):
        monkeypatch.setattr(module, "measure", measure)
    monkeypatch.setattr(sensitivity, "_THEORY_POINTS", 8)


@pytest.mark.parametrize(
    ("values", "shape"),
    [
        ([5, 5.1, 4.9], "no change"),
        ([1, 2, 1.95, 3], "increase"),
        ([3, 2, 2, 1], "decrease"),
        ([1, 3, 2], "bell-shaped"),
        ([5, 3, 90], "U-shaped"),
        ([1, 3, 1, 3], "non-monotonic"),
        (np.linspace(1, 1.2, 50), "increase"),
        ([0, 0.005, 0, 1], "increase"),
    ],
)
def test_shapes_are_named(values, shape):
    assert trend(values, floor=0.01) == shape


def test_a_small_inductor_fails_figure_1():
    assert failing(claims.figure_1(circuits.rcl_profiles([2, 5]))) == set()
    assert failing(claims.figure_1(circuits.rcl_profiles([0.1, 5]))) == {"01", "02"}


def test_figure_2_fails_without_a_gate_or_out_of_order(by_theory):
    parts = circuits.dissect(None, RCh(200), None)
    graded = circuits.by_conductance(None, RCh(), None, [100, 500])
    assert failing(claims.figure_2(PAPER, parts, graded)) == set()
    instant = circuits.dissect(None, RCh(200, tau_factor=0.01), None)
    swapped = dict(zip(graded, reversed(graded.values()), strict=True))
    assert failing(claims.figure_2(PAPER, instant, swapped)) == {"03", "04", "05", "06"}


def test_figure_2g_is_calibrated_at_best():
    def verdict(*leads_deg):
        sines = {k: circuits.SineResponse([], [], [], lead) for k, lead in enumerate(leads_deg)}
        return claims.figure_2g(PAPER, sines, 990)[0].verdict

    assert verdict(30, 4, -40) == "calibrated"
    assert verdict(30, 6, -40) == verdict(-30, 0, -40) == "not reproduced"


def test_figure_3_fails_on_inverted_curves_and_table_1_on_the_input_resistance(by_theory):
    sweeps = sensitivity.sweep_all(None, RCh(), None, "quick")
    assert failing(claims.figure_3(PAPER, sweeps)) == set()
    entries = sensitivity.table_1(sweeps)
    differing = entries[~entries.agree]
    assert list(differing.parameter) == ["v_hold_mv", "v_half_mv"]
    assert set(differing.measure) == {"r_in_mohm"}
    inverted = {
        name: replace(sweep, simulated=sweep.simulated.eval("phi_l_rad_hz = 20 - phi_l_rad_hz"))
        for name, sweep in sweeps.items()
    }
    assert failing(claims.figure_3(PAPER, inverted)) == {"08", "09", "10", "11", "12", "13"}


@pytest.mark.parametrize(("gh_us_cm2", "verdict"), [(100, "calibrated"), (115, "not reproduced")])
def test_the_archived_values_need_the_archived_conductance(gh_us_cm2, verdict):
    model = RCh(gh_us_cm2)
    with Compute(jobs=1) as compute:
        protocol = Protocol(dt_ms=0.2)
        response = protocol.read(compute.sweep([protocol.run(model.cell())])[0])
    assert claims.archive(PAPER, model, response)[0].verdict == verdict
    (withheld,) = claims.archive(Parameters(gh_us_cm2=115), model, response)
    assert withheld.verdict == "not run" and "gh_us_cm2" in withheld.note


def test_figure_8_fails_on_another_membrane(by_theory):
    def judged(model):
        changes = plasticity.change_each(None, model, None)
        return failing(claims.figure_8(PAPER, changes) + claims.fingerprint(PAPER, changes))

    assert not judged(RCh(plasticity.baseline_conductance())) & {"16", "17"}
    assert "21" not in judged(RCh(200))
    assert judged(RCh(2000, v_half_mv=-50)) == {"16", "17", "21"}


def test_the_dendritic_claims_fail_when_the_blocker_is_swapped():
    intact, blocked = (tree.trunk_map(load_morphology("builtin"), hcn) for hcn in (True, False))
    assert failing([claims.figure_4(intact), claims.figure_5(blocked)]) == set()
    assert failing([claims.figure_4(blocked), claims.figure_5(intact)]) == {"18", "19"}


def test_time_constants_must_agree_within_a_quarter():
    def verdict(*taus_ms):
        fits = ({0: tree.Fit([], [], [], tau_ms, 100)} for tau_ms in taus_ms)
        return claims.figure_6(tree.PassiveFits(*fits)).verdict

    assert (verdict(80, 99), verdict(80, 101)) == ("reproduced", "not reproduced")
