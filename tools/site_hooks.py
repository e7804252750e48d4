"""Hooks for MkDocs, so that the pages need not be written differently for the site and for the repository."""

from __future__ import annotations

import inspect
import re
from pathlib import Path
from typing import Any

import griffe
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).resolve().parent.parent
_LINK = re.compile(r"\]\((?!\w+:)([^)#\s]+)")
_CODE = re.compile(r"(^```.*?^```|`[^`]*`)", re.MULTILINE | re.DOTALL)


def _manual() -> list[Path]:
    """The README, the files that its links lead to in their order, and then any other page."""
    found = [ROOT / "README.md"]
    for start in (found[0], *sorted((ROOT / "docs").glob("*.md"))):
        waiting = [start]
        found += [start] * (start not in found)
        for page in waiting:
            for link in _LINK.findall(page.read_text("utf-8")):
                target = (page.parent / link).resolve()
                if target not in found and target.is_file() and target.is_relative_to(ROOT):
                    found.append(target)
                    waiting += [target] * (target.suffix == ".md")
    return found


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Give the site the layout of the repository, with the README as its first page."""
    for file in [file for file in files if file.src_dir == config.docs_dir]:
        files.remove(file)
    paths = [path.relative_to(ROOT).as_posix() for path in _manual()]
    for path in paths:
        files.append(File(path, str(ROOT), config.site_dir, config.use_directory_urls))
    config.nav = [path for path in paths if path.endswith(".md")]
    return files


def on_page_markdown(markdown: str, **_: Any) -> str:
    """Read a page as GitHub does: [12][21] is no link, and \\| in a table's code is a plain bar."""
    parts = _CODE.split(markdown)
    parts[::2] = [prose.replace("][", "]&#91;") for prose in parts[::2]]
    parts[1::2] = [code if code.startswith("```") else code.replace(r"\|", "|") for code in parts[1::2]]
    return "".join(parts)


class PlainDocstrings(griffe.Extension):
    """Outside backticks a docstring is plain text: <p| is no tag, and [13][24] no link."""

    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        """Escape what Markdown would read."""
        made_by_call = isinstance(obj, griffe.Attribute) and isinstance(obj.value, griffe.ExprCall)
        if made_by_call and obj.docstring is None and obj.labels >= {"class-attribute"}:
            # A method that a factory makes has its docstring only once it is imported.
            method = getattr(griffe.dynamic_import(obj.path.rpartition(".")[0]), obj.name, None)
            if inspect.isfunction(method) and method.__doc__:
                obj.docstring = griffe.Docstring(method.__doc__, parent=obj)
        if obj.docstring is not None:
            parts = _CODE.split(obj.docstring.value)
            parts[::2] = [re.sub(r"[<\[\]*_]", lambda mark: f"&#{ord(mark[0])};", x) for x in parts[::2]]
            obj.docstring.value = "".join(parts)
