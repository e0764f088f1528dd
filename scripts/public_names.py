"""Checks that what a release made public is still there: Rust items, Python names, commands and flags.

Usage: public_names.py [--print] DOCS COMMAND. DOCS is the folder that `cargo doc` wrote, and the Python package
must be installed. With --print it writes the listing to store for a release.
"""

import argparse
import html
import importlib
import inspect
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

RELEASES = Path(__file__).resolve().parent / "public-names"
PYTHON_MODULES = ["paretolab", "paretolab.pymoo"]
# What follows this word is what a caller must supply. That list may shrink, but not grow.
NEEDS = " needs: "


def plain(markup: str) -> str:
    """A declaration on one line."""
    markup = re.sub(r'<summary class="hideme">.*?</summary>|<a href="#" class="tooltip".*?</a>', "", markup)
    text = " ".join(html.unescape(re.sub(r"<[^>]*>", "", markup.replace("<div", " <div"))).split())
    return re.sub(r",? \)", ")", text).replace("( ", "(").rstrip(",")


def signature(markup: str) -> str:
    """It leaves out the value of a constant, and the names of parameters, which no caller can use."""
    text = plain(markup).removeprefix("pub ")
    if "fn " not in text:
        return text.split(" = ")[0]
    return re.sub(r"(?<=[( ])(mut )?[a-z_][a-z_0-9]*: ", "", text).replace("const fn", "fn")


def section(page: str, name: str) -> str:
    found = re.search(rf'<h2 id="{name}".*?(?=<h2 id="[^"]*" class="[^"]*section-header|\Z)', page, re.DOTALL)
    return found[0] if found else ""


def headers(markup: str, level: int) -> list[str]:
    return re.findall(rf'<h{level} class="code-header">(.*?)</h{level}>', markup, re.DOTALL)


def rust_item(kind: str, page: str) -> Iterator[str]:
    declaration = re.findall(r'<pre class="rust item-decl">(.*?)</pre>', page, re.DOTALL)[0]
    if kind not in ("struct", "enum", "trait"):
        yield plain(declaration) if kind == "type" else signature(declaration)
        return
    text = plain(declaration)
    yield re.split(r" ?[{(;]", text.split("pub ", 1)[1])[0]
    fields = re.findall(r'id="structfield\.[^>]*>.*?<code>(.*?)</code>', page, re.DOTALL)
    parts = [plain(part) for part in fields + headers(section(page, "variants"), 3)]
    yield from parts
    if kind != "trait" and not re.search(r"non_exhaustive|/\* (private fields|some variants omitted)", text):
        # A literal or a match in a user's program names them all.
        yield "has only " + (", ".join(sorted(re.split(r"\W", part)[0] for part in parts)) or "its name")
    if kind == "trait":
        required = "".join(section(page, f"required-{what}") for what in ("methods", "associated-types", "associated-consts"))
        yield NEEDS.lstrip() + " ".join(sorted(re.findall(r'<section id="\w+\.(\w+)', required)))
        yield from map(signature, headers(required + section(page, "provided-methods"), 4))
    yield from map(signature, headers(section(page, "implementations"), 4))
    for header in map(plain, headers(section(page, "trait-implementations"), 3)):
        if "StructuralPartialEq" not in header:
            yield header
    threads = re.findall(r"(?<![!\w])(Send|Sync) for", plain(section(page, "synthetic-implementations")))
    yield from (f"is {name}" for name in threads)


def with_default_type(facts: list[str]) -> list[str]:
    """A type that gains a parameter with a default is still, to old programs, the type that it was."""
    found = re.fullmatch(r"(?:struct|enum) (\w+)<(\w+) = (.*)>", facts[0])
    if not found:
        return facts
    name, parameter, default = found.groups()
    bare = (re.sub(rf"\b(impl|{name})<{parameter}(: [^>]*| = .*)?>", r"\1", fact) for fact in facts)
    return facts + [re.sub(rf"\b{parameter}\b", default, fact) for fact in bare]


def rust_names(docs: Path) -> Iterator[str]:
    """Follows the index of each crate, because the pages of removed items stay in the folder."""
    for index in docs.glob("paretolab*/all.html"):
        crate = index.parent
        for name in re.findall(r'id="reexport\.(\w+)"', (crate / "index.html").read_text("utf-8")):
            yield f"rust {crate.name}::{name} is re-exported"
        for link, kind, name in re.findall(r'<a href="((?:\w+/)*(\w+)\.\w+\.html)">([\w:]+)</a>', index.read_text("utf-8")):
            for fact in with_default_type(list(rust_item(kind, (crate / link).read_text("utf-8")))):
                yield f"rust {crate.name}::{name} {fact}"


def python_item(name: str, item: object) -> Iterator[str]:
    yield name
    if inspect.isclass(item):
        yield from (f"{name} is a {base.__name__}" for base in item.__mro__[1:-1])
        for own in (base for base in item.__mro__ if base.__module__.startswith("paretolab")):
            for member in {*vars(own), *inspect.get_annotations(own)}:
                is_method = inspect.isfunction(vars(own).get(member))
                if not member.startswith("_") or (is_method and member in ("__init__", "__len__", "__iter__", "__getitem__")):
                    yield from python_item(f"{name}.{member}", getattr(item, member) if is_method else None)
    elif inspect.isfunction(item):
        needed = []
        for place, parameter in enumerate(inspect.signature(item).parameters.values()):
            if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
                yield f"{name} takes any {parameter.kind.description}"
            elif parameter.name != "self" and not parameter.name.startswith("_"):
                yield f"{name} takes {parameter.name}"
                if parameter.kind != parameter.KEYWORD_ONLY:
                    yield f"{name} takes {parameter.name} at {place}"
                if parameter.default is parameter.empty:
                    needed.append(parameter.name)
        yield name + NEEDS + " ".join(needed)


def python_names() -> Iterator[str]:
    for module in map(importlib.import_module, PYTHON_MODULES):
        for name in module.__all__:
            yield from python_item(f"python {module.__name__}.{name}", getattr(module, name))


def command_names(program: Path) -> Iterator[str]:
    def help_of(*words: str) -> str:
        return subprocess.run([program, *words, "--help"], capture_output=True, text=True, check=True).stdout

    commands = help_of().split("Commands:")[1].split("\n\n")[0]
    for command in set(re.findall(r"^  (\w\S*)", commands, re.MULTILINE)) - {"help"}:
        for flag in re.findall(r"^  (?:-\w,|   ) (--[\w-]+)", help_of(command), re.MULTILINE):
            yield f"command {command} {flag}"


def lost(released: list[str], present: set[str]) -> list[str]:
    needs = {line.split(NEEDS)[0]: set(line.split(NEEDS)[1].split()) for line in present if NEEDS in line}

    def holds(line: str) -> bool:
        name, is_need, supplied = f"{line} ".partition(NEEDS)
        return name in needs and needs[name] <= set(supplied.split()) if is_need else line in present

    return [line for line in released if not holds(line)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--print", action="store_true")
    parser.add_argument("docs", type=Path)
    parser.add_argument("command", type=Path)
    arguments = parser.parse_args()
    present = {*rust_names(arguments.docs), *python_names(), *command_names(arguments.command)}
    if arguments.print:
        print("\n".join(sorted(line.rstrip() for line in present)))
        return
    listings = {file.stem: file.read_text("utf-8").splitlines() for file in sorted(RELEASES.glob("*.txt"))}
    if not listings:
        sys.exit(f"There is no listing in {RELEASES}.")
    broken = [f"Changed since {release}: {line}" for release, lines in listings.items() for line in lost(lines, present)]
    if broken:
        sys.exit("\n".join([*broken, "Programs that use these would break. Restore them, and add the new form beside them."]))
    print(f"All {sum(map(len, listings.values()))} public names and signatures of {', '.join(listings)} hold.")


if __name__ == "__main__":
    main()
