"""Sweeps over walls, assumptions and records, with workers and resuming."""
