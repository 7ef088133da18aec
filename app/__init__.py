"""The Collapse Lab page and command line. Nothing in this package is a public Python interface."""
