"""The lab without Python: the same page, a catalogue, and answers that were computed before."""
