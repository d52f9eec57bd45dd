"""The tutorial, followed in order as a student would."""

import contextlib
import re
import shutil
import subprocess

import pytest

# The standard field takes minutes, and other tests cover it.
SMALL_FIELD = " --datasets 10Ind --strategies hrp"


@pytest.mark.slow
def test_the_tutorials_commands_run_and_do_what_it_says(project, root):
    student = project(name="leaderboard")
    shutil.copytree(root / "examples", student.folder / "examples")
    text = (root / "docs/tutorial.md").read_text(encoding="utf-8")
    (_, install), *steps = re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL)
    assert install.endswith("pip install .\n")  # test_distribution.py installs the package
    outputs, names = [], {}
    for language, code in steps:
        if language == "python":
            with (student.folder / "my_rules.py").open("a") as file:
                file.write(code)
        elif language == "py":
            with contextlib.chdir(student.folder):
                exec(code, names)
        else:
            script = re.sub(r"(?m)^netfolio leaderboard .*", rf"\g<0>{SMALL_FIELD}", code)
            options = {
                "cwd": student.folder,
                "env": student.environment,
                "capture_output": True,
                "text": True,
            }
            done = subprocess.run(["bash", "-ec", script], **options)
            assert done.returncode == 0, done.stderr
            outputs.append(" ".join(done.stdout.split()))
    explained, tried, first, second = outputs
    assert "Source: Kirby and Ostdiek" in explained and "my_rule" in tried
    assert "Your my_rule ranks" in first and "Your patient_rule ranks" in second
    turnover = names["mine"].set_index("strategy")["turnover"]
    assert turnover["patient_rule"] < turnover["my_rule"]
    page = (student.report / "leaderboard.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("my_rule (own)", "Did it last?", "Costs and wealth"))
