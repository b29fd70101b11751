"""Computed against published against measured."""
