"""How a result prints, in a terminal and in a notebook."""

from collections.abc import Iterable
from html import escape

from flumeforce.analysis.flags import Flag
from flumeforce.api.arguments import in_arguments


class Displayed:
    """A result that shows itself as a table of names and values, followed by its remarks."""

    remarks: tuple[str, ...]

    def _heading(self) -> str:
        raise NotImplementedError

    def _rows(self) -> dict[str, str]:
        raise NotImplementedError

    def __repr__(self) -> str:
        rows = self._rows()
        width = max(map(len, rows))
        lines = [f"  {name:{width}}  {value}" for name, value in rows.items()]
        return "\n".join([self._heading(), *lines, *self.remarks])

    def _repr_html_(self) -> str:
        rows = "".join(
            f'<tr><th style="text-align:left">{escape(name)}</th>'
            f'<td style="text-align:left">{escape(value)}</td></tr>'
            for name, value in self._rows().items()
        )
        remarks = "".join(f"<p>{escape(remark)}</p>" for remark in self.remarks)
        return f"<p><b>{escape(self._heading())}</b></p><table>{rows}</table>{remarks}"


def remarks_on(flags: Iterable[Flag], notes: Iterable[str]) -> tuple[str, ...]:
    explained = [f"{flag.name}: {flag.explanation}" for flag in flags]
    return tuple(map(in_arguments, [*explained, *notes]))
