"""How a kind of test says in which ways its flow may be wrong."""

from collections.abc import Callable, Iterator
from typing import Protocol

from flumeforce.arrays import Array
from flumeforce.fitting.uncertainty import Uncertainty
from flumeforce.kinematics.flow import Flow

Coefficients = Callable[[Flow, Flow], Array]
"""What some coefficients would be, had the second flow been there and not the first."""


class FlowErrors(Protocol):
    """The ways in which the flow at the body may differ from the one that was worked out."""

    def sources(
        self, values: Array, under: Coefficients, unexplained: float = 0.0
    ) -> Iterator[tuple[str, list[Uncertainty]]]:
        """By source, the uncertainty of each of the coefficients `values`.

        `unexplained` is the share of the load's variance that their fit leaves.
        """

    def depth(self, values: Array, under: Coefficients) -> list[Uncertainty]:
        """For coefficients that are not fitted; a fit is repeated in the altered depth itself."""
