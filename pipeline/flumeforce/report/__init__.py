"""HTML pages that open from disk, with no network."""
