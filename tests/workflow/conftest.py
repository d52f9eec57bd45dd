"""Whole runs of the workflow, each in a folder of its own."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml

from netfolio.pipeline.launch import snakemake_command
from netfolio.pipeline.tasks.pdf import compile_tex
from tests.report.headings import headings_of, raw_settings

ODD = ["S&P_500 <b>", "=1+1", r"Société $x^2$ \end{table} {{ 7*7 }} #%~", "[1] 日本"]


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.is_relative_to(Path(__file__).parent):
            item.add_marker(pytest.mark.slow)


class Project:
    def __init__(self, folder, config):
        self.folder, self.report = folder, folder / "reports" / config.get("name", "default")
        self.config = config
        self.environment = os.environ | {
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        }
        (folder / "run.yaml").write_text(yaml.safe_dump(config))

    def go_online(self, mirror):
        """With no address but the mirror's."""
        addresses = {
            key: f"{mirror.url}/{key.removesuffix('_url')}"
            for key in ("french_url", "archive_url", "sp500_url")
        }
        (self.folder / "run.yaml").write_text(yaml.safe_dump(self.config | addresses))
        self.environment |= {"NETFOLIO_OFFLINE": "0", "no_proxy": "*"}

    def start(self, *arguments, **options):
        command = snakemake_command(["--cores=8", "--configfile=run.yaml", *arguments])
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        return subprocess.Popen(
            command, cwd=self.folder, env=self.environment, start_new_session=True, **pipes, **options
        )

    def run(self, *arguments, fails=False, **options):
        process = self.start(*arguments, **options)
        self.output = process.communicate()[0]
        assert bool(process.returncode) == fails, self.output[-4000:]
        return self.output

    @property
    def cells(self):
        return pd.read_csv(self.report / "cells.csv", dtype=str, keep_default_na=False)

    @property
    def bytes(self):
        return (self.report / "cells.csv").read_bytes()


@pytest.fixture(scope="session")
def project(tmp_path_factory):
    """The folder's name has a space, as users' often do."""
    return lambda **config: Project(
        tmp_path_factory.mktemp("my project "), {"data_dirs": ["data"], "pdf": False} | config
    )


@pytest.fixture(scope="session")
def quick(project, root, simulated):
    """All five papers, the questions and a user's study, with no data folder and no internet."""
    own = {
        "datasets": [{"path": "my returns; {1}.csv", "name": ODD[2], "simulated": True}],
        "strategies": [
            {"use": f"{root}/examples/strategies.py:inverse_volatility", "name": ODD[0]},
            {"use": "tangency", "name": ODD[1]},
            {"use": "min-variance", "name": ODD[3]},
            {"use": "ledoit-wolf", "name": "</script><b a=\"'>$net"},
        ],
    }
    asked = {
        "ask": ["lasted", "luck", "costs", "vintages"],
        "draws": 199,
        "datasets": ["10Ind"],
        "strategies": ["min-variance", "stable-tangency"],
    }
    run = project(**yaml.safe_load((root / "config/quick.yaml").read_text()), own=own, questions=asked)
    simulated().set_axis(ODD, axis=1).to_csv(run.folder / "my returns; {1}.csv")
    run.summary = run.run()
    return run


@pytest.fixture(scope="session")
def browser(need):
    from playwright.sync_api import sync_playwright

    need(shutil.which("chromium"), "Chromium is not installed")
    with sync_playwright() as driver:
        yield driver.chromium.launch(
            executable_path=shutil.which("chromium"), chromium_sandbox=os.geteuid() != 0
        )


@pytest.fixture(scope="session")
def check_pages(browser):
    """No console error, request beyond the folder, broken link or image, or overflow on a phone."""

    def check(folder):
        context, problems = browser.new_context(viewport={"width": 390, "height": 800}, offline=True), []
        page = context.new_page()
        page.on("console", lambda message: message.type == "error" and problems.append(message.text))
        page.on("pageerror", problems.append)
        page.on(
            "request",
            lambda request: request.url.startswith(("file:", "data:")) or problems.append(request.url),
        )
        for path in sorted(folder.glob("*.html")):
            assert raw_settings(headings_of(path.read_text())) == [], path.name
            page.goto(path.as_uri())
            assert page.evaluate("document.documentElement.scrollWidth") <= 390, path.name
            assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)"), path.name
            for link in page.evaluate("[...document.links].map(link => link.getAttribute('href'))"):
                if link.startswith("data:"):
                    continue
                name, _, anchor = link.partition("#")
                target = folder / name if name else path
                assert target.is_file() and (not anchor or f'id="{anchor}"' in target.read_text()), link
        assert page.url.endswith(".html") and not problems
        context.close()

    return check


@pytest.fixture(scope="session")
def check_latex(need, tmp_path_factory):
    """Compile with nothing overfull, and return the text of the PDF."""
    need(shutil.which("pdflatex") and shutil.which("pdftotext"), "TeX or Poppler is not installed")

    def check(folder):
        scratch = tmp_path_factory.mktemp("tex")
        assert not [
            line
            for line in compile_tex(folder, scratch).splitlines()
            if "Overfull" in line or "too large" in line
        ]
        return subprocess.check_output(["pdftotext", scratch / "report.pdf", "-"], text=True)

    return check
