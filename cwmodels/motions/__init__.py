"""Ground-motion records, spectra and scaling."""
