"""Describes the interface of the Largesse that is imported. Run, it writes interface-2.json."""

import dataclasses
import inspect
import json
import re
import signal
import sys
import tempfile
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path

from click.testing import CliRunner

# The packages export with `__all__`. The manual documents the modules.
DOCUMENTED = ("compute.errors", "compute.optimization.tradeoffs")
COMMANDS = {
    "inspect": [],
    "solve": ["--max-received", "3"],
    "batch": ["--jobs", "1"],
    "simulate": ["--benefit", "5", "--runs", "100"],
}


def signature(function):
    """Without annotations, and with `...` for a default that is not a plain value."""

    def bare(parameter):
        default = parameter.default
        is_plain = default is parameter.empty or isinstance(default, str | int | float | None)
        default = default if is_plain or default == () else ...
        return parameter.replace(annotation=parameter.empty, default=default)

    parameters = map(bare, inspect.signature(function).parameters.values())
    return str(inspect.Signature(list(parameters))).replace("Ellipsis", "...")


def members(kind):
    own = [base for base in kind.__mro__ if base.__module__.startswith(("compute", "largesse"))]
    names = {name for base in own for name in vars(base)}
    if dataclasses.is_dataclass(kind):
        names |= {field.name for field in dataclasses.fields(kind)}
    return sorted(name for name in names if not name.startswith("_"))


def described(value):
    if inspect.isclass(value):
        found = {name: getattr(value, name, None) for name in members(value)}
        calls = {name: signature(each) for name, each in found.items() if callable(each)}
        made = {"": signature(value)} if inspect.isfunction(value.__init__) else {}
        return made | dict.fromkeys(found) | calls
    return {"": signature(value)} if inspect.isroutine(value) else {}


def command_of(cli):
    """The group that `largesse` runs, wherever it is declared."""
    return sys.modules[cli.main.__module__].largesse


def flags():
    return {
        name: {
            flag: {"takes": 0 if getattr(each, "is_flag", False) else each.nargs}
            | {"default": each.default if isinstance(each.default, str | int | float) else None}
            | {"choices": list(getattr(each.type, "choices", ())), "required": each.required}
            for each in command.params
            for flag in (*each.opts, *each.secondary_opts)
        }
        for name, command in command_of(import_module("cli")).commands.items()
    }


def answers():
    """What each command prints with `--json` for a small network."""
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        # `batch` sets a handler of its own.
        stack.callback(signal.signal, signal.SIGTERM, signal.getsignal(signal.SIGTERM))
        file = Path(folder, "ties.csv")
        file.write_text("source,target\na,b\nb,c\nc,a\nc,d\nd,e\ne,f\nf,g\n")
        run, command = CliRunner().invoke, command_of(import_module("cli"))
        return {
            name: json.loads(run(command, [name, str(file), "--json", *more]).stdout)
            for name, more in COMMANDS.items()
        }


def keys_in(answer):
    inner = [(key, value) for key, value in answer.items() if isinstance(value, dict)]
    return [*answer, *(f"{key}.{name}" for key, value in inner for name in keys_in(value))]


def _library(root):
    """Every module, with what it exports or, of the names that it defines, those that others do."""
    files = [file for part in ("compute", "largesse") for file in root.glob(f"{part}/**/*.py")]
    paths = [".".join(file.relative_to(root).with_suffix("").parts) for file in files]
    modules = [import_module(path.removesuffix(".__init__")) for path in paths]
    modules.sort(key=lambda module: module.__name__)

    def defined(module):
        found = vars(module).items()
        own = [name for name, each in found if getattr(each, "__module__", "") == module.__name__]
        return [name for name in own if not name.startswith("_")]

    def exported(module):
        return vars(module).get("__all__", defined(module) if module.__name__ in DOCUMENTED else [])

    public = {id(getattr(module, name)) for module in modules for name in exported(module)}
    return {
        module.__name__: {name: {} for name in defined(module) if id(vars(module)[name]) in public}
        | {name: described(getattr(module, name)) for name in exported(module)}
        for module in modules
    }


def _release():
    from compute.limits import Limits

    import app
    from pages import compare, learn, room, shell, simulate
    from server.gunicorn_config import _Serving
    from server.http.routes import routes
    from server.settings import Settings

    server = app.Flask("routes", static_folder=None)
    for blueprint in (routes, room.routes):
        server.register_blueprint(blueprint)
    parts = {
        "compare": compare._SECTIONS,
        "simulate": simulate._SECTIONS,
        "learn": [*learn.WORDS, "challenge"],
        "class": ["<code>"],
        "join": ["<code>"],
    }
    numeric = [field for kind in (Limits, Settings, _Serving) for field in dataclasses.fields(kind)]
    root = Path(app.__file__).parent
    assert not Path(__file__).is_relative_to(root), "PYTHONPATH must name the unpacked release."
    files = [file for part in ("largesse", "server") for file in root.glob(f"{part}/**/*.py")]
    source = "".join(file.read_text() for file in files)
    return {
        "library": _library(root),
        "flags": flags(),
        "json keys": {name: keys_in(answer) for name, answer in answers().items()},
        "numeric settings": [f"LARGESSE_{field.name.upper()}" for field in numeric],
        "other settings": sorted(set(re.findall(r'"(LARGESSE_[A-Z_]+)"', source))),
        "pages": [f"/{page}" for page in shell.PAGES]
        + [f"/{page}/{part}" for page, names in parts.items() for part in names],
        "routes": {
            rule.rule: min(rule.methods - {"HEAD", "OPTIONS"})
            for rule in server.url_map.iter_rules()
        },
    }


if __name__ == "__main__":
    # One line for each name, so that the file can be read and searched.
    text = json.dumps(_release(), indent=1, ensure_ascii=False)
    text = re.sub(r"\n {4,}|\n {3}(?=[}\]])", " ", text)
    Path(__file__).with_name("interface-2.json").write_text(text + "\n", "utf-8")
