import shutil

import pytest

from netfolio.errors import ConfigError
from netfolio.report.scores import main, rewrite


def test_only_the_marked_part_is_rewritten(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("Before\n<!-- make scores -->\nold\n<!-- end of scores -->\nAfter\n")
    rewrite(page, "\\1 new\n")
    assert page.read_text() == "Before\n<!-- make scores -->\n\\1 new\n<!-- end of scores -->\nAfter\n"
    page.write_text("No marks")
    with pytest.raises(ConfigError, match="marks"):
        rewrite(page, "new")


@pytest.mark.slow
def test_a_run_on_stand_ins_gives_no_scores(computed, root):
    computed(papers=["kourtis2015"], kourtis2015={"datasets": ["10Ind"], "strategies": ["VT"], "draws": 19})
    shutil.copy(root / "README.md", ".")
    with pytest.raises(ConfigError, match="gives no scores"):
        main()
