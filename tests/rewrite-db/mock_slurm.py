"""sbatch, squeue and scontrol for the tests. The cluster is the file that MOCK_SLURM names.

Jobs stay in its queue until a test runs them. Limits and error messages are those of Slurm.
"""

import argparse
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

TIMED_OUT = "Socket timed out on send/recv operation"


class Cluster:
    def __init__(self, path):
        self.path = Path(path)

    def read(self):
        return json.loads(self.path.read_text())

    def update(self, **values):
        old = self.read() if self.path.exists() else {}
        draft = self.path.with_suffix(".new")
        draft.write_text(json.dumps({**old, **values}))
        draft.replace(self.path)

    def queue(self):
        return [job for job in self.read()["jobs"] if job["tasks"]]

    def end(self, job_id, indices):
        """Takes tasks out of the queue. A job that is no array has one task, with index None."""
        jobs = self.read()["jobs"]
        job = jobs[job_id - 1]
        job["tasks"] = [index for index in job["tasks"] if index not in indices]
        self.update(jobs=jobs)

    def run_task(self, job_id, index):
        job = self.read()["jobs"][job_id - 1]
        variables = dict(job["environment"])
        if index is not None:
            variables["SLURM_ARRAY_TASK_ID"] = str(index)
        name = "%".join(part.replace("%a", str(index)) for part in job["output"].split("%%"))
        with open(name, "w") as log:
            done = subprocess.run(job["command"], cwd=job["folder"], env=variables, stdout=log,
                                  stderr=log, check=False)
        self.end(job_id, [index])
        return done.returncode

    def run_all(self):
        """Runs each job as soon as its dependencies allow, newest first. Returns the last code."""
        code = None
        while queue := self.queue():
            waiting = {job["id"] for job in queue}
            job = [job for job in queue if waiting.isdisjoint(job["after"])][-1]
            code = self.run_task(job["id"], job["tasks"][0])
        return code


def refuse(reason):
    sys.exit(f"sbatch: error: Batch job submission failed: {reason}")


def array_indices(text, state):
    if len(text) > 4096:
        refuse("Pathname of a file, directory or other parameter too long")
    indices = [int(word) for word in text.split(",")]
    most_tasks = state["max_array_tasks"] or state["max_array_size"]
    if max(indices) >= state["max_array_size"] or len(indices) > most_tasks:
        refuse("Invalid job array specification")
    return indices


def sbatch(cluster, parser):
    """Each call takes the next of the cluster's `faults`, which says what goes wrong with it."""
    for flag in ["--array", "--output", "--dependency", "--cpus-per-task"]:
        parser.add_argument(flag)
    parser.add_argument("-J", "--job-name")
    parser.add_argument("--parsable", action="store_true", required=True)
    parser.add_argument("--wait", action="store_true")
    parser.add_argument("command", nargs=argparse.REMAINDER)
    given = parser.parse_args()
    fault, *later = cluster.read()["faults"] or [None]
    cluster.update(faults=later)
    if fault == "refuse":
        refuse("Job violates accounting/QOS policy")
    if fault == "stall":
        cluster.update(stalled=True)
        while cluster.read()["stalled"]:
            time.sleep(0.02)
    state = cluster.read()
    job = {"id": len(state["jobs"]) + 1, "name": given.job_name, "array": given.array,
           "tasks": array_indices(given.array, state) if given.array else [None],
           "after": [int(word) for word in (given.dependency or "").split(":")[1:]],
           "cluster": given.clusters, "output": given.output, "command": given.command,
           "folder": os.getcwd(), "environment": dict(os.environ)}
    cluster.update(jobs=[*state["jobs"], job])
    if fault == "time out":
        refuse(TIMED_OUT)
    if fault in ("SIGINT", "SIGTERM", "SIGKILL"):
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        os.killpg(0, signal.Signals[fault])  # The tests give the script a group of its own.
    print(f"{job['id']};{given.clusters}" if given.clusters else job["id"], flush=True)
    if given.wait:
        sys.exit(cluster.run_all())


def squeue(cluster, parser):
    for flag in ["--name", "--user"]:
        parser.add_argument(flag)
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--format", choices=["%F"])
    parser.add_argument("--noheader", action="store_true", required=True)
    parser.add_argument("--all", action="store_true")
    given = parser.parse_args()
    if "squeue" in cluster.read()["broken"]:
        sys.exit(f"slurm_load_jobs error: {TIMED_OUT}")
    jobs = [job for job in cluster.queue() if job["cluster"] == given.clusters]
    if given.jobs:
        jobs = [job for job in jobs if job["id"] == given.jobs]
        if not jobs:
            sys.exit("slurm_load_jobs error: Invalid job id specified")
    if given.name:
        jobs = [job for job in jobs if job["name"] in given.name.split(",")]
    if os.environ.get("SQUEUE_STATES", "PENDING") == "PENDING":
        for job in jobs:
            print(f"{job['id']}\n" * len(job["tasks"]), end="")


def scontrol(cluster, parser):
    parser.add_argument("verb", choices=["show"])
    parser.add_argument("entity", choices=["config"])
    parser.parse_args()
    state = cluster.read()
    if "scontrol" in state["broken"]:
        sys.exit(f"slurm_load_ctl_conf error: {TIMED_OUT}")
    tasks = state["max_array_tasks"]
    print(f"MaxArraySize            = {state['max_array_size']}")
    print("MaxJobCount             = 10000")
    print("SchedulerParameters     =", f"defer,max_array_tasks={tasks}" if tasks else "(null)")


def main():
    command = {"sbatch": sbatch, "squeue": squeue, "scontrol": scontrol}[sys.argv.pop(1)]
    parser = argparse.ArgumentParser()
    parser.add_argument("-M", "--clusters")
    command(Cluster(os.environ["MOCK_SLURM"]), parser)


if __name__ == "__main__":
    main()
