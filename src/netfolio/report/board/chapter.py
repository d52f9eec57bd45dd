"""What a thesis takes from a board: its numbers, a paragraph of methods, a bibliography, and a chapter."""

import re
from pathlib import Path

from markupsafe import Markup

from netfolio import references
from netfolio.data.formats.csv_export import csv_text
from netfolio.files import write_text
from netfolio.prose import joined
from netfolio.report import latex, render
from netfolio.report.board import words
from netfolio.report.board.page import figure_views
from netfolio.report.board.results import Results
from netfolio.report.board.tables import tables_of
from netfolio.report.names import board_files
from netfolio.scoring.standings import CSV_COLUMNS, FURTHER_COLUMNS
from netfolio.study.study import Study

DIGITS = "%.10g"
MARK = "QQcite{}QQ"  # stands for a citation while the text around it is escaped


def _methods(results: Results, study: Study) -> str:
    """With natbib's citations: of the tests, of each strategy's sources, of the data and of netfolio."""
    text = latex.escape(words.methods(results, study, MARK.format)).removesuffix(".")
    text = re.sub(MARK.format(r"(\w+?)"), r"\\citet{\1}", text) + f" \\citep{{{references.NETFOLIO}}}."
    text = text.replace(
        "Kenneth French's library", f"Kenneth French's library \\citep{{{references.FRENCH}}}", 1
    )
    sources = [
        f"\\texttt{{{latex.escape(label)}}} \\citep{{{','.join(keys)}}}"
        for label, keys in results.board.sources.items()
        if keys
    ]
    literature = f"\nThe strategies from the literature are {joined(sources)}.\n" if sources else ""
    return f"% Needs the package natbib.\n{text}\n{literature}"


def _keys(results: Results) -> list[str]:
    keys = [key for own in results.board.sources.values() for key in own]
    data = [references.FRENCH] if words.uses_french(results) else []
    return list(dict.fromkeys([*keys, *references.TESTS, *data, references.NETFOLIO]))


def write_chapter(results: Results, study: Study, folder: Path) -> None:
    """The files that `board_files` and `board_tables` name."""
    views = []
    for view, rows in tables_of(results):
        stem = folder / "tables" / view.stem
        write_text(Path(f"{stem}.tex"), render.table_tex(view))
        write_text(Path(f"{stem}-plain.tex"), render.table_tex(view.plain()))
        write_text(Path(f"{stem}-tabular.tex"), render.tabular_tex(view))
        frame = rows.reset_index().dropna(subset="dataset")[CSV_COLUMNS + FURTHER_COLUMNS]
        write_text(Path(f"{stem}.csv"), csv_text(frame, index=False, float_format=DIGITS))
        views.append(view)
    numbers, chapter, methods, bibliography = (folder / name for name in board_files(results.name))
    write_text(numbers, csv_text(results.frame[CSV_COLUMNS], index=False, float_format=DIGITS))
    write_text(methods, _methods(results, study))
    write_text(bibliography, references.bibtex(_keys(results)))
    text = render.chapter_tex(
        title=study.title,
        name=Markup(results.name),
        answer=words.answer(results),
        ours=[*words.yours(results, "Our rule"), words.caution(results), words.standing(results)],
        strategies={label: results.board.summaries[label] for label in results.board.groups},
        own=results.yours,
        tables=views,
        figures=list(figure_views(results).values()),
    )
    write_text(chapter, text)
