"""How the runner tells of its work."""


class Progress:
    """Told how the work goes. This one says nothing."""

    def update(self, activity: str, done: int, total: int) -> None: ...

    def say(self, message: str) -> None: ...
