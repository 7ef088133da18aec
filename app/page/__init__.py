"""The markup and the browser code, which the live lab and an exported page are both made of."""
