"""Order quantities, reorder points and a shared service level, at least cost.

plan goes from a history of sales to an order list, solve plans warehouses whose demand is known, and locate
chooses sites. Each one's help names its arguments and columns.

A table is a pandas DataFrame, or a dict of columns. One number stands for a whole column, and NaN for no
value. What has labels is lined up by them.
"""

from ._catalogue import plan
from ._catalogue_plan import CataloguePlan
from ._core import __version__
from ._location import Assignment, Design, Evaluator, LocationProblem, locate
from ._results import Costs, Plan
from ._series import DemandEstimate, HistoryFit, Replay, estimate_demand, fit_history, replay
from ._solve import baseline, performance, sensitivities, simulate, solve
from ._warnings import RestockWarning

__all__ = [
    "Assignment",
    "CataloguePlan",
    "Costs",
    "DemandEstimate",
    "Design",
    "Evaluator",
    "HistoryFit",
    "LocationProblem",
    "Plan",
    "Replay",
    "RestockWarning",
    "baseline",
    "estimate_demand",
    "fit_history",
    "locate",
    "performance",
    "plan",
    "replay",
    "sensitivities",
    "simulate",
    "solve",
    "__version__",
]
