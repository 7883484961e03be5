"""A result as the record from which its row is made."""

from __future__ import annotations

import json
import zlib
from collections import defaultdict
from collections.abc import Iterable

from hingeline.reports.record import strict
from hingeline.runners.engine.attempts import Record
from hingeline.runners.kinds.base import kind_of
from hingeline.runners.result import Result

_KEPT = (
    *("status", "objective", "verified", "bound", "max_utilisation", "timed_out", "message"),
    *("model_objective", "model_bound"),
)


def record_of(result: Result) -> Record:
    """It holds no timing, so that it is the same on every run."""
    details = _plain(result.details)
    single = {name: value for name, value in details.items() if not isinstance(value, list | dict)}
    prices = _shadow_prices(result)
    record = {name: getattr(result, name) for name in _KEPT}
    record |= {"binding": list(prices), "prices": list(prices.values())}
    record |= {"design": result.sizes, "quantities": result.quantities | single}
    regime = kind_of(result.case).regime_of(result.case, list(prices))
    where_given = {
        "regime": prices and checksum(regime),
        "sections": details.get("sections"),
        "starts": result.effort.get("starts"),
        "assisted_by": result.assisted_by,
        "warnings": result.warnings,
    }
    record["iterations"] = result.effort.get("iterations") or result.iterations
    return _plain(record | {name: value for name, value in where_given.items() if value})


def checksum(names: Iterable[str]) -> int:
    """Stands for a set of constraints where the only question is whether two are the same."""
    return zlib.crc32("; ".join(names).encode(errors="replace"))


def _plain(values: Record) -> Record:
    """As `strict` gives them. Most are plain already, which the JSON library finds out far sooner."""
    try:
        return json.loads(json.dumps(values, allow_nan=False))
    except (TypeError, ValueError):
        return strict(values)


def _shadow_prices(result: Result) -> dict[str, float]:
    """By the names that last from point to point. Constraints that share one add their prices."""
    name, prices = kind_of(result.case).limit_name, defaultdict[str, float](float)
    for constraint, price in result.shadow_prices.items():
        prices[name(constraint)] += price
    return dict(sorted(prices.items()))
