"""Section analysis and the closed-form methods."""
