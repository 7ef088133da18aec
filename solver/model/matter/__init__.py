"""The matter: its equations, and all that the rest of the solver asks of it.

Code outside this folder never asks which kind of matter it has. It asks the matter what to do.
"""
