"""From a wall and a set of assumptions to a frame."""
