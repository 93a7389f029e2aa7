"""The papers' figures, drawn afresh. Each subpackage has page.py, with TITLE and draw(paper)."""
