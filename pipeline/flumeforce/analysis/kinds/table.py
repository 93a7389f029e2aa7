"""Every kind of test, by its name in campaign.toml."""

from flumeforce.analysis.kinds.current import Current
from flumeforce.analysis.kinds.kind import Kind
from flumeforce.analysis.kinds.oscillation import Oscillation
from flumeforce.analysis.kinds.waves import Irregular, Regular

_KINDS: tuple[Kind, ...] = (Regular(), Irregular(), Current(), Oscillation())
KINDS = {kind.name: kind for kind in _KINDS}
