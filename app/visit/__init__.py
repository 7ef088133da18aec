"""One visitor: the settings, the answers that they ask for, and the ordered stream to the browser."""
