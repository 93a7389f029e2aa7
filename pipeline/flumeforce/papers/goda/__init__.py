"""Goda: wave forces in design. His charts rest on experiments; these rest on theory."""
