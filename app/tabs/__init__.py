"""One tab a file, and the visit that holds them."""
