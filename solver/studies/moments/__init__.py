"""Studies that use moments of time: one slice in numbers, many for a film, and the check of another code."""
