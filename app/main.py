"""`panel serve app` runs this once for each visitor."""

from collapse_lab.app.lab import bare_page

bare_page().servable(title="Collapse Lab", location=False)
