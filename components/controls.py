"""Settings: controls whose values outlive their page, and are checked again on the server."""

import json
import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, ClassVar

import dash_mantine_components as dmc
from dash import ALL, Input, clientside_callback, html
from dash.development.base_component import Component

from largesse.components.glossary import term
from largesse.components.state import Values, in_browser
from largesse.compute.population.network import Network
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.ranges import Range
from largesse.compute.support.wording import shortened


@dataclass(frozen=True)
class Setting(ABC):
    name: str

    @property
    def id(self) -> dict[str, str]:
        return {"setting": self.name}

    @property
    def input(self) -> Input:
        return Input(self.id, "value")

    @abstractmethod
    def read(self, values: Values) -> Any:
        """The checked value, or a ParameterError that names the control."""

    @abstractmethod
    def control(self, values: Values, *, captioned: bool = True) -> Component: ...


@dataclass(frozen=True)
class Choice(Setting):
    """Without a `default`, the first option is it. `term` names the glossary's explanation."""

    label: str
    options: dict[str, str]
    term: str | None = None
    default: str | None = None

    def pick(self, value: object) -> Any:
        """Anything that is no option shows as the default, and so acts as it."""
        known = isinstance(value, str) and value in self.options
        return value if known else self.default or next(iter(self.options))

    def read(self, values: Values) -> Any:
        return self.pick(values.get(self.name))

    def _properties(self, values: Values) -> dict[str, Any]:
        data = [{"value": value, "label": label} for value, label in self.options.items()]
        return {"id": self.id, "data": data, "value": self.read(values)}

    def segments(self, values: Values, *, captioned: bool = True) -> Component:
        properties = self._properties(values) | {"aria-label": self.label}
        control = dmc.SegmentedControl(**properties, size="sm" if captioned else "xs")
        if not captioned:
            return control
        caption = term(self.term, self.label) if self.term else self.label
        return html.Div([html.Div(caption, className="caption"), control], className="field")

    def fixed(self, value: str, reason: str) -> Component:
        """The segments with no choice left. This stores nothing."""
        options = self._properties({})["data"]
        data: Any = [option | {"disabled": option["value"] != value} for option in options]
        label: dict[str, Any] = {"aria-label": f"{self.label}: {reason}"}
        control = dmc.SegmentedControl(data=data, value=value, readOnly=True, size="sm", **label)
        caption = html.Div(f"{self.label}: {reason}", className="caption")
        return html.Div([caption, control], className="field")

    def tabs(self, values: Values) -> Component:
        properties = self._properties(values) | {"aria-label": self.label}
        return dmc.SegmentedControl(**properties, fullWidth=True, className="tabs")

    def control(self, values: Values, *, captioned: bool = True) -> Component:
        look: dict[str, Any] = (
            {"label": self.label}
            if captioned
            else {"aria-label": self.label, "size": "xs", "w": 170}
        )
        return dmc.Select(**self._properties(values), **look, allowDeselect=False)


@dataclass(frozen=True)
class Choices(Setting):
    """Any number of the options."""

    label: str
    options: dict[str, str]
    default: tuple[str, ...]

    def read(self, values: Values) -> list[str]:
        chosen = values.get(self.name)
        chosen = chosen if isinstance(chosen, list) else self.default
        return [option for option in self.options if option in chosen]

    def control(self, values: Values, *, captioned: bool = True) -> Component:
        boxes = [dmc.Checkbox(label=label, value=value) for value, label in self.options.items()]
        return dmc.CheckboxGroup(
            html.Div(boxes, className="fields"),
            id=self.id,
            label=self.label,
            value=self.read(values),
            className="wide",
        )


@dataclass(frozen=True)
class Ties(Setting):
    """Any ties of a network, as pairs of labels. The menu lists the first ones only."""

    label: str
    network: Network

    MOST_LISTED: ClassVar[int] = 2000

    @staticmethod
    def option(pair: Sequence[str]) -> dict[str, str]:
        return {"value": json.dumps(sorted(pair)), "label": " – ".join(map(shortened, pair))}

    def read(self, values: Values) -> list[list[str]]:
        try:
            pairs = [[str(a), str(b)] for a, b in map(json.loads, values.get(self.name) or [])]
        except (TypeError, ValueError):
            return []
        known = [x for x in pairs if set(x) <= self.network.positions_by_label.keys()]
        return [x for x in known if self.network.ties.find(*self.network.positions_of(x)) >= 0]

    def showing(self, chosen: Sequence[Sequence[str]]) -> dict[str, Any]:
        ties, labels = self.network.ties, self.network.labels
        first = self.network.forward_ties[: self.MOST_LISTED].tolist()
        listed = [(labels[ties.sources[tie]], labels[ties.targets[tie]]) for tie in first]
        options = {each["value"]: each for each in map(self.option, [*chosen, *listed])}
        return {"data": list(options.values()), "value": [self.option(x)["value"] for x in chosen]}

    def control(self, values: Values, *, captioned: bool = True) -> Component:
        menu = dmc.MultiSelect(
            **self.showing(self.read(values)),
            id=self.id,
            label=self.label,
            placeholder="Type a name, or tap a tie",
            searchable=True,
            limit=50,
        )
        return html.Div(menu, className="wide")


@dataclass(frozen=True)
class Number(Setting):
    """It keeps the text as typed. An `optional` one may be left empty, which reads as None."""

    range: Range
    description: str | None = None
    optional: str | None = None
    term: str | None = None

    def read(self, values: Values) -> Any:
        value = values.get(self.name, None if self.optional else self.range.default)
        if value is None or not str(value).strip():
            if self.optional:
                return None
            raise ParameterError(f"{self.range.label} is empty. Enter a number.")
        return self.range.typed(value) if isinstance(value, str) else self.range.check(value)

    def control(self, values: Values, *, captioned: bool = True) -> Component:
        value = values.get(self.name, "" if self.optional else self.range.default)
        if isinstance(value, int | float):
            value = f"{Decimal(str(value)):f}".removesuffix(".0")
        return dmc.TextInput(
            id=self.id,
            value=value if isinstance(value, str) else "",
            label=term(self.term, self.range.label) if self.term else self.range.label,
            description=self.description,
            placeholder=self.optional,
            inputWrapperOrder=["label", "input", "description"],
            inputProps={"inputMode": "decimal"},
            autoComplete="off",
        )


@dataclass(frozen=True)
class Words(Setting):
    """A few values, with a semicolon or a comma and a space between them."""

    label: str

    def read(self, values: Values) -> list[str]:
        parts = re.split(r";|,\s", str(values.get(self.name) or ""))
        return [part.strip() for part in parts if part.strip()]

    def control(self, values: Values, *, captioned: bool = True) -> Component:
        text = str(values.get(self.name) or "")
        return dmc.TextInput(id=self.id, value=text, label=self.label, placeholder="as in 10; 20")


@dataclass(frozen=True)
class Text(Setting):
    """Left empty, it shows what is `optional` and reads as None."""

    label: str
    optional: str

    def read(self, values: Values) -> str | None:
        value = values.get(self.name)
        return None if value is None else str(value).strip() or None

    def control(self, values: Values, *, captioned: bool = True) -> Component:
        text = self.read(values) or ""
        return dmc.TextInput(
            id=self.id, value=text, label=self.label, placeholder=self.optional, debounce=300
        )


def button(label: Any, identifier: Any, kind: str = "", **attributes: Any) -> html.Button:
    """`kind` is primary, quiet or nothing."""
    return html.Button(label, id=identifier, className=f"button {kind}", **attributes)


def fold(title: Any, *children: Any, floating: bool = False, opened: bool = False) -> html.Details:
    content = html.Div(list(children), className="fold-content")
    kind = "fold floating" if floating else "fold"
    return html.Details([html.Summary(title), content], className=kind, open=opened)


clientside_callback(in_browser("keepSettings"), Input({"setting": ALL}, "value"))
