"""A question's settings as controls, which follow what the current network has to offer."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from dash import Input, Output, callback, dcc, html, set_props

from largesse.components import controls
from largesse.components.cards import aside, row
from largesse.components.state import CURRENT_INPUT, SETTINGS_STATE, Values, change_setting
from largesse.components.uploads import Attachment
from largesse.compute.optimization.constraints import Constraints
from largesse.compute.reading.attachments.gifts import read_gifts
from largesse.compute.reading.packed_ties import PackedTies
from largesse.compute.support.errors import ParameterError
from largesse.pages.optimize.limits import constraints_in
from largesse.questions import settings
from largesse.questions.question import Question
from largesse.server.errors import MissingError
from largesse.server.http.visitors import visitor_data
from largesse.server.storage.visitor_data import Current
from largesse.server.tasks.selecting import contents_of


def control_for(question: str, name: str, setting: settings.Setting) -> controls.Setting | None:
    key = setting.control or f"{question}-{name}"
    match setting:
        case settings.Amount():
            empty = "automatic" if setting.optional else None
            return controls.Number(key, setting.range, optional=empty, term=setting.term)
        case settings.OneOf():
            return controls.Choice(key, setting.label, setting.options)
        case settings.SomeOf():
            return controls.Choices(key, setting.label, setting.options, tuple(setting.options))
        case settings.Texts():
            return controls.Words(key, setting.label)
        case settings.NodePairs() if setting.among:
            return controls.Ties(key, setting.label, setting.among)
    return None


@dataclass(frozen=True)
class Form:
    question: type[Question]

    def __post_init__(self) -> None:
        if not self.question.adapts:
            return
        name = self.question.name
        outputs = Output(f"{name}-fields", "children"), Output(f"{name}-file-name", "children")
        callback(*outputs, CURRENT_INPUT, Input(f"{name}-file", "data"), SETTINGS_STATE)(self._fill)
        if self._file_setting:
            self._upload.reads(self._attach)
            removing = Input(f"{name}-remove", "n_clicks")
            callback(removing, prevent_initial_call=True)(self._remove)

    @property
    def _file_setting(self) -> str | None:
        declared = self.question.settings.items()
        return next((name for name, x in declared if isinstance(x, settings.TiesFile)), None)

    @property
    def _upload(self) -> Attachment:
        return Attachment(f"{self.question.name}-upload")

    @property
    def file_key(self) -> str:
        return f"{self.question.name}-{self._file_setting}"

    def layout(self, values: Values) -> list[Any]:
        name = self.question.name
        if not self.question.adapts:
            return [row(*self._controls(self.question.settings, values), kind="fields")]
        attached: list[Any] = [html.Span(id=f"{name}-file-name")]
        parts: list[Any] = [dcc.Store(id=f"{name}-file", data=values.get(self.file_key))]
        if self._file_setting:
            attached.append(controls.button("Remove", f"{name}-remove", "small"))
            parts += self._upload.parts("Choose a file of gifts")
        fields = html.Div(id=f"{name}-fields", className="fields offered")
        return [*parts, row(*attached, kind="row attached"), fields]

    def read(self, current: Current, values: Values) -> dict[str, Any]:
        """The settings by name, as the controls show them."""
        given: dict[str, Any] = {}
        for name, setting in self._offered(current, values.get(self.file_key)).items():
            if control := control_for(self.question.name, name, setting):
                given[name] = control.read(values)
            elif isinstance(setting, settings.Limits):
                limits = constraints_in(current, values).items()
                given[name] = {field: each for field, each in limits if field in setting.FIELDS}
            elif isinstance(setting, settings.TiesFile):
                given[name] = values.get(self.file_key)
        return given

    def _offered(self, current: Current, file: Any) -> dict[str, settings.Setting]:
        if not self.question.adapts:
            return self.question.settings
        dataset = visitor_data().dataset(current["network"])
        contents = visitor_data().attachment(file["id"]).contents if file else contents_of(dataset)
        return self.question.offered(contents, dataset.network)

    def _controls(self, offered: dict[str, settings.Setting], values: Values) -> list[Any]:
        made = map(partial(control_for, self.question.name), offered, offered.values())
        return [each.control(values) for each in made if each]

    def _fill(self, current: Current, file: Any, values: Values) -> tuple[list[Any], str]:
        name = f"Gifts from {file['name']}" if file else ""
        try:
            shown = self._controls(self._offered(current, file), values)
            return [*shown, *self._limits_in_words(current, values)], name
        except MissingError as error:
            return [aside(str(error))], name

    def _limits_in_words(self, current: Current, values: Values) -> list[html.P]:
        if not any(isinstance(each, settings.Limits) for each in self.question.settings.values()):
            return []
        try:
            limits: object = Constraints(**constraints_in(current, values))
        except ParameterError as error:
            limits = str(error).removesuffix(".")
        words = f"Your limits from the Optimize page: {limits}."
        return [html.P(words, className="aside wide")] if limits else []

    def _attach(self, data: bytes, filename: str, current: Current) -> None:
        ties = read_gifts(data, filename, visitor_data().network(current["network"]))
        self._set_file(
            {"id": visitor_data().save_attachment(PackedTies.of(ties)), "name": filename}
        )

    def _remove(self, clicks: int | None) -> None:
        if clicks:
            self._set_file(None)

    def _set_file(self, file: dict[str, str] | None) -> None:
        change_setting(self.file_key, file)
        set_props(f"{self.question.name}-file", {"data": file})
