"""scripts/slurm, on a mock cluster."""

import os
import shlex
import shutil
import signal
import subprocess
import sys
import time

import mock_slurm
from support import BIN, BVTERM4, ROOT, SHIFT_ID, Case

GRAMMAR = "my $(grammar).sy"
ENUM_WORDS = [GRAMMAR, "--max-size", "1", "--rewriter", "none"]


class SlurmCase(Case):
    def setUp(self):
        super().setUp()
        self.shard_folder = self.folder / "rules.db.shards"
        shutil.copy(BVTERM4, self.folder / GRAMMAR)
        for name in ("sbatch", "squeue", "scontrol"):
            command = shlex.join([sys.executable, "-S", mock_slurm.__file__, name])
            (self.folder / self.write(name, f'#!/bin/sh\nexec {command} "$@"\n')).chmod(0o755)
        self.cluster = mock_slurm.Cluster(self.folder / "cluster.json")
        self.cluster.update(jobs=[], faults=[], broken=[], stalled=False, max_array_size=1001,
                            max_array_tasks=None)
        self.environment = {"PATH": f"{self.folder}:{os.environ['PATH']}",
                            "RULESMITH_BUILD_DIR": str(BIN.parent),
                            "MOCK_SLURM": str(self.cluster.path)}

    def start(self, *words, shards=4, flags=()):
        command = [ROOT / "scripts/slurm", "--shards", str(shards), *words,
                   "--", *ENUM_WORDS, *flags]
        process = self.enterContext(subprocess.Popen(
            command, cwd=self.folder, env=self.environment, text=True, start_new_session=True,
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT))
        self.addCleanup(process.kill)
        return process

    def finish(self, process, code=0):
        said = process.communicate(timeout=300)[0]
        self.assertEqual(process.returncode, code, said)
        return said

    def submit(self, *words, code=0, **options):
        return self.finish(self.start(*words, **options), code)

    def jobs(self):
        return self.cluster.read()["jobs"]

    def arrays(self):
        return [job["array"] for job in self.jobs() if job["array"]]

    def assert_joins(self, shards=4):
        """Runs the queue, which must leave one run with the classes of one process."""
        self.assertEqual(self.cluster.run_all(), 0)
        self.assertIn(f"joined {shards} shards", (self.shard_folder / "merge.log").read_text())
        self.run_command("rewrite-enum", *ENUM_WORDS, "--db", "whole.db")
        [joined] = self.json("runs")["runs"]
        [whole] = self.json("runs", "--db", "whole.db")["runs"]
        self.assertEqual(joined["sizes"][-1]["classes"], whole["sizes"][-1]["classes"])


class Reruns(SlurmCase):
    def test_only_what_is_missing_runs_again(self):
        self.submit()
        self.cluster.end(1, [2])
        self.assertEqual(self.cluster.run_all(), 3)
        self.assertIn("missing shard 2/4", (self.shard_folder / "merge.log").read_text())
        self.assertIn("other arguments", self.submit(flags=["--seed", "5"], code=2))
        self.assertIn("joined 4 shards", self.submit("--wait"))
        self.assertIn("already", self.submit())
        self.assertEqual(self.arrays(), ["0,1,2,3", "2"])

    def test_a_refused_merge_follows_the_array_that_is_running(self):
        self.cluster.update(faults=[None, "refuse"])
        self.assertIn("no job for the merge", self.submit(code=1))
        self.cluster.run_task(1, 0)
        result = (self.shard_folder / "shard-0.db").read_bytes()
        self.submit()
        self.assertEqual(self.arrays(), ["0,1,2,3"])
        self.assert_joins()
        self.assertEqual((self.shard_folder / "shard-0.db").read_bytes(), result)

    def test_each_shard_is_submitted_once_whatever_happens_to_an_sbatch(self):
        codes = {"refuse": 1, "time out": 1, "SIGINT": -signal.SIGINT, "SIGTERM": -signal.SIGTERM,
                 "SIGKILL": -signal.SIGKILL}
        for fault, code in codes.items():
            for calls_before in range(3):
                with self.subTest(fault=fault, calls_before=calls_before):
                    self.setUp()
                    self.cluster.update(max_array_size=2, faults=[None] * calls_before + [fault])
                    self.submit(shards=3, code=code)
                    has_merge = len(self.jobs()) == 3
                    self.submit(shards=3, code=2 if has_merge else 0)
                    self.assertEqual([job["array"] for job in self.jobs()], ["0,1", "0", None])
                    self.assertCountEqual(self.jobs()[-1]["after"], [1, 2])
                    self.assert_joins(3)

    def test_nothing_is_submitted_while_the_merge_is_queued(self):
        self.submit()
        self.environment["SQUEUE_STATES"] = "RUNNING"
        self.assertIn("job 2 is still at work", self.submit(code=2))
        self.assertEqual(len(self.jobs()), 2)

    def test_a_cancelled_merge_is_replaced(self):
        self.submit()
        self.cluster.end(2, [None])
        self.submit()
        self.assertEqual(self.arrays(), ["0,1,2,3"])
        self.assert_joins()

    def test_cancelled_jobs_are_replaced(self):
        self.submit()
        self.cluster.run_task(1, 1)
        self.cluster.end(1, [0, 2, 3])
        self.cluster.end(2, [None])
        self.submit()
        self.assertEqual(self.arrays(), ["0,1,2,3", "0,2,3"])
        self.assert_joins()

    def test_nothing_is_submitted_while_squeue_fails(self):
        self.cluster.update(faults=[None, "refuse"], broken=["squeue"])
        self.submit(code=1)
        self.assertIn(mock_slurm.TIMED_OUT, self.submit(code=2))
        self.assertEqual(len(self.jobs()), 1)
        self.cluster.update(broken=[])
        self.submit()
        self.assert_joins()

    def test_a_job_is_found_under_the_name_and_cluster_that_the_user_chose(self):
        for options in (["--job-name=mine"], ["-Jmine"], ["-J", "mine"], ["--clusters=far"]):
            for faults in (["time out"], [None, "refuse"]):
                with self.subTest(options=options, faults=faults):
                    self.setUp()
                    words = [word for option in options for word in ("--sbatch", option)]
                    self.cluster.update(faults=faults)
                    self.submit(*words, code=1)
                    self.submit(*words)
                    self.assertEqual([job["after"] for job in self.jobs()], [[], [1]])

    def test_the_jobs_of_another_folder_are_not_in_the_way(self):
        self.submit("--db", "100%a.db")
        self.cluster.update(faults=["refuse"])
        self.submit(code=1)
        self.submit()
        self.assertEqual(self.arrays(), ["0,1,2,3", "0,1,2,3"])
        self.assert_joins()
        self.assertEqual(self.ids("--db", "100%a.db"), self.ids())

    def test_a_deleted_database_is_joined_again(self):
        self.submit("--wait")
        self.path.unlink()
        self.submit()
        self.assertEqual(self.arrays(), ["0,1,2,3"])
        self.assert_joins()


class RunsAtOnce(SlurmCase):
    def start_and_stall(self):
        """Starts the script, and returns once its first sbatch hangs with nothing queued."""
        self.cluster.update(faults=["stall"])
        process = self.start()
        self.addCleanup(self.cluster.update, stalled=False)
        while not self.cluster.read()["stalled"]:
            self.assertIsNone(process.poll())
            time.sleep(0.02)
        return process

    def age_lock(self):
        an_hour_ago = time.time() - 3600
        os.utime(self.shard_folder / "locks/1", (an_hour_ago, an_hour_ago))

    def test_one_of_many_runs_submits(self):
        processes = [self.start() for _ in range(6)]
        self.assertEqual(sorted(process.wait(300) for process in processes), [0, 2, 2, 2, 2, 2])
        self.assertEqual(len(self.jobs()), 2)
        self.assert_joins()

    def test_a_run_is_refused_while_another_is_in_sbatch(self):
        first = self.start_and_stall()
        self.assertIn("another run", self.submit(code=2))
        self.cluster.update(stalled=False)
        self.finish(first)
        self.assertEqual(len(self.jobs()), 2)

    def test_an_sbatch_that_outlives_the_script_keeps_the_lock(self):
        first = self.start_and_stall()
        first.terminate()
        first.wait()
        self.assertIn("another run", self.submit(code=2))
        self.cluster.update(stalled=False)
        self.finish(first, code=-signal.SIGTERM)
        self.submit()
        self.assertEqual(self.arrays(), ["0,1,2,3"])

    def test_the_lock_of_another_host_holds_until_it_expires(self):
        (self.shard_folder / "locks").mkdir(parents=True)
        self.write("rules.db.shards/locks/1", "another-login-node 99999999\n")
        self.assertIn("another run", self.submit(code=2))
        self.age_lock()
        self.submit()
        self.assert_joins()

    def test_a_run_whose_lock_was_taken_over_stops(self):
        first = self.start_and_stall()
        self.age_lock()
        self.submit()
        self.cluster.update(stalled=False)
        self.assertIn("taken over", self.finish(first, code=2))
        self.assert_joins()


class ArrayLimits(SlurmCase):
    def test_arrays_keep_to_the_limits(self):
        for size, tasks, arrays in [(5, None, ["0,1,2,3,4"]), (4, None, ["0,1,2,3", "0"]),
                                    (1, None, ["0"] * 5), (0, None, []),
                                    (1001, 2, ["0,1", "2,3", "4"]), (3, 2, ["0,1", "2", "0,1"])]:
            with self.subTest(size=size, tasks=tasks):
                self.setUp()
                self.environment["SLURM_ARRAY_TASK_ID"] = "9"
                self.cluster.update(max_array_size=size, max_array_tasks=tasks)
                self.submit(shards=5)
                self.assertEqual(self.arrays(), arrays)
                self.assert_joins(5)
                self.assertEqual(len(list(self.shard_folder.glob("shard-*.log"))), 5)

    def test_missing_shards_past_the_limit_run_again(self):
        self.cluster.update(max_array_size=3)
        self.submit(shards=8)
        self.cluster.end(2, [0, 2])
        self.cluster.end(3, [1])
        self.assertEqual(self.cluster.run_all(), 3)
        said = self.submit(shards=8)
        self.assertIn("2 of 8 shards: 3 5\n", said)
        self.assertIn("1 of 8 shards: 7\n", said)
        self.assert_joins(8)

    def test_a_long_list_of_indices_is_split(self):
        self.cluster.update(max_array_size=100001)
        self.submit(shards=2500)
        self.assertEqual(",".join(self.arrays()), ",".join(map(str, range(2500))))
        self.assertEqual(self.jobs()[-1]["after"], [1, 2, 3])

    def test_without_scontrol_the_limit_is_the_default(self):
        self.cluster.update(broken=["scontrol"])
        self.assertIn("assuming", self.submit(shards=1002))
        self.assertEqual([len(job["tasks"]) for job in self.cluster.queue()], [1001, 1, 1])


class Results(SlurmCase):
    def test_a_requeued_shard_keeps_its_result(self):
        self.submit()
        self.cluster.run_task(1, 0)
        result = (self.shard_folder / "shard-0.db").read_bytes()
        self.assertEqual(self.cluster.run_task(1, 0), 0)
        self.assertEqual((self.shard_folder / "shard-0.db").read_bytes(), result)
        self.assert_joins()

    def test_what_a_stopped_shard_found_is_kept(self):
        for _ in range(2):
            said = self.submit("--wait", shards=1, flags=["--time-limit", "1e-9"], code=2)
            self.assertIn("no shard has finished", said)
        attempts = self.shard_folder.glob("attempts/shard-0.*/rules.db")
        self.assertEqual([run["complete"] for file in attempts
                          for run in self.json("runs", "--db", file)["runs"]], [False, False])

    def test_the_decisions_of_the_first_submission_reach_each_shard(self):
        self.run_command("rewrite-enum", *ENUM_WORDS, "--db", "rules.db")
        self.db("reject", SHIFT_ID, "-m", "mine")
        self.submit("--wait")
        for file in [self.path, *(self.shard_folder / f"shard-{i}.db" for i in range(4))]:
            self.assertEqual(self.rule(SHIFT_ID, "--db", file)["note"], "mine")

    def test_a_lost_or_damaged_result_is_computed_again(self):
        self.submit()
        for index in range(4):
            self.cluster.run_task(1, index)
        (self.shard_folder / "shard-1.db").unlink()
        self.write("rules.db.shards/shard-2.db", "This is no database. " * 100)
        self.assertEqual(self.cluster.run_all(), 2)
        self.submit()
        self.assertEqual(self.arrays(), ["0,1,2,3", "1,2"])
        self.assert_joins()


class OldFolders(SlurmCase):
    """Folders as the script of version 0.1.0 left them."""

    def setUp(self):
        super().setUp()
        self.shard_folder.mkdir()
        subprocess.run(["bash", "-c", '{ printf "%q\\n" "$@"; cksum <"$3"; } >rules.db.shards/job',
                        "bash", "4", self.path.resolve(), *ENUM_WORDS], cwd=self.folder, check=True)
        self.add_shard(0)

    def add_shard(self, index, *flags, code=0):
        self.run_command("rewrite-enum", *ENUM_WORDS, "--shard", f"{index}/4", *flags,
                         "--db", self.shard_folder / f"shard-{index}.db", code=code)
        (self.shard_folder / f"shard-{index}.done").touch()

    def queue_job(self, name):
        job = {"id": 1, "name": name, "array": None, "tasks": [None], "cluster": None}
        self.cluster.update(jobs=[job])

    def test_its_jobs_must_end_first(self):
        # The id is that of the job, lost, never written, or that of a merge that was cancelled.
        for name, submitted in [("renamed", "1\n"), ("rulesmith", ""), ("rulesmith", None),
                                ("rulesmith-merge", ""), ("rulesmith", "2\n")]:
            with self.subTest(name=name, submitted=submitted):
                self.setUp()
                self.queue_job(name)
                if submitted is not None:
                    self.write("rules.db.shards/submitted", submitted)
                self.assertIn("still at work", self.submit(code=2))
                self.cluster.end(1, [None])
                self.submit()
                self.assertEqual(self.arrays(), ["1,2,3"])
                self.assert_joins()

    def test_a_marked_shard_that_was_started_again_and_stopped_is_missing(self):
        self.add_shard(1, "--time-limit", "1e-9", code=3)
        stopped = (self.shard_folder / "shard-1.db").read_bytes()
        self.submit()
        self.assertEqual(self.arrays(), ["1,2,3"])
        self.assert_joins()
        [kept] = self.shard_folder.glob("attempts/*/shard-1.db")
        self.assertEqual(kept.read_bytes(), stopped)
