"""Compiles every ``_name.py`` module of plr_tool with Cython; pyproject.toml holds the rest."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

kernels = [
    Extension(
        ".".join(path.with_suffix("").parts),
        [path.as_posix()],
        # -O3 lets the compiler use the vector instructions that every such processor has.
        extra_compile_args=[] if os.name == "nt" else ["-O3", "-g0"],
    )
    for path in sorted(Path("plr_tool").rglob("_[a-z]*.py"))
]
extensions = cythonize(
    kernels,
    build_dir="build/cython",
    compiler_directives={
        "language_level": 3,
        "boundscheck": False,
        "wraparound": False,
        "initializedcheck": False,
        "cdivision": True,
    },
)
for extension in extensions:
    # Without a C compiler the install goes on, and the same source runs uncompiled.
    extension.optional = True

setup(ext_modules=extensions, options={"build_ext": {"parallel": os.cpu_count()}})
