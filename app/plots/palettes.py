"""The colour bars."""

from bokeh import palettes

NIGHT = "#1b2350"
# Those of the disc start above black, which is kept for the hole.
PALETTES = {
    "metric": list(palettes.Viridis256[:232:2]),
    "field": list(palettes.interp_palette(palettes.RdBu11[1:-1], 127)),
    "glow": list(palettes.interp_palette((NIGHT, *palettes.Inferno11[3:]), 128)),
    # These two stay dark enough for white lines and words.
    "dusk": list(palettes.interp_palette(("#2fa4e0", "#1f5fb0", NIGHT, "#96304f", "#ee7a2a"), 127)),
    "ember": list(palettes.interp_palette((NIGHT, *palettes.Inferno11[2:8]), 128)),
    "signed": list(palettes.interp_palette(("#c9f1ff", "#2f8fe0", NIGHT, "#e0662f", "#ffeeb0"), 127)),
}
