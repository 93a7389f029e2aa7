"""A run's dimensionless numbers, its classes, and diffraction theory beside it."""
