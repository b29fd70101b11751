"""`python -m cwmodels`."""

from cwmodels.cli import main

main()
