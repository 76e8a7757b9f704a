"""Network design, and the classes that price a heuristic's moves."""

import math
from dataclasses import dataclass
from typing import Any, Callable, Optional, Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _fields
from ._cells import Floats, Indices, cells_of, floats_of, is_single, unpack
from ._goals import Keywords, Shortage, model_keywords
from ._labels import axis_labels, is_pandas, key_of, keys_of, labels_of
from ._results import Plan, Source
from ._table import Table, TableLike
from ._warehouses import STOCK_NUMBERS, Columns, read_costs, read_numbers, read_warehouses, require
from ._warehouses import require_one_normal_product
from ._warnings import warn

Level = Optional[float]


def restored(kind: Any, state: dict[str, Any]) -> Any:
    """Unpickles a class whose compiled half is built again from its Python half."""
    made = kind.__new__(kind)
    made.__dict__.update(state)
    made._build()
    return made


@_fields.documents(table=_fields.PLAIN)
class Evaluator(_core.Evaluator):
    """Prices changes of demand, with the shared level optimised again.

    A change is (warehouse, demand_mean, demand_variance): the row's position, and its new totals.

    Arguments:
        table, shortage, min_service_level, max_service_level, overflow_probability: As for solve.
    """

    def __init__(
        self,
        table: TableLike,
        *,
        shortage: Shortage = "lost",
        min_service_level: Level = None,
        max_service_level: Level = None,
        overflow_probability: Level = None,
    ) -> None:
        rows = Table(table, _fields.PLAIN + ("product",))
        require_one_normal_product(rows, "Evaluator")
        self._rows, self._columns = rows.rows, read_warehouses(rows)
        require(rows, self._columns, "penalty_cost")
        self._keywords = model_keywords(shortage, min_service_level, max_service_level, overflow_probability)
        rows.warn_of_near_misses()
        self._build()

    def _build(self) -> None:
        try:
            super().__init__(self._columns, self._keywords)
        except ValueError as error:
            raise self._rows.blame(error) from None

    def _today(self) -> Columns:
        return {**self._columns, **dict(zip(_fields.DEMAND, map(unpack, self._demand())))}

    def plan(self) -> Plan:
        """Today's plan."""
        return Plan(self._plan(), Source(self._rows, self._today(), self._keywords, is_optimum=True))

    def __reduce__(self) -> tuple[Any, ...]:
        return restored, (type(self), {**self.__dict__, "_columns": self._today()})

    def __repr__(self) -> str:
        return f"<Evaluator of {self._columns['size']} warehouses: cost {self.cost:.6g}>"


def read_transport(transport: Any, sites: Table, customers: Table) -> Floats:
    """One site's row after another."""
    if labels_of(transport) is not None or np.ndim(transport) != 2:
        raise ValueError("transport must be a matrix, with a row per site and a column per customer")
    is_frame = is_pandas(transport, "DataFrame")
    rows = columns = None
    if is_frame:
        rows = sites.order_of(axis_labels(transport.index), "transport's index")
        columns = customers.order_of(axis_labels(transport.columns), "transport's columns")
    if np.shape(transport) != (sites.size, customers.size):
        raise ValueError("transport must have a row per site and a column per customer")
    if is_frame or isinstance(transport, np.matrix):
        transport = np.asarray(transport)
    in_order: list[Any] = list(transport) if rows is None else list(transport[rows])
    if any(labels_of(row) is not None for row in in_order):
        return np.concatenate([customers.beside(row, "transport") for row in in_order])
    matrix = np.array([floats_of(row, "transport", "column {}".format) for row in in_order])
    matrix = matrix if columns is None else matrix[:, columns]
    for site, customer in np.argwhere(np.isnan(matrix))[:1]:
        pair = f"{customers.rows.name(customer)}: transport from {sites.rows.name(site)}"
        raise ValueError(f"{pair} is nan; give its cost, or infinity to forbid the pair")
    return np.ravel(matrix)


def check_table(table: Table, columns: Columns, needed: tuple[str, ...]) -> None:
    require_one_normal_product(table, "a location problem")
    for field in needed:
        require(table, columns, field)
    table.warn_of_near_misses()


@_fields.documents(sites=_fields.SITE, customers=_fields.DEMAND)
class LocationProblem(_core.LocationProblem):
    """Where warehouses may open, and whom they could serve.

    Arguments:
        sites, customers: Tables. Their index, or a column of names, labels them.
        transport: The cost per unit of time of serving each customer (a column) from each site (a row).
            Infinity forbids a pair. A DataFrame is lined up by label.
        shortage: Unmet demand is 'lost', or waits as a 'backorder'.
        max_sites: The most that may open.
    """

    def __init__(
        self,
        sites: TableLike,
        customers: TableLike,
        transport: ArrayLike,
        *,
        shortage: Shortage = "lost",
        max_sites: Optional[int] = None,
    ) -> None:
        places, demand = Table(sites, _fields.SITE, "site"), Table(customers, _fields.DEMAND, "customer")
        if places.size == 0 or demand.size == 0:
            raise ValueError("a location problem needs at least one site and one customer")
        self._site_columns = read_numbers(places, STOCK_NUMBERS + ("fixed_cost", "capacity"))
        if places.has("must_open"):
            self._site_columns["must_open"] = places.answers("must_open")
        read_costs(places, self._site_columns)
        self._customer_columns = read_numbers(demand, _fields.DEMAND)
        check_table(places, self._site_columns, ("fixed_cost", "penalty_cost"))
        check_table(demand, self._customer_columns, _fields.DEMAND)
        self._transport = read_transport(transport, places, demand)
        self._sites, self._customers = places.bare(), demand.bare()
        self._keywords = {**model_keywords(shortage), "max_sites": max_sites}
        self._build()

    def _build(self) -> None:
        try:
            super().__init__(self._site_columns, self._customer_columns, self._transport, self._keywords)
        except ValueError as error:
            raise self._blame(error) from None

    def _blame(self, error: ValueError) -> ValueError:
        is_customer = getattr(error, "_parts", [None])[0] == "customer"
        return (self._customers if is_customer else self._sites).rows.blame(error)

    def _positions(self, site_of: Any, what: str) -> list[int]:
        """Each customer's site, which may be given by its position or by its name."""
        if is_single(site_of):
            raise TypeError(f"{what} must name a site for each customer")
        cells = list(cells_of(site_of, what))
        labels = labels_of(site_of)
        if labels is not None and (order := self._customers.order_of(labels, what)) is not None:
            cells = [cells[place] for place in order]
        named = self._by_name(cells)
        if all(hasattr(cell, "__index__") for cell in cells) and (
            named is None or all(0 <= cell < self._sites.size for cell in cells)
        ):
            if labels is not None and named not in (None, cells):
                warn(f"{what} is read as the sites' positions; if these are their labels, give them as text")
            return [int(cell) for cell in cells]
        if named is None:
            raise ValueError(f"{what} must give each customer's site by its position, or by its label")
        return named

    def _by_name(self, cells: list[Any]) -> Optional[list[int]]:
        for names in self._sites.namings():
            places = {key: place for place, key in enumerate(keys_of(names))}
            if len(places) == self._sites.size and all(key_of(cell) in places for cell in cells):
                return [places[key_of(cell)] for cell in cells]
        return None

    def _design(self, found: dict[str, Any], levels: Keywords) -> "Design":
        plan = None
        if "plan" in found:
            columns = {**self._site_columns, **{field: unpack(found.pop(field)) for field in _fields.DEMAND}}
            keywords = {**levels, "backorders": self._keywords["backorders"]}
            plan = Plan(found.pop("plan"), Source(self._sites.rows, columns, keywords, is_optimum=True))
        return Design(site_of=unpack(found.pop("site_of")).astype(np.intp), plan=plan, **found)

    def __reduce__(self) -> tuple[Any, ...]:
        return restored, (type(self), self.__dict__)

    def __repr__(self) -> str:
        return f"<LocationProblem of {self._sites.size} sites and {self._customers.size} customers>"


@dataclass(frozen=True, eq=False, repr=False)
class Design:
    """Who is served from where.

    Attributes:
        site_of: For each customer, the position of its site.
        plan: The stock of each site. Without a design it is None, and the cost infinite.
        total_cost, fixed_cost, transport_cost: Per unit of time.
        two_step_cost: That of locating first and stocking afterwards.
        lower_bound: No design costs less.
        verdict: 'proved', 'unproved', 'none_found' or 'none_exists'.
        stopped_early: By the time limit or by progress.
    """

    site_of: Indices
    plan: Optional[Plan]
    total_cost: float
    fixed_cost: float
    transport_cost: float
    two_step_cost: float
    lower_bound: float
    verdict: str
    stopped_early: bool

    def __repr__(self) -> str:
        return (
            f"<Design with {len(set(self.site_of))} sites in use: cost {self.total_cost:.6g}, {self.verdict}>"
        )


class Assignment(_core.Assignment):
    """A design to work on. A move is a list of (customer, site), both by position.

    Arguments:
        problem: A LocationProblem.
        site_of: Each customer's site, by position or by name. A Series or a dict is lined up by label.
        min_service_level, max_service_level, overflow_probability: As for solve.
    """

    def __init__(
        self,
        problem: LocationProblem,
        site_of: Sequence[int],
        *,
        min_service_level: Level = None,
        max_service_level: Level = None,
        overflow_probability: Level = None,
    ) -> None:
        self._problem, self._start = problem, problem._positions(site_of, "site_of")
        self._levels = model_keywords("lost", min_service_level, max_service_level, overflow_probability)
        self._build()

    def _build(self) -> None:
        try:
            super().__init__(self._problem, self._start, self._levels)
        except ValueError as error:
            raise self._problem._blame(error) from None

    @property
    def site_of(self) -> Indices:
        """For each customer, the position of its site."""
        return unpack(self._site_of()).astype(np.intp)

    def design(self) -> Design:
        """Today's design, with its stock plan."""
        return self._problem._design(self._design(), self._levels)

    def __reduce__(self) -> tuple[Any, ...]:
        return restored, (type(self), {**self.__dict__, "_start": self.site_of.tolist()})

    def __repr__(self) -> str:
        return f"<Assignment with {len(set(self.site_of))} sites in use: cost {self.total_cost:.6g}>"


def locate(
    problem: LocationProblem,
    *,
    gap: Optional[float] = None,
    time_limit: float = math.inf,
    max_iterations: Optional[int] = None,
    seed: int = 1,
    start: Sequence[int] = (),
    progress: Optional[Callable[[float, float, float], Optional[bool]]] = None,
    min_service_level: Level = None,
    max_service_level: Level = None,
    overflow_probability: Level = None,
) -> Design:
    """The cheapest design that the search finds, with a lower bound.

    Arguments:
        problem: A LocationProblem.
        gap: It stops when the design is proved within this share of its cost; 1e-4.
        time_limit: In seconds.
        max_iterations: Rounds in each stage; 1000.
        seed: Of the search's random changes.
        start: A design to start from, as the site_of of an Assignment.
        progress: Called with the seconds, the cost and the lower bound, and stops the search by returning
            False. The cost is infinite until stock is counted.
        min_service_level, max_service_level, overflow_probability: As for solve.
    """
    levels = model_keywords("lost", min_service_level, max_service_level, overflow_probability)
    keywords: Keywords = {**levels, "gap": gap, "time_limit": time_limit, "max_iterations": max_iterations}
    keywords.update(seed=seed, start=problem._positions(start, "start"))
    try:
        found = _core.locate(problem, keywords, progress)
    except ValueError as error:
        raise problem._blame(error) from None
    return problem._design(found, levels)
