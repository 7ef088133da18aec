"""Through the event horizon to the singularity, in double-null coordinates."""
