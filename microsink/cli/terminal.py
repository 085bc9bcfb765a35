"""Results go to standard output; progress and notes go to standard error."""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from rich.console import Console
from rich.text import Text

INTERRUPTED = 130  # the exit status after Ctrl-C

# Users' names are text, never markup.
out = Console(markup=False, highlight=False, emoji=False)
err = Console(markup=False, highlight=False, emoji=False, stderr=True, soft_wrap=True)


def print_json(document: Mapping[str, Any]) -> None:
    print(json.dumps(document, indent=1, allow_nan=False))


@contextmanager
def status() -> Iterator[Callable[[str], None]]:
    """A spinner, shown on a terminal only, and the function that sets its text."""
    with err.status("") as spinner:
        yield lambda step: spinner.update(Text(step))
