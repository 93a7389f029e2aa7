"""What a reduction shows in the terminal."""

import sys
from typing import Self

from flumeforce.stages.runner import Outcome, Progress


class TerminalProgress(Progress):
    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None: ...

    def say(self, message: str) -> None:
        print(message, file=sys.stderr)


def print_outcome(outcome: Outcome, until: str) -> None:
    for result in outcome.failed:
        print(f'run "{result.run.name}" failed: {result.error}', file=sys.stderr)
    print(outcome.table)
