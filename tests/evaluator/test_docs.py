"""The manual's examples, run."""

import re
import shlex
import subprocess
import sys

import pytest

from beltdata import methods
from support.calculator import command
from support.workspaces import CHECKOUT


def blocks(language, *pages):
    texts = [(CHECKOUT / page).read_text(encoding="utf-8") for page in pages]
    return [block for text in texts for block in re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)]


SESSIONS = blocks("console", "docs/methods.md", "README.md")


@pytest.mark.parametrize("session", SESSIONS, ids=lambda session: session.split()[3])
def test_a_command_gives_the_values_shown(session):
    typed, *shown = session.replace("\\\n", " ").splitlines()
    ran = command(*shlex.split(typed)[2:], "--json")
    values = [line.split()[:2] for line in shown if re.match(r" *[a-z0-9_]+ +-?\d", line)]
    assert ran.status == 0 and values
    for name, value in values:
        assert ran.data["results"][name] == pytest.approx(float(value), rel=5e-4)


def test_every_method_has_an_example():
    assert {session.split()[3] for session in SESSIONS} == set(methods.NAMES)


@pytest.mark.parametrize("code", blocks("python", "docs/using.md", "docs/guides/calculator-author.md"))
def test_the_python_examples_hold_their_assertions(code):
    assert "assert" in code
    exec(code, {})


@pytest.mark.parametrize("script", blocks("sh", "docs/using.md"))
def test_the_shell_examples_run(script, tmp_path):
    defined = f'beltdata() {{ "{sys.executable}" -m beltdata "$@"; }}'
    done = subprocess.run(
        ["sh", "-ec", f"{defined}\n{script}"], cwd=tmp_path, capture_output=True, check=False
    )
    assert done.returncode == 0, done.stderr


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    broken = []
    for page in [CHECKOUT / "README.md", *(CHECKOUT / "docs").rglob("*.md")]:
        for path, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []
