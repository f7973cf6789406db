"""The examples in the README and under docs/ run, and their links lead somewhere."""

import os
import re
import subprocess
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)


def blocks(page):
    """Each fenced block's language, the number of its first line, and its text."""
    text = page.read_text(encoding="utf-8")
    for match in BLOCK.finditer(text):
        indent, language, body = match.groups()
        lines = (line.removeprefix(indent) for line in body.splitlines(keepends=True))
        yield language, text.count("\n", 0, match.start(3)) + 1, "".join(lines)


def commands(body):
    lines = body.replace("\\\n", " ").splitlines()
    return [line for line in lines if line.startswith("sinrpower ")]


def has_examples(page):
    return any(
        language == "python" or (language == "sh" and commands(body))
        for language, _, body in blocks(page)
    )


def page_name(page):
    return page.name


@pytest.mark.parametrize("page", [page for page in PAGES if has_examples(page)], ids=page_name)
def test_examples_run_in_order_in_an_empty_folder(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    monkeypatch.setenv("MPLBACKEND", "agg")
    namespace = {"__name__": "__main__"}
    for language, line, body in blocks(page):
        if language == "python":
            # The padding makes a traceback name the line of the page.
            exec(compile("\n" * (line - 1) + body, str(page), "exec"), namespace)
        elif language == "sh":
            for command in commands(body):
                run = subprocess.run(
                    command, shell=True, capture_output=True, text=True, timeout=180, check=False
                )
                assert run.returncode == 0, f"{command}\n{run.stdout}{run.stderr}"


def test_cpp_blocks_come_from_the_examples_that_ci_runs():
    sources = [path.read_text() for path in (ROOT / "cpp" / "examples").glob("*.cpp")]
    quoted = [body for page in PAGES for language, _, body in blocks(page) if language == "cpp"]
    assert quoted
    for body in quoted:
        assert any(body in source for source in sources), body


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_links_to_files_resolve(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
