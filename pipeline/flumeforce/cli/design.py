"""`design`."""

from pathlib import Path
from typing import Annotated

import typer

from flumeforce.cli.pipeline import Out

# In a wheel, and in a checkout.
_EXAMPLES = (Path(__file__).parents[1] / "design/examples", Path(__file__).parents[3] / "examples")


def register(app: typer.Typer) -> None:
    examples = next(filter(Path.is_dir, _EXAMPLES), _EXAMPLES[0])
    app.command(epilog=f"\b\nExamples to start from: {examples}")(design)


def design(
    file: Annotated[Path, typer.Argument(help="A design file, in TOML.")], out: Out = Path()
) -> None:
    """Design wave loads on piles, trusses, pipes, submerged bodies and hulls, after Goda."""
    from flumeforce.cli.terminal import print_table
    from flumeforce.design.assessment import design_loads
    from flumeforce.design.output import write_assessment

    found, folder = design_loads(file), out / "reports" / "design" / file.stem
    if namesake := write_assessment(found, file, folder):
        warning = f"Warning: this replaces the loads of {namesake}. Rename a file to keep both."
        typer.echo(warning, err=True)
    print(found.title + (" (from simulated records)" if found.simulated else ""))
    print_table([[name, f"{value:.4g}", unit] for name, (value, unit) in found.results.items()])
    print(*found.notes, f"Table and figures: {folder}", sep="\n")
