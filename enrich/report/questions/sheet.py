"""review.csv: a row for each open question."""

from functools import lru_cache
from pathlib import Path

from enrich.common.csv_cells import write_csv
from enrich.decisions.model import Question
from enrich.model import MOST_CANDIDATES, Candidate, Reason
from enrich.report.questions.namesakes import distinguishing_facts
from enrich.report.questions.patterns import pattern_text
from enrich.report.questions.phrases import entity_name, reason_text, record_text, signed
from enrich.report.questions.question_file import QuestionFile, Selection

SHEET = "review.csv"
CANDIDATE_COLUMNS = tuple(f"candidate_{number}" for number in range(1, MOST_CANDIDATES + 1))
COLUMNS = (
    *("heading", "decision", "records", "titles"),
    *CANDIDATE_COLUMNS,
    *("reasons", "other_script", "kind", "vocabulary", "tags", "question", "pattern"),
)
_MOST_TITLES = 5
_MOST_FACTS = 3


def write_sheet(folder: Path, questions: QuestionFile, language: str) -> None:
    rows = (
        [*_row(questions.question(number), language), pattern_text(questions.pattern(number), language)]
        for number, _, _ in questions.entries(Selection())
    )
    write_csv(folder / SHEET, COLUMNS, rows)


def _row(question: Question, language: str) -> list[object]:
    candidates = [_described(candidate, question, language) for candidate in question.candidates]
    return [
        question.heading,
        "",
        question.count,
        titles_cell(question),
        *candidates,
        *[""] * (MOST_CANDIDATES - len(candidates)),
        "; ".join(reason_text(reason, language) for reason in question.reasons),
        question.other_script,
        question.kind,
        " ".join(question.vocabularies),
        " ".join(question.tags),
        question.code,
    ]


def titles_cell(question: Question) -> str:
    titles = [record_text(record) for record in question.records[:_MOST_TITLES]]
    return " | ".join(titles + ["..."] * (question.count > _MOST_TITLES))


@lru_cache(maxsize=1 << 12)
def _signed_text(reason: Reason, language: str) -> str:
    return " ".join(signed(reason, language)).strip()


def _described(candidate: Candidate, question: Question, language: str) -> str:
    """One cell, which ends in the URI. No number stands alone, so a spreadsheet has none to round."""
    entity = candidate.entity
    parts = (
        entity_name(entity),
        *(
            "; ".join([fact[:100] for fact in facts[:_MOST_FACTS]])
            for facts in distinguishing_facts(entity, question.candidates)
        ),
        "; ".join([_signed_text(reason, language) for reason in candidate.reasons]),
        f"{entity.source} {candidate.score:.2f}",
        entity.uri,
    )
    return " | ".join(filter(None, parts))
