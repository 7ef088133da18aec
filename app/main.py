"""`panel serve app` runs this once for each visitor."""

from collapse_lab import Lab

Lab(whole_page=True).servable(title="Collapse Lab", location=False)
