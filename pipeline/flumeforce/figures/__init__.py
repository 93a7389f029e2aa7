"""Figures in one style, each saved as PNG and PDF with its numbers as CSV."""
