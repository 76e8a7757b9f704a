"""What the solvers give. These are plain data, so they pickle and copy."""

from dataclasses import dataclass
from typing import Any, Optional

import numpy as np

from ._cells import Floats, unpack
from ._table import Rows

LIMITS = ("none", "min_order", "max_order", "max_stock")  # In the order of restock::Limit.


@dataclass(frozen=True)
class Costs:
    """Costs per unit of time: of ordering, of holding half an order (cycle) and the safety stock, of
    running short (penalty), and their total."""

    ordering: float
    cycle: float
    safety: float
    penalty: float
    total: float


@dataclass(frozen=True, eq=False)
class Source:
    """What a plan was made from, so that it can be simulated."""

    rows: Rows
    columns: dict[str, Any]
    keywords: dict[str, Any]
    is_optimum: bool = False  # It is the cheapest plan with a shared level, which has sensitivities.
    products: Optional[list[Any]] = None  # The table's column, if it is one.


class Plan:
    """An order quantity and a reorder point for each row of a table, with what they give."""

    def __init__(
        self, found: dict[str, Any], source: Source, summary: Optional[dict[str, Any]] = None
    ) -> None:
        self._found, self._source, self._summary = found, source, summary or {}

    @property
    def order_quantity(self) -> Floats:
        """Per row: order this much when the stock on hand and on order falls to the reorder point."""
        return unpack(self._found["columns"]["order_quantity"])

    @property
    def reorder_point(self) -> Floats:
        """Per row."""
        return unpack(self._found["columns"]["reorder_point"])

    @property
    def limit(self) -> list[str]:
        """Per row, the limit that binds, or 'none'."""
        return [LIMITS[int(code)] for code in unpack(self._found["columns"]["limit"])]

    @property
    def service_level(self) -> float:
        """The shared level; the least, where they differ."""
        return float(self._found["service_level"])

    @property
    def cost(self) -> Costs:
        """Of all rows."""
        return Costs(*self._found["cost"])

    @property
    def total_cost(self) -> float:
        """Per unit of time."""
        return float(self._found["cost"][-1])

    @property
    def planning_cost(self) -> bool:
        """Whether cost is the planning cost of normal demand under review. to_frame has the true cost."""
        return bool(self._found["planning_cost"])

    @property
    def proved_optimal(self) -> bool:
        """Whether no plan is cheaper, to within 1e-9 of the cost."""
        return bool(self._found["proved_optimal"])

    @property
    def cost_gap(self) -> float:
        """No plan is cheaper by more than this."""
        return float(self._found["cost_gap"])

    @property
    def summary(self) -> dict[str, Any]:
        """Under shared limits, their use, their prices and the curve, with the keys of the command's JSON.
        With a hub, the baseline_cost of holding it to 95%. Otherwise it is empty."""
        return self._summary

    def to_frame(self) -> Any:
        """A pandas DataFrame with the table's index.

        Its columns are order_quantity, reorder_point, safety_stock, service_level, fill_rate, total_cost,
        limit, true_cost and order_up_to. A hub adds mean_wait, and products add product and
        product_service_level.
        """
        columns: dict[str, Any] = {name: unpack(raw) for name, raw in self._found["columns"].items()}
        columns["limit"] = self.limit
        if self._source.products is not None:
            columns["product"] = self._source.products
        if (codes := self._source.columns.get("product")) is not None:
            columns["product_service_level"] = unpack(self._found["levels"])[codes.astype(np.intp)]
        return self._source.rows.frame(columns)

    def __repr__(self) -> str:
        products = len(unpack(self._found["levels"]))
        rows = f"{len(self.order_quantity)} warehouses" + (f" of {products} products" if products > 1 else "")
        cost = "planning cost" if self.planning_cost else "cost"
        return f"<Plan for {rows}: level {self.service_level:.4f}, {cost} {self.total_cost:.6g}>"
