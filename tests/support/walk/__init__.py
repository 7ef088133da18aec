"""A seeded random walk through the page, which checks after each step that all parts of it agree."""
