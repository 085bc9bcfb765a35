"""Microchannel heat sinks: the published fast models beside a 3D conjugate solution."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cases.case import Case as Case
    from cases.errors import CaseError as CaseError
    from cases.errors import ConvergenceError as ConvergenceError
    from cases.errors import MicrosinkError as MicrosinkError
    from cases.errors import NotApplicableError as NotApplicableError
    from cases.errors import OutputError as OutputError
    from microsink.comparison import Comparison as Comparison
    from microsink.comparison import compare as compare
    from microsink.models import Solution as Solution
    from microsink.models import solve as solve

# Each name is imported on first use, so that `microsink --help` loads no numerical library.
_HOMES = {
    "Case": "cases.case",
    "CaseError": "cases.errors",
    "Comparison": "microsink.comparison",
    "ConvergenceError": "cases.errors",
    "MicrosinkError": "cases.errors",
    "NotApplicableError": "cases.errors",
    "OutputError": "cases.errors",
    "Solution": "microsink.models",
    "compare": "microsink.comparison",
    "duct_flow": "reduced.duct",
    "limits": "microsink.model_limits",
    "load": "cases.reader",
    "open": "microsink.saved_run",
    "optimize": "microsink.optimization",
    "solve": "microsink.models",
    "sweep": "microsink.sweeps",
}
__all__ = [name for name in _HOMES if name != "open"]  # a star import must not hide the builtin


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'microsink' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return list(_HOMES)
