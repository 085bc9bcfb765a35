"""Running `viz.scene` in its own process, and saying what to install when it fails."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from cases.errors import OutputError
from cases.field import Field
from viz.archive import write_field

# -P: a folder of the user's named `cases` or `viz` must not hide ours.
SCENE = [sys.executable, "-P", "-m", "viz.scene"]
PATIENCE = 120  # seconds; a broken graphics driver may hang
OPENGL_ADVICE = (
    "It needs OpenGL; if that is missing, install Mesa: `apt install libosmesa6`, "
    "`dnf install mesa-libOSMesa` or `conda install -c conda-forge mesalib`"
)


@contextmanager
def rendering(field: Field) -> Iterator[Callable[[], bytes]]:
    """Start drawing the 3D view, and yield the function that waits for it and gives its PNG."""
    with _scene(field, "view.png") as (process, folder):

        def picture() -> bytes:
            _wait(process, folder, PATIENCE)
            return (folder / "view.png").read_bytes()

        yield picture


def open_window(field: Field) -> None:
    """Show the 3D view until the user closes it."""
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        raise OutputError("there is no display to open a window on; use --screenshot FILE")
    with _scene(field) as (process, folder):
        _wait(process, folder, None)


@contextmanager
def _scene(field: Field, *picture: str) -> Iterator[tuple[subprocess.Popen[bytes], Path]]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        write_field(replace(field, snapshots=()), folder / "field.npz")
        command = [*SCENE, *(str(folder / file) for file in ("field.npz", *picture))]
        with (
            (folder / "log").open("wb") as log,
            subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log) as process,
        ):
            try:
                yield process, folder
            finally:
                process.kill()


def _wait(process: subprocess.Popen[bytes], folder: Path, patience: float | None) -> None:
    try:
        if process.wait(patience) == 0:
            return
    except subprocess.TimeoutExpired:
        raise OutputError(f"the 3D view was not drawn within {patience} s") from None
    log = (folder / "log").read_text(encoding="utf-8", errors="replace").strip()
    cause = f" ({log.splitlines()[-1]})" if "Traceback" in log else ""
    raise OutputError(f"the 3D view could not be drawn{cause}. {OPENGL_ADVICE}")
