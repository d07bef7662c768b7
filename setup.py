"""Builds every .pyx file in the two packages. ENT_BOUNDS_CHECKS=1 compiles index checks in."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

CHECKED = os.environ.get("ENT_BOUNDS_CHECKS") == "1"
JOBS = os.cpu_count() or 1
SHARED_MODULE = "ent._cython_shared"

# Vectorised, yet with the same bits on every instruction set: no fused or reordered arithmetic.
FLAGS = [
    "-O1" if CHECKED else "-O3",
    "-g0",
    "-fno-math-errno",
    "-fno-trapping-math",
    "-ffp-contract=off",
    "-fno-wrapv",
    "-Wno-attributes",  # Cython repeats a return type, and with it target_clones, on variables
]
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
    "cpow": True,
    "binding": False,
    "auto_pickle": False,
}


def extension(name, source):
    flags = [] if sys.platform == "win32" else FLAGS
    return Extension(name, [source.as_posix()], extra_compile_args=flags)


def extensions():
    yield extension(SHARED_MODULE, Path("ent/_cython_shared.c"))
    for root, package in ((Path(), "ent"), (Path("plugins"), "ent_plugins")):
        for source in sorted((root / package).rglob("*.pyx")):
            yield extension(".".join(source.relative_to(root).with_suffix("").parts), source)


if __name__ == "__main__":
    setup(
        ext_modules=cythonize(
            list(extensions()),
            compiler_directives=DIRECTIVES,
            include_path=[".", "plugins"],
            shared_utility_qualified_name=SHARED_MODULE,
            build_dir="build/checked" if CHECKED else "build/cython",
            nthreads=JOBS,
            quiet=True,
        ),
        options={"build_ext": {"parallel": JOBS}},
    )
