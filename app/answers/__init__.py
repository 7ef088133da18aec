"""Turns questions into packets. An answer depends on its question and on the code, and on no visitor."""
