"""Order quantities, reorder points and a shared service level, at least cost.

A table is a pandas DataFrame, or a dict of columns, with a row per warehouse and the fields of the
C++ library as its names. One number stands for a whole column, and NaN for no value.
"""

from ._core import (
    Assignment,
    Costs,
    DemandEstimate,
    Design,
    Evaluator,
    HistoryFit,
    LocationProblem,
    Plan,
    Replay,
    baseline,
    estimate_demand,
    fit_history,
    locate,
    replay,
    solve,
    __version__,
)

__all__ = [
    "Assignment",
    "Costs",
    "DemandEstimate",
    "Design",
    "Evaluator",
    "HistoryFit",
    "LocationProblem",
    "Plan",
    "Replay",
    "baseline",
    "estimate_demand",
    "fit_history",
    "locate",
    "replay",
    "solve",
    "__version__",
]
