"""Linear diffraction theory. Complex results have the time factor exp(+iωt)."""
