"""The only importer of OpenSeesPy: loading, commands and stepping."""
