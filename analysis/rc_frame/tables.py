"""The tables of a checked frame. The pushover and the time history run when a table first needs them."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from hingeline.analysis.assessment import TableMakers
from hingeline.analysis.rc_frame import sections
from hingeline.analysis.rc_frame.dynamics import History, Stick
from hingeline.analysis.rc_frame.elastic import beam_places
from hingeline.analysis.rc_frame.limits import LOADINGS, Analysis
from hingeline.analysis.rc_frame.spans import bar_reaches
from hingeline.data.formats.records import Record, synthetic_record
from hingeline.data.structures.building import PLACES, SWAYS

if TYPE_CHECKING:
    from hingeline.analysis.rc_frame.pushover import Pushover

STATIONS = 9
"""Along each stretch of bars, in the table `beam_moments`."""
AT_LIMIT = 1 - 1e-3
"""The utilisation from which a limit is said to govern."""

_BY_UNIT = {
    "length": "beam_width beam_depth column_size drift cracking_drift yield_drift plastic_drift "
    "allowed_drift position hogging_position sagging_position",
    "length³": "concrete_volume steel_volume",
    "force": "objective continuous_objective weight steel_weight base_shear shear design_shear "
    "cracking_shear yield_shear axial_force_gravity axial_force_right axial_force_left",
    "force/length": "stiffness beam_load",
    "force·length": "hogging_yield_moment sagging_yield_moment peak_hogging peak_sagging moment_gravity "
    "greatest_moment least_moment sagging_strength hogging_strength "
    "moment_right moment_left yield_moment_gravity yield_moment_right yield_moment_left",
    "s": "period time",
}
UNITS = {name: unit for unit, names in _BY_UNIT.items() for name in names.split()}


class Report:
    """A method for each table."""

    def __init__(self, analysis: Analysis, record: Record | None) -> None:
        self._analysis, self._frame, self._given_record = analysis, analysis.frame, record
        self._building = b = analysis.frame.building
        self._storeys = range(1, b.storeys + 1)
        self._bays, self._lines = range(1, b.bays + 1), range(1, b.bays + 2)
        self.stick = Stick(analysis.frame, analysis.curves)

    @property
    def tables(self) -> TableMakers:
        design = (self.storeys, self.limits, self.utilisation, self.storey_curves, self.beams, self.columns)
        response = (
            self.beam_moments,
            self.periods,
            self.pushover,
            self.hinges,
            *[self.time_history] * self.stick.stands,
        )
        return {make.__name__: make for make in (*design, *response)}

    @cached_property
    def record(self) -> Record:
        return self._given_record or synthetic_record()

    @cached_property
    def _pushovers(self) -> dict[str, Pushover]:
        from hingeline.analysis.rc_frame.pushover import pushover

        return {sway: pushover(self._analysis, sway) for sway in SWAYS}

    @cached_property
    def _history(self) -> History:
        return self.stick.shake(self.record)

    @cached_property
    def _worst(self) -> pd.DataFrame:
        rows = [
            (storey, limit.family, *limit.worst(storey - 1))
            for storey in self._storeys
            for limit in self._analysis.limits
        ]
        return _greatest(pd.DataFrame(rows, columns=["storey", "family", "utilisation", "where"]), "storey")

    def utilisation(self) -> pd.DataFrame:
        return self._worst.copy()

    def limits(self) -> pd.DataFrame:
        return _greatest(self._worst)[["family", "utilisation", "storey", "where"]]

    def storeys(self) -> pd.DataFrame:
        """Steel at its least costs nothing more and sets no size, so it is not said to govern."""
        frame, worst = self._frame, self._worst
        idle = worst["family"].str.fullmatch("min_.*_steel") & (worst["utilisation"] <= 1 / AT_LIMIT)
        reached = worst[(worst["utilisation"] >= AT_LIMIT) & ~idle].groupby("storey")["family"].agg(", ".join)
        return _table(
            {"storey": self._storeys},
            beam_width=self._building.beam_width,
            beam_depth=frame.beam_depth,
            column_size=frame.column_size,
            weight=frame.seismic_weights,
            beam_load=frame.beam_load,
            design_shear=frame.design_shears,
            utilisation=worst.groupby("storey")["utilisation"].max(),
            governed_by=reached.reindex(self._storeys, fill_value=""),
        )

    def storey_curves(self) -> pd.DataFrame:
        b, shears, curves = self._building, self._frame.design_shears, self._analysis.curves.values()
        names = ("stiffness", "cracking_shear", "cracking_drift", "yield_shear", "yield_drift")
        return _table(
            {"sway": SWAYS, "storey": self._storeys},
            **{name: [getattr(curve, name) for curve in curves] for name in names},
            plastic_drift=[curve.drift_at(shears) for curve in curves],
            allowed_drift=b.drift_limit * b.height,
            design_shear=shears,
        )

    def beams(self) -> pd.DataFrame:
        frame, forces = self._frame, self._analysis.forces
        return _table(
            {"storey": self._storeys, "bay": self._bays, "place": PLACES},
            top_steel=frame.top_steel,
            bottom_steel=frame.bottom_steel,
            hogging_yield_moment=sections.beam_yield_moment(frame, frame.top_steel),
            sagging_yield_moment=sections.beam_yield_moment(frame, frame.bottom_steel),
            **{f"moment_{loading}": forces[loading].beams.at(beam_places(frame)) for loading in LOADINGS},
            **self._beam_extremes("hogging"),
            **self._beam_extremes("sagging"),
        )

    def _beam_extremes(self, sense: str) -> dict[str, np.ndarray]:
        """The greatest moment that each place's bars meet in any loading, and where along the span."""
        usage = [self._analysis.beam_usage(loading)[sense] for loading in LOADINGS]
        stacked = np.array([(used, *extreme) for used, extreme in usage])
        used, moment, share = np.take_along_axis(stacked, stacked[:, 1:2].argmax(axis=0)[None], axis=0)[0]
        return {
            f"peak_{sense}": np.maximum(moment, 0.0),
            f"{sense}_position": share * self._building.span[:, None],
            f"{sense}_utilisation": used,
        }

    def beam_moments(self) -> pd.DataFrame:
        """Along each beam: the greatest and least moment of all loadings, and what the bars may carry."""
        frame, b = self._frame, self._building
        reaches = bar_reaches(frame)
        shares = np.linspace(reaches[..., :-1], reaches[..., 1:], STATIONS, axis=-1).reshape(
            b.storeys, b.bays, -1
        )
        moments = np.array([self._analysis.forces[loading].beams.at(shares) for loading in LOADINGS])
        sagging, hogging = (
            b.beam_strength_factor * sections.beam_yield_moment(frame, steel).repeat(STATIONS, axis=-1)
            for steel in (frame.bottom_steel, frame.top_steel)
        )
        return _table(
            {"storey": self._storeys, "bay": self._bays, "station": range(shares.shape[-1])},
            position=shares * b.span[:, None],
            greatest_moment=moments.max(axis=0),
            least_moment=moments.min(axis=0),
            sagging_strength=sagging,
            hogging_strength=hogging,
        ).drop(columns="station")

    def columns(self) -> pd.DataFrame:
        frame, by_loading = self._frame, {}
        for loading in LOADINGS:
            _, moments, axial = self._analysis.forces[loading]
            by_loading[f"axial_force_{loading}"] = axial
            by_loading[f"moment_{loading}"] = abs(moments).max(axis=-1)
            by_loading[f"yield_moment_{loading}"] = sections.column_yield_moment(frame, axial)
        axes = {"storey": self._storeys, "line": self._lines}
        return _table(axes, column_steel=frame.column_steel, hoop_steel=frame.hoop_steel, **by_loading)

    def periods(self) -> pd.DataFrame:
        return _table({"mode": self._storeys}, period=self.stick.periods)

    def pushover(self) -> pd.DataFrame:
        parts = [
            _table(
                {"sway": [sway], "step": range(len(found.load_factors)), "storey": self._storeys},
                load_factor=found.load_factors[:, None],
                shear=found.load_factors[:, None] * self._frame.design_shears,
                drift=found.drifts,
            )
            for sway, found in self._pushovers.items()
        ]
        return pd.concat(parts, ignore_index=True)

    def hinges(self) -> pd.DataFrame:
        rows = [
            (sway, order, *hinge)
            for sway, found in self._pushovers.items()
            for order, hinge in enumerate(found.hinges, 1)
        ]
        names = ["sway", "order", "load_factor", "member", "storey", "number", "place", "position"]
        return pd.DataFrame(rows, columns=names)

    def time_history(self) -> pd.DataFrame:
        history, curves = self._history, self._analysis.curves
        drift = abs(history.drift).max(axis=0)
        ductility = [sign * history.spring_drift / curves[sway].yield_drift for sway, sign in SWAYS.items()]
        return _table(
            {"record": [self.record.name], "storey": self._storeys},
            drift=drift,
            drift_ratio=drift / self._building.height,
            ductility=np.max(ductility, axis=(0, 1)),
            shear=abs(history.shear).max(axis=0),
            time=history.time[abs(history.drift).argmax(axis=0)],
        )


def _table(axes: dict[str, Any], **arrays: Any) -> pd.DataFrame:
    """A row for each combination of the labels along `axes`, from arrays of that shape."""
    index = pd.MultiIndex.from_product([list(labels) for labels in axes.values()], names=list(axes))
    shape = [len(labels) for labels in axes.values()]
    columns = {name: np.broadcast_to(values, shape).ravel() for name, values in arrays.items()}
    return pd.DataFrame(columns, index=index).reset_index()


def _greatest(table: pd.DataFrame, *within: str) -> pd.DataFrame:
    """The row of greatest utilisation in each family; of equals, the first."""
    groups = table.assign(rounded=table["utilisation"].round(6)).groupby([*within, "family"], sort=False)
    return table.loc[groups["rounded"].idxmax()].reset_index(drop=True)
