"""Every link of the docs leads somewhere, and the check notices one that does not."""

import tempfile
import unittest
from pathlib import Path

import links
from programs import SOURCE

PAGE = "# A page\n\n## The `hosts` section\n\n## Limits\n\n## Limits\n\n```sh\n# comment\n```\n"


def faults_with(files):
    with tempfile.TemporaryDirectory() as folder:
        for name, text in {"README.md": "[a](docs/a.md)", "docs/a.md": PAGE, **files}.items():
            (Path(folder) / name).parent.mkdir(parents=True, exist_ok=True)
            (Path(folder) / name).write_text(text)
        return list(links.faults(Path(folder)))


class Links(unittest.TestCase):
    def test_the_project_has_no_broken_link(self):
        self.assertEqual(list(links.faults(SOURCE)), [])

    def test_sound_links_pass(self):
        text = """[a](../docs/a.md#the-hosts-section) [b](../docs/a.md#limits-1) [c](../docs)
            [d](https://example.org/x.md) `[e](none.md)` [f](#own)\n# Own\n```\n[g](none.md)\n```"""
        self.assertEqual(faults_with({"x/b.md": text, "c.c": "/* docs/a.md#limits. */"}), [])

    def test_a_missing_file_is_named_with_its_line(self):
        self.assertEqual(
            faults_with({"x/b.md": "```\n```\n![over\ntwo lines](docs/a.md)"}),
            ["x/b.md:4: docs/a.md: no such file"],
        )

    def test_a_missing_heading_is_found(self):
        for target in "docs/a.md#limits-2", "docs/a.md#comment", "#a-page":
            self.assertEqual(
                faults_with({"b.md": f"[a]({target})"}), [f"b.md:1: {target}: no such heading"]
            )

    def test_a_path_in_code_is_checked(self):
        self.assertEqual(
            faults_with({"c.c": "\n/* See docs/gone.md. */"}), ["c.c:2: docs/gone.md: no such file"]
        )

    def test_a_page_that_nobody_could_find_is_a_fault(self):
        self.assertEqual(
            faults_with({"docs/b.md": "# B\n[me](#b)"}), ["docs/b.md: no other page links to it"]
        )
