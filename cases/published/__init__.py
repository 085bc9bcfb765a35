"""The values that `microsink validate` compares with, each file with its source and tolerances."""

import tomllib
from importlib.resources import files
from typing import Any

Published = dict[str, Any]


def read_published(study: str) -> Published:
    return tomllib.loads(files(__name__).joinpath(f"{study}.toml").read_text(encoding="utf-8"))
