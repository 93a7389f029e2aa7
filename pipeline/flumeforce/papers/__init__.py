"""The papers' figures, drawn afresh. Each subpackage has TITLE and draw(paper)."""

import pkgutil

AUTHORS = tuple(module.name for module in pkgutil.iter_modules(__path__) if module.ispkg)
