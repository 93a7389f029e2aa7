"""The papers that can be regenerated, by first author."""

import pkgutil
from pathlib import Path

AUTHORS = tuple(m.name for m in pkgutil.iter_modules([str(Path(__file__).parent)]) if m.ispkg)
