"""How the chapter's quantities are named on axes and in plain text."""

FREQUENCY = "Frequency (Hz)"
AMPLITUDE = "Amplitude $|Z|$ (MΩ)"
PHASE = r"Phase $\phi$ (rad)"
DISTANCE = "Distance from soma (µm)"

AXIS = {
    "r_in_mohm": r"$R_\mathrm{in}$ (MΩ)",
    "z_max_mohm": r"$|Z|_\mathrm{max}$ (MΩ)",
    "f_r_hz": "$f_R$ (Hz)",
    "q": "$Q$",
    "phi_l_rad_hz": r"$\Phi_L$ (rad·Hz)",
    "gh_us_cm2": r"$\bar g_h$ (µS/cm²)",
    "v_hold_mv": "$V_m$ (mV)",
    "v_half_mv": "$V_{1/2}$ (mV)",
    "tau_h_ms": r"$\tau_h$ (ms)",
    "rm_kohm_cm2": "$R_m$ (kΩ·cm²)",
    "cm_uf_cm2": "$C_m$ (µF/cm²)",
}
SYMBOL = {
    "r_in_mohm": "R_in",
    "z_max_mohm": "|Z|max",
    "f_r_hz": "f_R",
    "q": "Q",
    "phi_l_rad_hz": "Φ_L",
    "gh_us_cm2": "ḡ_h",
    "v_hold_mv": "V_m",
    "v_half_mv": "V½",
    "tau_h_ms": "τ_h",
    "rm_kohm_cm2": "R_m",
    "cm_uf_cm2": "C_m",
}
