"""`microsink export`: the unit cell as an OpenFOAM case."""

from pathlib import Path
from typing import Annotated

from typer import Option

from microsink.cli.options import CaseArgument, Grid, Json, Settings, load_case
from microsink.cli.terminal import out, print_json, status

Directory = Annotated[
    Path, Option("--openfoam", metavar="DIR", help="The folder for the OpenFOAM case.")
]


def command(
    source: CaseArgument,
    directory: Directory,
    grid: Grid = "medium",
    settings: Settings = None,
    as_json: Json = False,
) -> None:
    """Write a runnable OpenFOAM case of the unit cell, to check the 3D model against."""
    from cases.result import FORMAT
    from microsink.openfoam.writer import write_case

    case = load_case(source, settings)
    with status() as show:
        show("Writing the OpenFOAM case")
        export = write_case(case, directory, grid)
    if as_json:
        print_json({"format": FORMAT, "directory": str(directory), **export._asdict()})
        return
    out.print(
        f"Wrote half a unit cell: {export.cells:,} cells, inlet at {export.velocity:.4g} m/s."
    )
    for note in export.notes:
        out.print(note)
    out.print(f"To solve it with OpenFOAM v1912: sh {directory / 'Allrun'}", soft_wrap=True)
    out.print(f"To read its results: {directory / 'README.txt'}", soft_wrap=True)
