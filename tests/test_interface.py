"""Every public name documents its parameters, and its examples are true."""

import doctest
import inspect
import re

import pytest

import dpsokit as dk
from dpsokit import algorithms, campaign, classic, exercises, panels, plots


def public():
    for module in (dk, algorithms, campaign, classic, exercises, panels, plots):
        for name in module.__all__:
            if callable(thing := getattr(module, name)):
                yield f"{module.__name__}.{name}", thing
                for member, method in vars(thing).items() if inspect.isclass(thing) else ():
                    if inspect.isfunction(method) and not member.startswith("_"):
                        yield f"{module.__name__}.{name}.{member}", method


PUBLIC = dict(public())


def test_every_parameter_is_documented():
    lacking = {}
    for name, thing in PUBLIC.items():
        heads = re.findall(r"^    ([\w*, ]+):", inspect.getdoc(thing) or "", re.MULTILINE)
        made_by_us = thing in (dk.InputError, dk.Run)
        parameters = set() if made_by_us else set(inspect.signature(thing).parameters)
        missing = parameters - {"self", "run", *re.findall(r"\w+", " ".join(heads))}
        if missing or not thing.__doc__:
            lacking[name] = missing
    assert not lacking


@pytest.mark.parametrize("name", [name for name in PUBLIC if ">>>" in (PUBLIC[name].__doc__ or "")])
def test_an_example_runs(name):
    names = {"dk": dk, "campaign": campaign, "classic": classic}
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), names, name, "", 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example).failed == 0
