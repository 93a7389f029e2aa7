"""Morison's equation by least squares, with its uncertainty and what the residual says."""
