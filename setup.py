"""Builds the core and its bindings. All else is in pyproject.toml."""

import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

CORE = sorted(str(path) for path in Path("csrc").glob("*/*.c"))
HEADERS = sorted(str(path) for path in Path("csrc").glob("*/*.h"))
# No -march: SIMD paths are chosen at run time. No fused multiply-add: the same data must give the
# same model on every machine.
FLAGS = ["-std=c11", "-O2", "-g0", "-fno-math-errno", "-ffp-contract=off", "-fvisibility=hidden"]
FLAGS += ["-flto", "-Wno-missing-braces"]


class BuildInParallel(build_ext):
    """setuptools compiles the files of one extension one at a time."""

    def build_extensions(self) -> None:
        compile_all = self.compiler.compile

        def compile_each(sources: list[str], **options: object) -> list[str]:
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                return list(pool.map(lambda source: compile_all([source], **options)[0], sources))

        self.compiler.compile = compile_each
        super().build_extensions()


native = Extension(
    "pysemparse._core.native",
    ["pysemparse/_core/native.pyx", *CORE],
    include_dirs=["csrc"],
    depends=HEADERS,
    libraries=["m"],
    extra_compile_args=FLAGS,
    extra_link_args=FLAGS,
)

setup(
    ext_modules=cythonize([native], build_dir="build/cython", language_level=3),
    cmdclass={"build_ext": BuildInParallel},
)
