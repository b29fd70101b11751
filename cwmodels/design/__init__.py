"""Sizing and code checks."""
