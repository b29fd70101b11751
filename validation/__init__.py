"""The published tables, one folder per paper. Installed as ``cwmodels._published``."""
