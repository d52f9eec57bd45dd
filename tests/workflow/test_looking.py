"""Commands that only look at the workflow, and its report where it is a module from git."""

import select
import shutil
import socket
import subprocess
import sys

import pytest

from netfolio.pipeline.launch import workflow_root

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("option", ["--list-rules", "--dag", "--summary", "--lint"])
def test_looking_logs_in_nowhere_and_fetches_nothing(project, mirror, option):
    with socket.create_server(("127.0.0.1", 0)) as wrds:
        stocks = {"source": "wrds", "wrds_user": "me", "wrds_host": "127.0.0.1"}
        stocks["wrds_port"] = wrds.getsockname()[1]
        run = project(papers=["kourtis2015"], kourtis2015={"datasets": ["10Ind", "50SP"]}, stocks=stocks)
        run.go_online(mirror)
        assert "A real run would log in" in run.run(option)
        assert select.select([wrds], [], [], 0)[0] == []
    assert mirror.paths == [] and not (run.folder / "data").exists()


def test_a_module_from_git_has_its_captions(project, need, tmp_path):
    need(shutil.which("git"), "git is not installed")
    for name in ("workflow", "config", "envs"):
        shutil.copytree(workflow_root() / name, tmp_path / name)
    author = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for command in (["init"], ["add", "."], [*author, "commit", "-m", "Start"], ["tag", "v1"]):
        subprocess.run(["git", *command], cwd=tmp_path, check=True, capture_output=True)
    run = project(papers=[], own={"datasets": ["6FF"], "strategies": ["tangency"], "draws": 19})
    source = f"gitfile({str(tmp_path)!r}, path='workflow/Snakefile', tag='v1')"
    text = f"module netfolio:\n    snakefile: {source}\n    config: config\n\nuse rule * from netfolio\n"
    (run.folder / "Snakefile").write_text(text)
    command = [sys.executable, "-m", "snakemake", "--cores=2", "--configfile=run.yaml"]
    subprocess.run(command, cwd=run.folder, check=True)
    subprocess.run([*command, "--report=all.html"], cwd=run.folder, check=True)
    caption = min(run.folder.glob("results/default/captions/own-*.rst")).read_text()
    words = max(caption.replace("\\", ".").split("."), key=len).strip()
    assert words in (run.folder / "all.html").read_text()
