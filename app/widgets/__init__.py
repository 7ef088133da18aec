"""The page's controls as data, and what the buttons beside the tabs do."""
