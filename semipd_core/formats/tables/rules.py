"""Named rules, by which the table reader makes each of its guesses.

A guess, such as "Which columns hold the ends of the edges?", is a :class:`RuleList`. Its rules are
tried in the order in which they stand in the source, and the first that applies decides::

    @EDGE_COLUMNS.rule("two columns", "a b\\nb c")
    def _two_columns(body: Body) -> Ends | None:
        '''A table of two columns has no other place for the ends.'''
        return Ends(0, 1) if body.width == 2 else None

The docstring is the rule's reason, which ``semipd info --explain`` and the import dialog show with
its name. The small table is its test: tests/core/formats/test_rules.py reads it with and without
the rule.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeAlias, TypeVar

Subject = TypeVar("Subject")
Outcome = TypeVar("Outcome")
Test: TypeAlias = Callable[[Subject], Outcome | None]


@dataclass(frozen=True)
class Rule:
    """One ground for the answer to a ``question``, with a small table that it decides."""

    question: str
    name: str
    reason: str
    example: str

    def __str__(self) -> str:
        return f"{self.question} Rule “{self.name}”: {self.reason}"


class RuleList(Generic[Subject, Outcome]):
    """The rules that answer one question about a table, in order of precedence."""

    def __init__(self, question: str) -> None:
        self.question = question
        self.rules: dict[Rule, Test[Subject, Outcome]] = {}

    def rule(
        self, name: str, example: str
    ) -> Callable[[Test[Subject, Outcome]], Test[Subject, Outcome]]:
        """Append the decorated function, which returns ``None`` where its rule does not apply."""

        def append(test: Test[Subject, Outcome]) -> Test[Subject, Outcome]:
            reason = " ".join((test.__doc__ or "").split())
            self.rules[Rule(self.question, name, reason, example)] = test
            return test

        return append

    def answer(self, subject: Subject, default: Outcome) -> tuple[Outcome, tuple[Rule, ...]]:
        """The outcome of the first rule that applies, and that rule; else ``default`` and none."""
        for rule, test in self.rules.items():
            if (outcome := test(subject)) is not None:
                return outcome, (rule,)
        return default, ()
