"""Drive the built programs as a user would."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("CELLWEAVE_BUILD", SOURCE / "build"))
PATIENCE_S = 120  # guards against a hang; no test judges speed


class ProgramTest(unittest.TestCase):
    """Each case works in a folder of its own."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="cellweave-test-")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, content):
        """Save bytes, text or (as JSON) anything else, and return the path."""
        if not isinstance(content, (bytes, str)):
            content = json.dumps(content)
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def program(self, name, *arguments, status=0, **options):
        done = subprocess.run(
            [BUILD / name, *map(str, arguments)],
            cwd=self.folder,
            capture_output=True,
            encoding="utf-8",
            timeout=PATIENCE_S,
            **options,
        )
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def cellweave(self, *arguments, **options):
        return self.program("cellweave", *arguments, **options)

    def cellweave_json(self, *arguments, **options):
        return json.loads(self.cellweave(*arguments, "--json", **options).stdout)
