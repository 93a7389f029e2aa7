"""Typed results to and from HDF5, CSV and result columns. Only this package knows their keys."""
