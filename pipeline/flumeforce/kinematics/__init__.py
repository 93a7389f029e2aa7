"""Wave theories: a height, a period and a depth in; elevation, velocity and acceleration out."""
