"""The examples in the manual, run as they are printed."""

import re
import subprocess
import sys
from pathlib import Path

from support.processes import running
from volition.settings import load_settings

DOCS = Path(__file__).parents[2] / "docs"


def first_block(page, language):
    return re.search(f"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)[1]


def test_ten_lines_follow_the_decisions(name):
    example = first_block("streams.md", "python")
    assert len(example.splitlines()) <= 10
    command = [sys.executable, "-c", example.replace("Client()", f"Client({name!r})")]
    with (
        running("demo", "--no-window", "--name", name, stdout=subprocess.DEVNULL),
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as follower,
    ):
        try:
            for state in ("undefined", "non-intention", "intention"):
                assert any(line.startswith(state) for line in follower.stdout)
        finally:
            follower.terminate()


def test_the_example_settings_load(home):
    home.mkdir()
    (home / "settings.toml").write_text(first_block("service.md", "toml"), encoding="utf-8")
    assert load_settings().port == "/dev/rfcomm0"


def test_every_link_between_pages_leads_somewhere():
    pages = [DOCS.parent / "README.md", *DOCS.glob("*.md")]
    links = [(page, link) for page in pages for link in re.findall(r"]\(([^)#:]+)[)#]", page.read_text("utf-8"))]
    assert links
    assert [f"{page.name}: {link}" for page, link in links if not (page.parent / link).exists()] == []
