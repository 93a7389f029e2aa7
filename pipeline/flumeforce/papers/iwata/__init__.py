"""Iwata: a submerged sphere."""
