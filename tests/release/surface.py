"""What a program may rely on, read from the running code as {name: traits}.

A later surface keeps an earlier one if it has every name with every trait, and asks for nothing
more. Private names stay out: nested types are known by the field that holds them, and a path's
parameters by their place.
"""

import argparse
import dataclasses
import inspect
import io
import json
import re
import sqlite3
import typing
from collections import defaultdict
from contextlib import closing, contextmanager, redirect_stdout, suppress
from functools import cached_property
from importlib.metadata import entry_points
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from fastapi.openapi.utils import get_openapi
from fastapi.routing import APIRoute, iter_route_contexts
from fastapi.testclient import TestClient
from pydantic import BaseModel
from pydantic_core import to_jsonable_python
from starlette.routing import Mount

import tieline
from tests.support import ROOT
from tieline.settings import Settings
from tieline.web.app import create_app

RELEASES = Path(__file__).with_name("releases")
# The one trait that may go, and may not come. Such a name is "owner > part".
REQUIRED = "required"
PUBLIC = {name: getattr(tieline, name) for name in tieline.__all__}
CLASSES = {name: value for name, value in PUBLIC.items() if inspect.isclass(value)}
COLLECTIONS = "fits", "studies", "equilibria", "equilibrium-studies", "densities"


def breaches(released, today):
    for name, traits in released.items():
        if name not in today:
            yield f"{name} is gone"
        elif lost := set(traits) - set(today[name]) - {REQUIRED}:
            yield f"{name} has lost: {', '.join(sorted(lost))}"
    for name, traits in today.items():
        is_new = REQUIRED in traits and REQUIRED not in released.get(name, ())
        if is_new and name.rpartition(" > ")[0] in released:
            yield f"{name} is now required"


def whole_surface(version):
    """Results and a database that `version` stored are the inputs of what has to be run."""
    parts = library(), commands(), printed_keys(version), routes(), export_formats(version)
    return {name: sorted(traits) for part in parts for name, traits in sorted(part.items())}


def _default(value):
    if isinstance(value, BaseModel):  # its own fields have their defaults
        value = value.model_dump(exclude_defaults=True)
    return f"default {json.dumps(to_jsonable_python(value, fallback=repr), ensure_ascii=False)}"


def _either(surfaces):
    """Of the members of a union, a part is required only if all of them require it."""
    merged = defaultdict(set)
    for surface in surfaces:
        for name, traits in surface.items():
            merged[name] |= traits
    for name, traits in merged.items():
        if not all(REQUIRED in surface.get(name, ()) for surface in surfaces):
            traits.discard(REQUIRED)
    return merged


def _add(surface, more):
    for name, traits in more.items():
        surface.setdefault(name, set()).update(traits)


# The library


def library(public=PUBLIC):
    surface = {}
    for name, value in public.items():
        name = f"tieline.{name}"
        if inspect.isclass(value):
            _add(surface, _class(name, value, is_input=True, within=()))
            bases = CLASSES | {"ValueError": ValueError, "BaseModel": BaseModel}
            surface[name] |= {f"is {key}" for key, base in bases.items() if issubclass(value, base)}
        else:
            _add(surface, _function(name, value, within=()))
    return surface


def _hints(thing):
    with suppress(NameError, TypeError):  # a name imported for type checkers alone
        return typing.get_type_hints(thing)
    return {}


def _arguments(name, function, skip=0):
    surface = {name: set()}
    for place, argument in enumerate([*inspect.signature(function).parameters.values()][skip:], 1):
        if argument.kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD):
            stars = "*" if argument.kind == argument.VAR_POSITIONAL else "**"
            surface[f"{name} > {stars}"] = {f"position {place}"} if stars == "*" else set()
            continue
        traits = {REQUIRED if argument.default is argument.empty else _default(argument.default)}
        if argument.kind != argument.KEYWORD_ONLY:
            traits.add(f"position {place}")
        if argument.kind != argument.POSITIONAL_ONLY:
            traits.add("keyword")
        surface[f"{name} > {argument.name}"] = traits
    return surface


def _function(name, function, within, skip=0):
    surface = _arguments(name, function, skip)
    for argument, hint in _hints(function).items():
        if argument == "return":
            _add(surface, _held(f"{name}()", hint, False, within))
        elif f"{name} > {argument}" in surface:
            _add(surface, _held(f"{name} > {argument}", hint, None, within))
    return surface


def _held(name, hint, is_input, within):
    """`is_input` is None for a function's argument, whose class may widen and whose keys not."""
    members = [surface for surface in _members(name, hint, is_input, within) if surface]
    return _either(members)


def _members(name, hint, is_input, within):
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin is typing.Literal:
        yield {name: {f"choice {value}" for value in arguments}}
    elif origin or isinstance(hint, list):
        for argument in arguments[:1] if origin is typing.Annotated else arguments or hint:
            yield from _members(name, argument, is_input, within)
    elif inspect.isclass(hint) and hint.__module__.startswith("tieline") and hint not in within:
        public = {f"is {key}" for key, base in CLASSES.items() if issubclass(hint, base)}
        if public and is_input is not None:
            yield {name: public}
        if hint not in CLASSES.values():
            yield _class(name, hint, bool(is_input), within)


def _class(name, cls, is_input, within):
    surface, within, fields = {name: set()}, (*within, cls), {}
    if issubclass(cls, BaseModel):
        for field, info in cls.model_fields.items():
            fields[field] = info.annotation
            traits = set() if info.exclude else {f"key {info.serialization_alias or field}"}
            traits = {"key" if trait == f"key {field}" else trait for trait in traits}
            if is_input and info.is_required():
                traits.add(REQUIRED)
            elif is_input:
                traits.add(_default(info.get_default(call_default_factory=True, validated_data={})))
            surface[f"{name} > {field}"] = traits
        _add(surface, {f"{name} > {field}": {"key"} for field in cls.model_computed_fields})
    elif dataclasses.is_dataclass(cls) or hasattr(cls, "_fields"):
        names = getattr(cls, "_fields", None) or [field.name for field in dataclasses.fields(cls)]
        fields = {field: _hints(cls).get(field) for field in names if field[0] != "_"}
        if cls in CLASSES.values() or hasattr(cls, "_fields"):
            _add(surface, _arguments(name, cls))
    for field, hint in fields.items():
        _add(surface, {f"{name} > {field}": set()})
        _add(surface, _held(f"{name} > {field}", hint, is_input, within))
    ours = [
        base for base in cls.__mro__ if not base.__module__.startswith(("pydantic", "builtins"))
    ]
    for member in {member for base in ours for member in vars(base) if member[0] != "_"}:
        value, path = inspect.getattr_static(cls, member), f"{name} > {member}"
        if isinstance(value, property | cached_property):
            _add(surface, {path: set()})
        elif cls in CLASSES.values() and not hasattr(BaseModel, member):
            if isinstance(value, classmethod | staticmethod):
                _add(surface, _arguments(path, getattr(cls, member)))
            elif inspect.isfunction(value):
                _add(surface, _arguments(path, value, skip=1))
    return surface


# The command line


def run_command(*words):
    (script,) = entry_points(group="console_scripts", name="tieline")
    with redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding="utf-8")) as output:
        assert script.load()([str(word) for word in words]) == 0
    output.seek(0)
    return output.read()


class _Built(Exception):
    pass


def _parser(words):
    """A command's flags are declared only once it is chosen, so stop `tieline WORDS` there."""

    def stop(parser, *_, **__):
        raise _Built(parser)

    try:
        with patch.object(argparse.ArgumentParser, "parse_known_args", stop):
            run_command(*words)
    except _Built as built:
        (parser,) = built.args
    for word in words:
        parser = _subcommands(parser)[word]
    return parser


def _subcommands(parser):
    return next((a.choices for a in parser._actions if a.nargs == argparse.PARSER), {})


def commands(*words):
    parser, name = _parser(words), " ".join(["$ tieline", *words])
    surface, place = {name: set()}, 0
    for action in parser._actions:
        if action.nargs == argparse.PARSER:
            continue
        counts = {0: [0], None: [1], "?": [0, 1], "+": [1, "many"], "*": [0, 1, "many"]}
        traits = {f"takes {count}" for count in counts.get(action.nargs, [action.nargs])}
        traits |= {f"choice {choice}" for choice in action.choices or ()}
        if action.required:
            traits.add(REQUIRED)
        if isinstance(action, argparse._AppendAction):
            traits.add("repeats")
        if action.nargs != 0 and action.default not in (None, argparse.SUPPRESS, [], ()):
            traits.add(_default(action.default))
        place += not action.option_strings
        for flag in action.option_strings or [f"argument {place}"]:
            surface[f"{name} > {flag}"] = traits
    for word in _subcommands(parser):
        surface |= commands(*words, word)
    return surface


def printed_keys(version):
    """Of the commands whose JSON is no class of the library."""
    folder = RELEASES / version
    feed = "--feed", "0.5,0.1,0.4", "--temperature", "298.15"
    surface = {}
    for words in ("read", folder / "tie-lines.csv"), ("flash", folder / "fit-nrtl.json", *feed):
        printed = json.loads(run_command(*words, "--json"))
        surface |= dict.fromkeys(_keys(f"$ tieline {words[0]} --json", printed), frozenset())
    return surface


def _keys(name, value):
    yield name
    for item in value if isinstance(value, list) else ():
        yield from _keys(name, item)
    for key, item in value.items() if isinstance(value, dict) else ():
        yield from _keys(f"{name} > {key}", item)


# The server


@contextmanager
def _application(dump=None):
    with TemporaryDirectory() as directory:
        if dump:
            with closing(sqlite3.connect(Path(directory, "tieline.db"))) as database:
                database.executescript(dump.read_text(encoding="utf-8"))
        app = create_app(Settings(data_dir=directory, database_url=None, redis_url=None))
        try:
            yield app
        finally:
            app.state.services.database.close()


def routes():
    with _application() as app:
        return _routes(app, "")


def _routes(app, prefix):
    surface = {}
    for route in iter_route_contexts(app.routes):
        path = prefix + re.sub(r"{.*?}", "{}", route.path)
        if isinstance(route.original_route, Mount):
            _add(surface, _routes(route.original_route, path))
            continue
        _add(surface, {f"{method} {path}": set() for method in route.methods})
        if isinstance(route.original_route, APIRoute):
            # Pages are left out of the published description, so each route gets its own.
            alone = APIRoute(
                route.path,
                route.endpoint,
                methods=route.methods,
                status_code=route.status_code,
                response_model=route.response_model,
                dependencies=route.dependencies,
                operation_id="alone",
            )
            document = get_openapi(title="Tieline", version="0", routes=[alone])
            (operations,) = document["paths"].values()
            for method, operation in operations.items():
                _add(surface, _operation(f"{method.upper()} {path}", operation, document))
    return surface


def _operation(name, operation, document):
    schemas, surface = document.get("components", {}).get("schemas", {}), {name: set()}
    for parameter in operation.get("parameters", ()):
        if parameter["in"] != "path":
            path = f"{name} > {parameter['in']} {parameter['name']}"
            _add(surface, {path: {REQUIRED} if parameter.get("required") else set()})
            _add(surface, _schema(path, parameter["schema"], schemas, True))
    body = operation.get("requestBody", {})
    for media_type, content in body.get("content", {}).items():
        path = f"{name} > body"
        _add(surface, {path: {media_type, *[REQUIRED] * body.get("required", False)}})
        _add(surface, _schema(path, content["schema"], schemas, True))
    for status, answer in operation["responses"].items():
        if status < "400":
            _add(surface, {f"{name} > answer": {f"status {status}"}})
            for content in answer.get("content", {}).values():
                _add(surface, _schema(f"{name} > answer", content["schema"], schemas, False))
    return surface


def _schema(name, schema, schemas, is_input):
    surface = {name: {f"choice {choice}" for choice in schema.get("enum", ())}}
    if is_input and schema.get("default") is not None and "$ref" not in schema:
        surface[name].add(_default(schema["default"]))
    if "$ref" in schema:
        others = dict(schemas)  # without this one, in case it holds itself
        own = others.pop(schema["$ref"].rpartition("/")[2], {})
        _add(surface, _schema(name, own, others, is_input))
    members = [*schema.get("anyOf", ()), *schema.get("oneOf", ())]
    members += [schema[key] for key in ("items", "additionalProperties") if key in schema]
    members = [one for one in members if isinstance(one, dict) and one.get("type") != "null"]
    _add(surface, _either([_schema(name, member, schemas, is_input) for member in members]))
    properties = dict(schema.get("properties", {}))
    keys = {key.replace("-", "_") for key in properties}
    for public, cls in CLASSES.items():
        if issubclass(cls, BaseModel) and keys >= set(cls.model_fields):
            surface[name].add(f"has the keys of {public}")
            properties = {k: v for k, v in properties.items() if k not in cls.model_fields}
    for key, part in properties.items():
        _add(surface, _schema(f"{name} > {key}", part, schemas, is_input))
        if is_input and key in schema.get("required", ()):
            surface[f"{name} > {key}"].add(REQUIRED)
    return surface


def export_formats(version):
    """A refusal lists the formats. Those of its words count that then give a download."""
    surface, dump = {}, ROOT / "tests" / "store" / "releases" / f"{version}.sql"
    with _application(dump) as app:
        api = TestClient(app, base_url="http://127.0.0.1/api/v1")
        (system,) = api.get("/systems").json()
        for collection in COLLECTIONS:
            listing = f"/systems/{system['id']}/fits" if collection == "fits" else f"/{collection}"
            url = f"/{collection}/{api.get(listing).json()[0]['id']}/export"
            words = set(
                re.findall(r"[\w-]+", api.get(url, params={"format": "?"}).json()["detail"])
            )
            for word in words:
                answer = api.get(url, params={"format": word})
                if answer.is_success:
                    media_type = answer.headers["content-type"].partition(";")[0]
                    surface[f"download of {collection} > {word}"] = {media_type}
    return surface
