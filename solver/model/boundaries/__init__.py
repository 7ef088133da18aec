"""What holds at r = b: a file for each kind."""
