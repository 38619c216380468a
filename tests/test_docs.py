"""Runs the examples of every page: Python blocks in order, and the `pylpcm` shell commands."""

import re
import shlex
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

from pylpcm.cli import main
from pylpcm.model.terms import TERMS
from pylpcm.posterior.structure import STATISTICS

ROOT = Path(__file__).parent.parent
BLOCK = re.compile(r"^```(python|sh)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def examples(page):
    for language, code in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            yield code
        else:
            lines = code.replace("\\\n", " ").splitlines()
            commands = (shlex.split(line, comments=True) for line in lines)
            yield from (words[1:] for words in commands if words[:1] == ["pylpcm"])


PAGES = [
    page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))] if any(examples(page))
]


@pytest.mark.filterwarnings("ignore::pylpcm.PylpcmWarning")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for example in examples(page):
        if isinstance(example, str):
            exec(compile(example, str(page), "exec"), namespace)
        else:
            assert main(example) == 0
        plt.close("all")


def anchors(page):
    prose = re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))
    headings = re.findall(r"(?m)^#+ (.*)", prose)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for link in re.findall(r"\]\((?!https?:)([^)]+)", page.read_text(encoding="utf-8")):
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name} links to {link}"
            assert not anchor or anchor in anchors(target), f"{page.name} links to {link}"


@pytest.mark.parametrize(
    ("names", "pages"), [(TERMS, ["terms.md", "formulas.md"]), (STATISTICS, ["prediction.md"])]
)
def test_every_term_and_statistic_is_listed(names, pages):
    text = "".join((ROOT / "docs" / page).read_text(encoding="utf-8") for page in pages)
    assert set(names) <= set(re.findall(r"`(\w+)[`(]", text))
