"""The lab's figures. Each file declares one, and has a function that draws a result in it."""
