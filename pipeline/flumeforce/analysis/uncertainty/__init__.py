"""Coefficients with their uncertainty: one table of sources against one of measurands."""
