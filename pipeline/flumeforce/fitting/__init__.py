"""Coefficients from a measured load and the terms of a body, with their uncertainty."""
