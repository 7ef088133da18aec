"""Compiled code. Everything here is serial and releases the GIL; none of it is public."""
