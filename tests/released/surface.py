"""The commands and the Python API as plain data, in the form that v1/surface.json has them."""

import inspect

import typer

import enrich
from enrich.cli.application import application


def commands(command=None, name="marc-enrich"):
    command = command or typer.main.get_command(application())
    arguments = [one for one in command.params if one.param_type_name == "argument"]
    options = [one for one in command.params if one.param_type_name == "option"]
    found = {
        name: {
            "arguments": [{"required": one.required, "many": one.nargs == -1} for one in arguments],
            "flags": {flag: _option(one) for one in options for flag in (*one.opts, *one.secondary_opts)},
        }
    }
    for word, inner in getattr(command, "commands", {}).items():
        found |= commands(inner, f"{name} {word}")
    return found


def _option(option):
    return {
        "spellings": sorted(option.opts),
        "required": option.required,
        "many": option.multiple,
        "takes_value": not option.is_flag,
    }


def parameters(dotted):
    """Of a class or a method of the API, such as `Enricher.close`."""
    thing = enrich
    for name in dotted.split("."):
        thing = getattr(thing, name)
    return [
        {"name": one.name, "kind": one.kind.name, "default": None if one.default is one.empty else repr(one.default)}
        for one in inspect.signature(thing).parameters.values()
    ]
