"""Values from the literature, to show beside our own. No search or fit ever sees them."""

GAMMA = 0.3739607  # Ecker and others, arXiv:2602.10185
DELTA = 3.4454524  # Reiterer and Trubowitz, arXiv:1203.3766
RINGDOWN = complex(0.110455, -0.104896)  # Mω of Schwarzschild's lowest scalar mode
TAIL_EXPONENT = -2  # Price's law at null infinity
CHARGE_EXPONENT = 0.883  # ± 0.007: Gundlach and Martín-García, gr-qc/9606072
