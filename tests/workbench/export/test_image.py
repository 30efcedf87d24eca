"""cellweave export --image."""

import hashlib
import io
import json
import os
import shutil
import subprocess
import tarfile
import unittest

from programs import BUILD, SOURCE, ProgramTest

EXPORT = ["export", SOURCE / "examples/three-pis.yaml", "--out", "site", "--image", "agent.tar"]


class Image(ProgramTest):
    def blob(self, archive, descriptor):
        content = archive.extractfile("blobs/" + descriptor["digest"].replace(":", "/")).read()
        self.assertEqual(descriptor["digest"], "sha256:" + hashlib.sha256(content).hexdigest())
        self.assertEqual(descriptor["size"], len(content))
        return content

    def unpack(self):
        self.cellweave(*EXPORT)
        with tarfile.open(self.folder / "agent.tar") as archive:
            (entry,) = json.load(archive.extractfile("index.json"))["manifests"]
            manifest = json.loads(self.blob(archive, entry))
            (layer,) = manifest["layers"]
            config = json.loads(self.blob(archive, manifest["config"]))
            self.assertEqual(config["rootfs"]["diff_ids"], [layer["digest"]])
            return config["config"], self.blob(archive, layer)

    def test_it_is_repeatable_and_holds_no_secret(self):
        config, layer = self.unpack()
        key = json.loads((self.folder / "site/pi1/node.key").read_text())
        self.assertNotIn(key["secret_key"].encode(), layer)
        self.assertEqual(config["User"], "7400:7400")
        self.assertTrue(self.unpack() == (config, layer))

    @unittest.skipUnless(os.geteuid() == 0, "chroot needs root")
    @unittest.skipIf(b"libasan" in (BUILD / "cellweaved").read_bytes(), "ASan needs /proc")
    def test_the_agent_needs_nothing_outside_it(self):
        config, layer = self.unpack()
        root = self.folder / "root"
        tarfile.open(fileobj=io.BytesIO(layer)).extractall(root)
        shutil.copytree(self.folder / "site/pi1", root / "etc/cellweave", dirs_exist_ok=True)
        command = [*config["Entrypoint"], "--check", *config["Cmd"]]
        done = subprocess.run(command, preexec_fn=lambda: os.chroot(root), capture_output=True)
        self.assertEqual((done.returncode, done.stderr), (0, b""))

    def test_a_failure_keeps_the_old_image(self):
        old = self.write("agent.tar", "old")
        self.assertIn("needs", self.cellweave(*EXPORT, "--sysroot", ".", status=2).stderr)
        self.assertIn("cannot read", self.cellweave(*EXPORT, "--programs", ".", status=2).stderr)
        self.write("cellweaved", "#!/bin/sh")
        self.assertIn("not a program", self.cellweave(*EXPORT, "--programs", ".", status=2).stderr)
        self.assertEqual(old.read_text(), "old")
        self.assertFalse((self.folder / "site").exists())
