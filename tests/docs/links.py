"""Finds links that lead nowhere: in Markdown, and wherever another file names a page of the docs.

    python3 tests/docs/links.py
"""

import os
import re
import sys
from collections import Counter
from pathlib import Path

FENCE = re.compile(r"^ *```.*?^ *```", re.M | re.S)
CODE = re.compile(r"`[^`\n]*`")
LINK = re.compile(r"\]\(<?([^)\s>]+)|^\[[^]\n]+\]: +(\S+)", re.M)
MENTION = re.compile(r"(?<![\w-])docs/[\w./-]+\.(?:md|svg)\b(?:#[\w-]+)?")

# What a build leaves, what a release wrote, and this checker's own broken examples.
SKIPPED = re.compile(r"(\.git|build[^/]*|autom4te\.cache|tests/(fuzz/corpus|released/\d+))$")
SKIPPED_FILES = {"Makefile.in", "tests/docs/test_links.py"}


def blank(pattern, text):
    return pattern.sub(lambda match: "\n" * match[0].count("\n"), text)


def anchors(page):
    """The names that GitHub gives to the headings."""
    seen = Counter()
    for heading in re.findall(r"^#+ (.*)", blank(FENCE, page), re.M):
        words = re.sub(r"\]\([^)]*\)", "", heading).lower()
        name = re.sub(r"[^\w -]", "", words).replace(" ", "-")
        yield f"{name}-{seen[name]}" if seen[name] else name
        seen[name] += 1


def texts(root):
    for folder, subfolders, names in os.walk(root):
        here = Path(folder).relative_to(root)
        subfolders[:] = sorted(s for s in subfolders if not SKIPPED.match(str(here / s)))
        for path in (here / name for name in sorted(names)):
            if str(path) not in SKIPPED_FILES and (root / path).is_file():
                with open(root / path, "rb") as file:
                    if b"\0" not in file.read(1024):
                        yield path, (root / path).read_text(errors="replace")


def links(path, text):
    """Yields each link's line, the folder that it starts from, and its target."""
    for match in MENTION.finditer(text) if path.suffix != ".md" else ():
        yield text.count("\n", 0, match.start()) + 1, Path(), match[0]
    prose = blank(CODE, blank(FENCE, text)) if path.suffix == ".md" else ""
    for match in LINK.finditer(prose):
        target = match[1] or match[2]
        if not re.match(r"\w+:", target):
            yield prose.count("\n", 0, match.start()) + 1, path.parent, target


def faults(root):
    pages, linked = set(), set()
    for path, text in texts(root):
        if path.parts[0] == "docs" and path.suffix == ".md":
            pages.add(path)
        for line, start, target in links(path, text):
            name, _, anchor = target.partition("#")
            file = Path(os.path.normpath(start / name)) if name else path
            if path.suffix == ".md" and file != path:
                linked.add(file)
            if not (root / file).exists():
                yield f"{path}:{line}: {target}: no such file"
            elif anchor and file.suffix == ".md":
                if anchor not in anchors((root / file).read_text()):
                    yield f"{path}:{line}: {target}: no such heading"
    for page in sorted(pages - linked):
        yield f"{page}: no other page links to it"


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(__file__).resolve().parents[2])) or None)
