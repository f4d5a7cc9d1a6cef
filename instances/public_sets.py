"""The public benchmark sets, and where their files lie once they have been fetched."""

import os
from pathlib import Path
from typing import NamedTuple

import platformdirs


class Dataset(NamedTuple):
    repository: str
    commit: str
    suffix: str
    credit: str
    unlisted: bool = False
    """Whether files without a checksum are kept too."""


DATASETS = {
    "sop": Dataset(
        "ctu-mrs/vns-sop",
        "82b521f35bb4f173911ae784c0038987700ebcdb",
        ".sop",
        'Archetti, Carrabs and Cerulli, "The Set Orienteering Problem"',
    ),
    "top": Dataset(
        "sujeevraja/fixed-wing-drone-orienteering",
        "851c0a5",
        ".txt",
        'Chao, Golden and Wasil, "The Team Orienteering Problem"; points by Tsiligirides too',
    ),
    "cop": Dataset(
        "verlab/COPS",
        "7b0fcf4",
        ".cops",
        'Angelelli, Archetti and Vindigni, "The Clustered Orienteering Problem"; files by VeRLab',
    ),
    "oplib": Dataset(
        "bcamath-ds/OPLib",
        "823ac3e8c156d45e868c295ee1c95c3fee05bdd2",
        ".oplib",
        "Kobeaga, Merino and Lozano, OPLib",
        unlisted=True,
    ),
}


def folder_of(name: str) -> Path:
    home = os.environ.get("ORIENTEER_CACHE") or platformdirs.user_cache_dir("orienteer")
    return Path(home, "datasets", name)


def fetched(instance: str) -> Path | None:
    """Return the file of a fetched instance, named with or without its suffix."""
    paths = (
        folder_of(name) / (instance.removesuffix(dataset.suffix) + dataset.suffix)
        for name, dataset in DATASETS.items()
        if Path(instance).name == instance
    )
    return next(filter(os.path.isfile, paths), None)
