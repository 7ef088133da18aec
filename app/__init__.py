"""The page and the command, installed as `collapse_lab.app`. public/ says what of it is public."""
