"""The two promises: programs written against the release keep working, and what it stored keeps opening."""

import functools
import importlib
import inspect
import json
import pickle

import click
import pytest
from support import ROOT

from spinas_mp import Point, evaluate_process
from spinas_mp.cli import group

DATA = ROOT / "tests" / "data"
RELEASED = json.loads((DATA / "released-interface.json").read_text("utf-8"))
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD", "VAR_POSITIONAL")


def resolve(name):
    module, _, path = name.partition(":")
    return functools.reduce(getattr, path.split("."), importlib.import_module(module))


def parameters_of(function):
    return [
        [x.name, x.kind.name, None if x.default is x.empty else repr(x.default)]
        for x in inspect.signature(function).parameters.values()
    ]


def options_of(words):
    command = group
    for word in words.split():
        command = command.get_command(click.Context(command), word)
    return {
        flag: {
            "default": x.default if isinstance(x.default, (str, int)) and x.default is not False else None,
            "repeatable": x.multiple,
            "switch": x.is_flag,
            "choices": list(getattr(x.type, "choices", ())),
        }
        for x in command.params
        if isinstance(x, click.Option)
        for flag in x.opts + x.secondary_opts
    }


def test_every_released_name_takes_its_released_arguments():
    for name, old in RELEASED["python"].items():
        found = resolve(name)
        if old is None:
            continue
        new = parameters_of(found)
        ordered = [x[0] for x in old if x[1] in POSITIONAL]
        assert [x[0] for x in new][: len(ordered)] == ordered, name
        now = {x[0]: x for x in new}
        for argument, kind, default in old:
            _, new_kind, new_default = now.pop(argument)
            assert new_kind == kind and default in (None, new_default), (name, argument)
        assert all(default or kind.startswith("VAR") for _, kind, default in now.values()), name


@pytest.mark.parametrize("command", RELEASED["commands"])
def test_every_released_flag_keeps_its_default(command):
    now = options_of(command)
    for flag, old in RELEASED["commands"][command].items():
        new = now[flag]
        assert (new["default"], new["switch"]) == (old["default"], old["switch"]), flag
        assert new["repeatable"] >= old["repeatable"], flag
        assert not new["choices"] or set(new["choices"]) >= set(old["choices"]), flag


@pytest.fixture(scope="module")
def stored():
    return pickle.loads((DATA / "released.pickle").read_bytes())


def test_released_results_open_whole(stored):
    third, root = stored["results"]
    assert (str(third), third.proven, third.digits) == ("3.3333333333333333333e-01", True, 20)
    assert third.lower < third.upper
    assert str(root) == "1.098684113e+00 + 4.550898606e-01j"
    assert stored["report"].passed and stored["comparison"].passed
    assert str(stored["formula"]) == "<12>[21]/s"


def test_released_points_and_processes_give_the_released_digits(stored):
    assert stored["points"][0] == Point.centre_of_momentum("250", "0.35")
    for process in stored["processes"]:
        for point, result in zip(stored["points"], stored["point results"], strict=True):
            again = evaluate_process(process, point, 20, by_helicity=True)
            assert str(again.amp2) == str(result.amp2)
            assert list(map(str, again.squares.values())) == list(map(str, result.squares.values()))
