"""Every kind of test, by its name in campaign.toml."""

from flumeforce.analysis.kinds.current import Current
from flumeforce.analysis.kinds.irregular import Irregular
from flumeforce.analysis.kinds.oscillation import Oscillation
from flumeforce.analysis.kinds.regular import Regular

KINDS = {kind.name: kind for kind in (Regular(), Irregular(), Current(), Oscillation())}
