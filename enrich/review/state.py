"""The state of a review, and the action behind each key. It does not depend on the screen."""

from dataclasses import replace

from enrich.decisions.keys import HUBS, RecordMark
from enrich.decisions.model import Decision, Question, Scope
from enrich.decisions.scope import binding, open_records
from enrich.decisions.store import Decisions
from enrich.model import Candidate
from enrich.report.questions.patterns import Pattern
from enrich.report.questions.phrases import Refusal
from enrich.report.questions.question_file import ListedQuestion, QuestionFile, Selection
from enrich.review.answers import decision_on
from enrich.review.checklist import Checklist
from enrich.review.filters import selection_from
from reconcilers.model import Entity


class Review:
    question: Question | None
    """None past the last question."""
    records: tuple[RecordMark, ...]
    """The question's unsettled records; or all of them, when a settled question is looked at again."""
    settled_by: Decision | None
    candidates: tuple[Candidate, ...]
    """The question's own, or what a search found."""
    highlighted: int
    only: int | None
    """Which of `records` is being decided alone."""

    def __init__(self, questions: QuestionFile, decisions: Decisions, reviewer: str) -> None:
        self.questions = questions
        self._decisions = decisions
        self._reviewer = reviewer
        self._answered = decisions.answered()
        self.made: list[tuple[Decision, ListedQuestion]] = []
        """The decisions made since the review was opened, less those that were undone."""
        self._steps: list[int] = []
        """For each step that can be undone, where its decisions start in `made`."""
        self.filter = ""
        self._select(Selection())

    def _select(self, selection: Selection) -> None:
        self.selection = selection
        self.entries = self.questions.entries(selection)
        self._by_pattern: dict[Pattern, list[ListedQuestion]] = {}
        for entry in self.entries:
            self._by_pattern.setdefault(self.questions.pattern(entry.number), []).append(entry)
        self._settled = {entry.code for entry in self.entries if entry.code in self._answered}
        self._begun = self._decisions.answered_by_record() - self._answered
        for position, entry in enumerate(self.entries if self._begun else ()):
            if entry.code in self._begun:
                self._show(position)
        self._move_to_open(0)

    @property
    def settled(self) -> int:
        return len(self._settled)

    @property
    def left(self) -> int:
        return len(self.entries) - self.settled

    def questions_left(self) -> int:
        """The number of open questions, ignoring the filter."""
        return sum(entry.code not in self._answered for entry in self.questions.entries(Selection()))

    def _show(self, position: int) -> None:
        self.position = position
        self.question, self.records, self.settled_by = None, (), None
        if position < len(self.entries):
            self.question = question = self.questions.question(self.entries[position].number)
            # Read afresh, for a colleague may be at work on the same questions.
            self._known = self._decisions.about(question.points[0].key)
            self.records = open_records(question, self._known)
            for codes in (self._answered, self._settled):
                codes.discard(question.code) if self.records else codes.add(question.code)
            if self.records:
                # A pasted URI may have suited the heading in one vocabulary, and left it open in another.
                points = (one for one in question.points if open_records(replace(question, points=(one,)), self._known))
                self.question = replace(question, points=tuple(points))
            else:
                self.records = question.records
                self.settled_by = binding(question.points[0], question.records[0], self._known)
        self.reset()

    def _move_to_open(self, start: int) -> None:
        for position in range(start, len(self.entries)):
            if self.entries[position].code not in self._answered:
                self._show(position)
                if not self.settled_by:
                    return
        self._show(len(self.entries))

    def reset(self) -> None:
        """Select all the question's records again, and restore its own candidates."""
        self.only = None
        self.offer(self.question.candidates if self.question else ())

    def offer(self, candidates: tuple[Candidate, ...]) -> None:
        self.candidates, self.highlighted = candidates, 0

    def skip(self) -> None:
        """Go to the next open question. After the last one, start again on those that were skipped."""
        self._move_to_open(self.position + 1 if self.question else 0)

    def back(self) -> None:
        self._show(max(self.position - 1, 0))

    def highlight(self, step: int) -> None:
        self.highlighted = max(0, min(self.highlighted + step, len(self.candidates) - 1))

    def next_record(self) -> None:
        """All the records, then each in turn, then all again. Whether two hubs are one work holds for all alike."""
        if self.question is None or HUBS in self.question.vocabularies:
            return
        following = 0 if self.only is None else self.only + 1
        self.only = following if following < len(self.records) else None

    def accept(self, number: int) -> tuple[Decision, Decision | None]:
        if not 1 <= number <= len(self.candidates):
            raise Refusal("no_such_candidate", number, len(self.candidates))
        return self._decide(self.candidates[number - 1].entity)

    def refuse_all(self) -> tuple[Decision, Decision | None]:
        return self._decide(None)

    def _decide(self, chosen: Entity | None) -> tuple[Decision, Decision | None]:
        """Save a decision and move on. Returns it, and any other answer that a colleague gave in the meantime."""
        if self.question is None:
            raise Refusal("nothing_here")
        only = self.only
        records = self.records if only is None else self.records[only : only + 1]
        decision = decision_on(self.question, chosen, self._reviewer, records, only=only is not None)
        with self._decisions.together():
            news = [other for other in self._decisions.about(decision.key) if other not in self._known]
            decision = self._decisions.add(decision)
        self._note_step([(decision, self.entries[self.position])])
        self._begun = self._decisions.answered_by_record() if only is not None else self._begun
        self._show(self.position)
        if self.settled_by:
            self.skip()
        elif only is not None:
            # The name is more than one person, so the next key must not settle all the rest by surprise.
            self.only = min(only, len(self.records) - 1)
        return decision, next((other for other in news if other.overlaps(decision) and other.uri != decision.uri), None)

    def _note_step(self, made: list[tuple[Decision, ListedQuestion]]) -> None:
        if made:
            self._steps.append(len(self.made))
            self.made += made

    def alike(self) -> list[ListedQuestion]:
        """The open questions of this one's pattern, within the filter. One that is being decided by record is not."""
        if self.question is None:
            return []
        entries = self._by_pattern[self.questions.pattern(self.entries[self.position].number)]
        return [entry for entry in entries if entry.code not in self._answered and entry.code not in self._begun]

    def checklist(self) -> Checklist:
        answered = self._decisions.answered()
        self._answered |= answered
        self._settled |= {entry.code for entry in self.entries if entry.code in answered}
        self._begun = self._decisions.answered_by_record()
        if not (entries := self.alike()):
            raise Refusal("nothing_to_list")
        return Checklist(self.questions.pattern(entries[0].number), entries)

    def accept_all(self, entries: list[ListedQuestion]) -> int:
        """Accept each one's first candidate, in one step, and return how many were saved.

        A list never overrules: a question is left out if a decision has settled any of its records by now.
        """
        made = []
        with self._decisions.together():
            for entry in entries:
                question = self.questions.question(entry.number)
                known = self._decisions.about(question.points[0].key)
                if not any(binding(point, record, known) for point in question.points for record in question.records):
                    decision = decision_on(question, question.candidates[0].entity, self._reviewer, question.records)
                    made.append((self._decisions.add(decision), entry))
        self._note_step(made)
        for codes in (self._answered, self._settled):
            codes.update(entry.code for _, entry in made)
        self._move_to_open(self.position)
        return len(made)

    def undo(self) -> list[Decision]:
        """Take back the last step's decisions, and show the question of the first."""
        if not self._steps:
            raise Refusal("nothing_to_undo")
        step = self.made[self._steps[-1] :]
        decisions = [decision for decision, _ in step]
        self._decisions.withdraw(decisions, self._reviewer)
        del self.made[self._steps.pop() :]
        self._begun = self._decisions.answered_by_record()
        for codes in (self._answered, self._settled):
            codes.difference_update(entry.code for _, entry in step)
        decision, entry = step[0]
        if entry not in self.entries:
            self.filter = ""
            self._select(Selection(self.questions.question(entry.number).linked))
        self._show(self.entries.index(entry))
        if decision.scope is Scope.RECORD and decision.records[0] in self.records:
            self.only = self.records.index(decision.records[0])
        return decisions

    def narrow(self, text: str) -> None:
        self._select(selection_from(text, self.questions.kinds_and_sources()[1], self.selection.linked))
        self.filter = " ".join(text.split())

    def switch(self) -> None:
        """Switch between the open questions and the sample of automatic links."""
        self._select(self.selection._replace(linked=not self.selection.linked))
