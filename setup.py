"""Builds every .pyx file in the two packages. ENT_BOUNDS_CHECKS=1 compiles index checks in."""

import os
import shlex
import subprocess
import sys
import sysconfig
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
# gcc unrolls a loop over eight leaves before it tries to vectorise it, and then cannot.
GCC_FLAGS = ["--param=max-completely-peel-times=2"]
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


def compiler_flags():
    if sys.platform == "win32":
        return []
    compiler = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC"))
    about = subprocess.run([*compiler, "--version"], capture_output=True, text=True, check=False)
    return FLAGS + GCC_FLAGS * ("Free Software Foundation" in about.stdout)


def extensions():
    flags = compiler_flags()

    def extension(name, source):
        return Extension(name, [source.as_posix()], extra_compile_args=flags)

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
