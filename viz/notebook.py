"""Results as a notebook shows them."""

from viz.page import Notices, fragment
from viz.tables import Results, result_tables
from viz.verdicts import warnings

MOST_SOURCES = 30


def results_html(results: Results) -> str:
    return fragment(
        [*result_tables(results, MOST_SOURCES), Notices(warnings(results), "No warnings.")]
    )
