"""The markup and the browser code, which the live lab and a site are both made of."""
