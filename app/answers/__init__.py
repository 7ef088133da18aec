"""A question in, packets out. An answer depends on its question and on the code, and on no visitor."""
