"""The load on a body per unit coefficient, term by term."""
