"""The command line. A command imports what it computes with only when it runs."""

import os
import sys
from importlib import import_module
from importlib.util import find_spec

import typer

from cases.errors import MicrosinkError

# Each is a module here with a function `command`.
COMMANDS = ("run", "limits", "validate", "sweep", "optimize", "view", "export", "cases")

app = typer.Typer(
    help="Microchannel heat sinks: the published fast models beside a 3D conjugate solution.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.callback()(lambda: None)
for _name in COMMANDS:
    if find_spec(f"microsink.cli.{_name}"):
        app.command(_name)(import_module(f"microsink.cli.{_name}").command)


def main() -> None:
    # The dense matrices here are tiny: BLAS threads would only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        app()
    except MicrosinkError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(error.exit_status)
