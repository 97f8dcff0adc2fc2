"""Every rule of the table reader decides its own example, and is needed for it."""

import importlib
import pkgutil

import pytest

from semipd_core import formats
from semipd_core.formats import tables
from semipd_core.formats.tables.rules import RuleList
from tests.core.formats.helpers import edge_set


def rule_lists():
    modules = pkgutil.walk_packages(tables.__path__, tables.__name__ + ".")
    members = (v for m in modules for v in vars(importlib.import_module(m.name)).values())
    return list(dict.fromkeys(member for member in members if isinstance(member, RuleList)))


EACH_RULE = pytest.mark.parametrize(
    ("rules", "rule"),
    [
        pytest.param(rules, rule, id=f"{rules.question} {rule.name}")
        for rules in rule_lists()
        for rule in rules.rules
    ],
)


def outcome(text):
    """All that a user sees of a text: its graphs and their notes, a question, or an error."""
    try:
        drawings = formats.parse_text(text)
    except formats.AmbiguousInputError as question:
        return [choice.title for choice in question.choices]
    except formats.FormatError as error:
        return str(error)
    return [(d.vertices, edge_set(d), d.intervals, d.notes) for d in drawings]


@EACH_RULE
def test_a_rule_decides_its_example(rules, rule, monkeypatch):
    deciders, answer = [], rules.answer

    def watched(subject, default):
        found, deciding = answer(subject, default)
        deciders.extend(deciding)
        return found, deciding

    monkeypatch.setattr(rules, "answer", watched)
    outcome(rule.example)
    assert rule in deciders


@EACH_RULE
def test_the_example_is_read_differently_without_its_rule(rules, rule, monkeypatch):
    with_it = outcome(rule.example)
    monkeypatch.setattr(rules, "rules", {r: f for r, f in rules.rules.items() if r != rule})
    assert outcome(rule.example) != with_it


@EACH_RULE
def test_a_rule_has_a_name_of_its_own_and_a_sentence_of_reason(rules, rule):
    assert [other.name for other in rules.rules].count(rule.name) == 1
    assert rule.reason.endswith(".")
