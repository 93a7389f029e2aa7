"""Caching, workers and progress: which stages are stale for which runs, and who does them."""
