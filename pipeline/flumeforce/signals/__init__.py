"""Evenly sampled series: filters, zero levels, waves, harmonics, reflection and spectra."""
