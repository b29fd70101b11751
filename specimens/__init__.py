"""Bundled wall files. Installed as ``cwmodels._specimens``."""
