import shutil
import subprocess

import pytest
import yaml

from netfolio import __version__, references
from netfolio.catalogue import CATALOGUE, ESTIMATOR_SOURCES, TITLES, sources_of
from netfolio.papers import PAPERS
from netfolio.references import bibtex, cite, entries
from netfolio.strategies.estimates import NAMED


def test_every_strategy_has_a_source_and_every_reference_a_use():
    assert all(sources_of(name) for name in CATALOGUE)
    used = {key for name in CATALOGUE for key in sources_of(name)}
    assert used | {*references.TESTS, references.FRENCH, references.NETFOLIO} == set(entries())
    assert set(ESTIMATOR_SOURCES) == {*NAMED["covariance"], *NAMED["mean"]} - {"sample", "equal"}


@pytest.mark.parametrize(
    ("spec", "keys"),
    [
        ("hrp", ("lopezdeprado2016",)),
        ("stable-hrp(covariance=qis)", ("lopezdeprado2016", "ledoit2022", "kourtis2015")),
        ("stable2-ledoit-wolf", ("ledoit2004", "kourtis2015")),
        ("inverse-variance", ("kourtis2012",)),
        ("mine.py:rule(covariance=qis)", ()),
        ("stable-mine.py:rule", ("kourtis2015",)),
    ],
)
def test_sources(spec, keys):
    assert sources_of(spec) == keys


def test_citations_read_as_the_papers_titles():
    assert all(cite(paper) == TITLES[paper] for paper in PAPERS)
    assert cite("jorion1986") == "Jorion (1986)"
    assert cite("lopezdeprado2016") == "López de Prado (2016)"
    assert len({cite(key) for key in entries()}) == len(entries())


def test_entries_agree_with_the_citation_file(root):
    citation = yaml.safe_load((root / "CITATION.cff").read_text())
    text = bibtex(entries()).replace("{", "").replace("}", "").lower()
    for work in [citation, *citation["references"]]:
        for field in work.keys() & {"title", "journal", "start", "end", "doi"}:
            assert str(work[field]).lower() in text
    assert __version__ in bibtex([references.NETFOLIO])


def test_bibtex_accepts_every_entry_once(need, tmp_path):
    need(shutil.which("bibtex"), "bibtex is not installed")
    (tmp_path / "all.bib").write_text(bibtex([*entries(), *entries()]), encoding="ascii")
    (tmp_path / "all.aux").write_text("\\citation{*}\n\\bibstyle{plain}\n\\bibdata{all}\n")
    done = subprocess.run(["bibtex", "all"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and "Warning" not in done.stdout, done.stdout
    assert (tmp_path / "all.bbl").read_text().count("\\bibitem") == len(entries())
