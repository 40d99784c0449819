"""A lecturer's round, with the real nbgrader."""

import csv
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile

import nbformat
import pytest


class Course:
    def __init__(self, folder):
        self.folder = folder

    def nbgrader(self, *arguments):
        path = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
        # A user's own kernel named python3 may be another interpreter.
        own = {"PATH": path, "JUPYTER_PREFER_ENV_PATH": "1"}
        done = subprocess.run(
            [sys.executable, "-m", "nbgrader", *arguments, "--log-level=ERROR"],
            cwd=self.folder,
            env=os.environ | own,
            capture_output=True,
        )
        assert not done.returncode, done.stderr.decode()

    def autograde(self):
        # Kernels that start side by side now and then choose the same TCP port.
        with tempfile.TemporaryDirectory() as folder:
            ipc = ["--KernelManager.transport=ipc", f"--KernelManager.ip={folder}/k"]
            self.nbgrader("autograde", "*", *(ipc if os.name == "posix" else []))

    def submit(self, student, slug, work):
        """Hand in the released notebook alone, with `work` in its cells of code."""
        folder = self.folder / "submitted" / student / slug
        folder.mkdir(parents=True)
        path = shutil.copy(self.folder / "release" / slug / f"{slug}.ipynb", folder)
        notebook = nbformat.read(path, as_version=4)
        blanks = [
            cell
            for cell in notebook.cells
            if cell.cell_type == "code" and cell.metadata.nbgrader.solution
        ]
        for cell, code in zip(blanks, work, strict=bool(work)):
            cell.source = code
        nbformat.write(notebook, path)

    def marks(self):
        self.nbgrader("export", "--to", "marks.csv")
        with (self.folder / "marks.csv").open(encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        return {(r["assignment"], r["student_id"]): r for r in rows}


@pytest.fixture(scope="session")
def course():
    return Course
