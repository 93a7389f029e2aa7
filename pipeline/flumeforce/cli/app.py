"""The program: it gathers the commands, and turns errors into messages and exit codes."""

import atexit
import gc
import os
import pkgutil
import sys
from importlib import import_module
from pathlib import Path

import typer

from flumeforce import __version__
from flumeforce.cli.usage import GroupedCommands
from flumeforce.errors import FlumeforceError

_NOT_COMMANDS = ("app", "terminal", "usage")  # every other module here has register(app)

app = typer.Typer(
    help="Wave-flume records to drag and inertia coefficients, figures and a report.",
    cls=GroupedCommands,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.callback(invoke_without_command=True)
def _options(version: bool = typer.Option(False, "--version", help="Print the version.")) -> None:
    if version:
        print(__version__)
        raise typer.Exit


def main() -> None:
    # Runs are the unit of parallel work, and one thread keeps sums the same for any --jobs.
    for library in ("OMP", "OPENBLAS", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    # Figures are only saved, in the house style, so matplotlib need not load the user's choices.
    os.environ |= {"MATPLOTLIBRC": os.devnull, "MPLBACKEND": "agg"}
    # Collecting among the libraries' own objects would add a tenth of a second to a command.
    gc.set_threshold(100_000, 2, 2)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # a console may lack the user's script
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        if module.name not in _NOT_COMMANDS:
            import_module(f"{__package__}.{module.name}").register(app)
    try:
        app(prog_name="flumeforce")
    except FlumeforceError as problem:
        print(problem, file=sys.stderr)
        sys.exit(2)
    except OSError as problem:
        print(f"{problem.filename or 'A file'}: {problem.strerror or problem}.", file=sys.stderr)
        sys.exit(2)
    except MemoryError:
        print("There is not enough memory for that. Check the sizes given.", file=sys.stderr)
        sys.exit(2)
    except Exception:
        sys.excepthook(*sys.exc_info())
        sys.exit(2)  # 1 would mean that only some runs failed
