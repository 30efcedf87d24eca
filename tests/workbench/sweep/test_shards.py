"""A sweep in shares, and as a job array. slurm.sh tries it on a real Slurm."""

import os
import shutil
import subprocess

from sweeping import LOSS, ODD, SweepTest, quoted


class Shards(SweepTest):
    def test_the_last_shard_writes_the_same_tables(self):
        answers = [self.sweep(*LOSS, "--shard", f"{i}/4") for i in (2, 4, 1, 3)]
        self.assertEqual([each["ran"] for each in answers], [2, 1, 2, 1])
        self.assertEqual([each["complete"] for each in answers], [False] * 3 + [True])
        self.sweep(*LOSS, out="whole")
        self.assertEqual(self.tables(), self.tables("whole"))

    def test_folders_merge_by_copying(self):
        self.sweep(*LOSS, "--shard", "1/2")
        self.assertIn("3 of 6 runs are missing", self.sweep(*LOSS, "--merge", status=1))
        self.sweep(*LOSS, "--shard", "2/2", out="far")
        shutil.copytree(self.folder / "far", self.folder / "out", dirs_exist_ok=True)
        self.assertEqual(self.sweep(*LOSS, "--merge")["ran"], 0)
        self.assertEqual(len(self.rows()), 6)

    def test_the_script_passes_any_text_on_unchanged(self):
        name, out = "it's $HOME\r\n#SBATCH -x.yaml", '`touch ran` "%j'
        self.write(name, self.text)
        options = ["--vary", f"nodes.0.id=b1,{quoted(ODD)}", "--label", f"bytes={ODD}"]
        answer = self.sweep(*options, "--slurm", 2, scenario=name, out=out)
        self.assertEqual([answer["tasks"], answer["job"], self.stored(out)], [2, None, []])
        script = self.folder / answer["script"]
        self.assertIn(b"\n#SBATCH --array=1-2\n", script.read_bytes())
        self.assertNotIn(b"\r\n", script.read_bytes())
        for task in "12":
            environment = {**os.environ, "SLURM_ARRAY_TASK_ID": task}
            elsewhere = script.parent
            subprocess.run(script, cwd=elsewhere, env=environment, check=True, capture_output=True)
        self.sweep(*options, scenario=name, out="whole")
        self.assertEqual(self.tables(out), self.tables("whole"))
        self.assertIn("3 done now", (script.parent / "slurm-0_2.log").read_text())
        self.assertEqual(list(self.folder.rglob("ran")), [])

    def test_submitting_reports_the_job_or_the_refusal(self):
        options, only_here = ["--slurm", 2, "--submit"], {**os.environ, "PATH": str(self.folder)}
        self.assertIn("cannot run sbatch", self.sweep(*options, env=only_here, status=3))
        self.write("sbatch", '#!/bin/sh\ntest -f "$2" && echo "41;cluster"\n').chmod(0o755)
        self.assertEqual(self.sweep(*options, env=only_here)["job"], 41)
        self.write("sbatch", "#!/bin/sh\necho no such partition >&2; exit 1\n")
        self.assertIn("no such partition", self.sweep(*options, env=only_here, status=3))
