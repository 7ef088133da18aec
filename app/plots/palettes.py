"""The colour bars."""

from bokeh import palettes

NIGHT = "#1b2350"
# Those of the disc start above black, which is kept for the hole.
PALETTES = {
    "metric": list(palettes.Viridis256[:232:2]),
    "field": list(palettes.interp_palette(palettes.RdBu11[1:-1], 127)),
    "glow": list(palettes.interp_palette((NIGHT, *palettes.Inferno11[3:]), 128)),
    "signed": list(palettes.interp_palette(("#c9f1ff", "#2f8fe0", NIGHT, "#e0662f", "#ffeeb0"), 127)),
}
