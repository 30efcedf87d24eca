"""The manual pages and the completion, which both come from --help."""

import os
import re
import shutil
import subprocess
import unittest

from network import output
from programs import BUILD, SOURCE, ProgramTest

PAGES = ["cellweave.1", "cellweavectl.1", "cellweaved.8", "cellweaved.yaml.5"]


def names_in_help(*command):
    text = output(BUILD / command[0], *command[1:], "--help").split("\nExample")[0]
    return re.findall(r"^  (\S+)", text, re.M)


def terms(page):
    text = (BUILD / "packaging" / page).read_text().replace("\\-", "-")
    return set(
        re.findall(r"[\w-]+", re.sub(r"\\f.", "", " ".join(re.findall(r"\.TP\n(.*)", text))))
    )


class Pages(unittest.TestCase):
    def test_every_command_and_option_has_an_entry(self):
        for page in PAGES[:3]:
            self.assertLessEqual(set(names_in_help(page[:-2])), terms(page))
        for command in names_in_help("cellweave"):
            self.assertLessEqual(set(names_in_help("cellweave", command)), terms("cellweave.1"))

    def test_the_keys_of_the_configuration_have_entries(self):
        self.assertLessEqual({"listen", "public_keys", "hook", "scope_hops"}, terms(PAGES[3]))

    @unittest.skipUnless(shutil.which("groff"), "it needs groff, from groff-base")
    def test_groff_has_no_warning(self):
        for page in PAGES:
            command = ["groff", "-man", "-ww", "-z", "-k", "-Tutf8", BUILD / "packaging" / page]
            self.assertEqual(subprocess.run(command, capture_output=True, text=True).stderr, "")


class Completion(ProgramTest):
    def complete(self, *words):
        script = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
            _cellweave "$1" "${COMP_WORDS[-1]}"; printf '%s\\n' "${COMPREPLY[@]}" """
        environment = {**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}"}
        command = ["bash", "-c", script, SOURCE / "packaging/completion.bash", *words]
        return sorted(filter(None, output(*command, cwd=self.folder, env=environment).split("\n")))

    def test_commands(self):
        self.assertEqual(self.complete("cellweave", ""), sorted(names_in_help("cellweave")))
        self.assertEqual(self.complete("cellweavectl", "--socket", "s", "sta"), ["status"])

    def test_options(self):
        self.assertEqual(self.complete("cellweave", "export", "a", "--im"), ["--image"])
        self.assertEqual(self.complete("cellweaved", "--of"), ["--off-air"])

    def test_problems_and_backends(self):
        self.assertEqual(self.complete("cellweave", "solve", "--json", "assi"), ["assignment"])
        self.assertEqual(self.complete("cellweave", "sweep", "--solve", "assi"), ["assignment"])
        self.assertEqual(self.complete("cellweave", "run", "--backend", "=", "s"), ["sim"])
        self.assertEqual(self.complete("cellweave", "run", "--seed", ""), [])

    def test_files_and_folders(self):
        self.write("a b.yaml", "")
        (self.folder / "a folder").mkdir()
        both = ["a b.yaml", "a folder"]
        self.assertEqual(self.complete("cellweave", "solve", "cells", "a"), both)
        self.assertEqual(self.complete("cellweavectl", "add", "a"), both)
        self.assertEqual(self.complete("cellweaved", "--check", ""), both)
        self.assertEqual(self.complete("cellweave", "export", "--sysroot", ""), ["a folder"])
