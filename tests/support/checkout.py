"""A fresh clone of the working tree, somewhere else."""

import shutil
import subprocess

from .data import ROOT

IGNORED = shutil.ignore_patterns(".*", "build", "dist", "__pycache__", "*-wal", "*-shm")


def clone(folder):
    """The copy is committed to a repository of its own, so that git can clone it in turn."""
    shutil.copytree(ROOT, folder, ignore=IGNORED)
    author = ["-c", "user.name=test", "-c", "user.email="]
    for command in (["init"], ["add", "."], [*author, "commit", "-m", "Copy"]):
        subprocess.run(["git", *command], cwd=folder, check=True, capture_output=True)
    return folder
