"""The manual builds as a site, and a broken link stops it."""

import re
import shutil
import subprocess
import sys

import pytest
from support import ROOT

import spinas_mp
import spinas_mp.testing

pytest.importorskip("mkdocs")
pytest.importorskip("mkdocstrings")
pytestmark = pytest.mark.sweep


def build(folder, site):
    command = [sys.executable, "-m", "mkdocs", "build", "--site-dir", site]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_the_site_has_every_page_and_every_public_function_and_class(tmp_path):
    run = build(ROOT, tmp_path)
    assert run.returncode == 0, run.stderr
    assert {x.stem for x in (tmp_path / "docs").glob("*.html")} == {
        x.stem for x in (ROOT / "docs").glob("*.md")
    }
    listed = re.findall(r'<h3 id="[\w.]+\.(\w+)"', (tmp_path / "docs" / "reference.html").read_text("utf-8"))
    for module in (spinas_mp, spinas_mp.testing):
        assert {x for x in module.__all__ if hasattr(getattr(module, x), "__name__")} <= set(listed)


@pytest.mark.parametrize(("link", "builds"), [("b.md#there", True), ("b.md#gone", False), ("gone.md", False)])
def test_a_broken_link_or_anchor_fails_the_build(link, builds, tmp_path):
    for folder in ("docs", "tools"):
        (tmp_path / folder).mkdir()
    for name in ("mkdocs.yml", "tools/site_hooks.py"):
        shutil.copy(ROOT / name, tmp_path / name)
    for name, text in {
        "README.md": "# Start",
        "docs/a.md": f"[12][21], [b]({link})",
        "docs/b.md": "# There",
    }.items():
        (tmp_path / name).write_text(text)
    assert (build(tmp_path, tmp_path / "site").returncode == 0) == builds
