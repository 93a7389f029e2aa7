"""From a design file to loads on a structure, after Goda."""
