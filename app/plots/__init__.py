"""One figure a file: its declaration, and a function from results to what it shows."""
