"""Labels count: what carries them is lined up by them, or refused."""

import sys
from collections import Counter
from collections.abc import Mapping
from typing import Any, Optional

import numpy as np

from ._cells import Indices
from ._warnings import some_of


def is_pandas(value: object, kind: str) -> bool:
    """pandas is optional, and nothing is one of its types before it is imported."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, getattr(pandas, kind))


def labels_of(column: Any) -> Any:
    """A Series' index or a dict's keys. None for a plain list or array."""
    if isinstance(column, Mapping):
        return list(column)
    return column.index if is_pandas(column, "Series") else None


def axis_labels(labels: Any) -> Any:
    """Without the name of the figure, which pivot() puts above the labels unless it gets values=."""
    while labels.nlevels > 1 and labels.get_level_values(0).nunique() == 1 and labels.names[0] is None:
        labels = labels.droplevel(0)
    return labels


def key_of(label: Any) -> str:
    """A code is the same as text, as a whole number and as a float, since CSV files lose the type."""
    if isinstance(label, (float, np.floating)) and float(label).is_integer():
        return str(int(label))
    if isinstance(label, tuple):
        return " at ".join(map(key_of, label))
    return str(label).strip()


def keys_of(labels: Any) -> list[str]:
    return [key_of(label) for label in labels]


def are_positions(labels: Any) -> bool:
    """Whether they are only the row numbers that pandas gives by default."""
    return getattr(labels, "name", None) is None and list(labels) == list(range(len(labels)))


def order_by(own: Any, wanted: Any) -> Optional[Indices]:
    """For each of `wanted`, its place in `own`. None unless both hold the same labels, once each."""
    own_keys, wanted_keys = keys_of(own), keys_of(wanted)
    if own_keys == wanted_keys:
        return np.arange(len(own_keys))
    places = {key: place for place, key in enumerate(own_keys)}
    if not len(own_keys) == len(wanted_keys) == len(places) or places.keys() != set(wanted_keys):
        return None
    return np.array([places[key] for key in wanted_keys], np.intp)


def mismatch(what: str, own: Any, whose: str, wanted: Any) -> ValueError:
    own_count, wanted_count = Counter(keys_of(own)), Counter(keys_of(wanted))
    faults = {
        "it lacks": [key for key in wanted_count if key not in own_count],
        f"{whose} lack": [key for key in own_count if key not in wanted_count],
        "these repeat:": [key for key, count in (own_count | wanted_count).items() if count > 1],
    }
    found = [f"{fault} {listed(keys)}" for fault, keys in faults.items() if keys]
    return ValueError(f"the labels of {what} do not match {whose}: {'; '.join(found)}")


def listed(keys: list[str]) -> str:
    return some_of(range(len(keys)), lambda place: repr(keys[place]))
