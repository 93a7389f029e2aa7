"""Logger-like records from a recipe. They test the reduction, and say nothing about water."""
