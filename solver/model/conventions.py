"""The three ways in which papers and codes normalise the field. The solver itself always works with ũ."""

import math

# ũ over the field of each convention: φ with G = 1 and the 4π kept, and φ with 8πG = 1.
FIELD_FACTORS = {"u_tilde": 1.0, "phi": math.sqrt(4 * math.pi), "phi_8pi": math.sqrt(0.5)}
FIELD_SYMBOLS = {"u_tilde": "ũ", "phi": "φ", "phi_8pi": "φ"}
FIELD_CONVENTIONS = {"u_tilde": "ũ = √(4π) φ", "phi": "φ with G = 1", "phi_8pi": "φ with 8πG = 1"}
