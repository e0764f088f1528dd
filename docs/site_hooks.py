"""Lets mkdocs make a site of pages that are written to be read as plain files in the repository."""

import json
import os
import re
from pathlib import Path

import griffe
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

DOCS = Path(__file__).resolve().parent
ROOT = DOCS.parent
NOTEBOOK = DOCS / "from-a-data-frame.ipynb"
# The pages that are made from other files, by their sources.
PAGES = {ROOT / "README.md": "index.md", ROOT / "CONTRIBUTING.md": "CONTRIBUTING.md", NOTEBOOK: "from-a-data-frame.md"}
RELATIVE_LINK = re.compile(r"\[([^\[\]]+)\]\((?!\w+:)([^)#\s]+)(#[^)\s]*)?\)")
DOCTEST = re.compile(r"^>>> .*(?:\n.+)*", re.MULTILINE)


class FenceDoctests(griffe.Extension):
    """Shows the docstrings' examples as code. Markdown would take `>>>` for a quotation."""

    def on_instance(self, *, obj: griffe.Object, **_: object) -> None:
        if obj.docstring:
            obj.docstring.value = DOCTEST.sub(r"```pycon\n\g<0>\n```", obj.docstring.value)


def notebook_as_markdown() -> str:
    parts = []
    for cell in json.loads(NOTEBOOK.read_text(encoding="utf-8"))["cells"]:
        source = "".join(cell["source"])
        parts.append(f"```python\n{source}\n```" if cell["cell_type"] == "code" else source)
        for output in cell.get("outputs", []):
            data = output["data"]
            text = "".join(data["text/plain"])
            parts.append(f"<div>{''.join(data['text/html'])}</div>" if "text/html" in data else f"```text\n{text}\n```")
    return "\n\n".join([*parts, f'<a href="{NOTEBOOK.name}" download>Download the notebook</a>'])


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for source, name in PAGES.items():
        text = notebook_as_markdown() if source == NOTEBOOK else source.read_text(encoding="utf-8")
        files.append(File.generated(config, name, content=text))
    return files


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    """Points links at the site's pages. A link to any other file of the repository becomes that file's path."""
    folder = next((source.parent for source, name in PAGES.items() if name == page.file.src_uri), DOCS)

    def relink(link: re.Match[str]) -> str:
        target = Path(os.path.normpath(folder / link[2]))
        if target in PAGES or target.parent == DOCS:
            return f"[{link[1]}]({PAGES.get(target, target.name)}{link[3] or ''})"
        if not target.exists():
            return link[0]  # mkdocs then reports the broken link.
        path = target.relative_to(ROOT).as_posix()
        return f"`{path}`" if link[1].strip("`") == path else f"{link[1]} (`{path}`)"

    return RELATIVE_LINK.sub(relink, markdown).replace('<img src="docs/', '<img src="')
