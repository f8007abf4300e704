"""Builds the core: once with its Python bindings, and once as a library. See pyproject.toml too."""

import os
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

API = sorted(map(str, Path("csrc/library").glob("*.c")))
CORE = sorted({*map(str, Path("csrc").glob("*/*.c"))} - {*API})
HEADERS = sorted(map(str, Path("csrc").glob("*/*.h")))
LIBRARY = "pysemparse.lib.libsemparse"
# No -march: SIMD paths are chosen at run time. No fused multiply-add: the same data must give the
# same model on every machine.
FLAGS = ["-std=c11", "-O2", "-fno-math-errno", "-ffp-contract=off", "-fvisibility=hidden"]
FLAGS += ["-Wno-missing-braces", "-fno-wrapv", "-Werror=implicit-function-declaration"]
FLAGS += [] if "-g" in os.environ.get("CFLAGS", "").split() else ["-g0"]
# clang can optimise at link time only with a linker that may not be installed.
FLAGS += [] if "clang" in os.environ.get("CC", "") else ["-flto=auto"]


# Keeps jumps off the boundaries that Intel's microcode slows: 5% there. Only x86 assemblers know it.
ALIGN_JUMPS = "-Wa,-mbranches-within-32B-boundaries"


class Build(build_ext):
    def accepts(self, flag: str) -> bool:
        with TemporaryDirectory() as folder:
            trial = [flag, "-Icsrc", "-c", CORE[0], "-o", f"{folder}/o"]
            command = [*self.compiler.compiler_so, *trial]
            return not subprocess.run(command, capture_output=True, check=False).returncode

    def get_ext_filename(self, name: str) -> str:
        if LIBRARY.endswith(name):
            return str(Path(*name.split(".")).with_suffix(".so"))
        return super().get_ext_filename(name)

    def build_extensions(self) -> None:
        """setuptools would compile one file at a time, and the core twice."""
        compile_all, objects = self.compiler.compile, {}

        def compile_each(sources: list[str], **options: object) -> list[str]:
            def compile_one(source: str) -> str:
                if source not in objects:
                    objects[source] = compile_all([source], **options)[0]
                return objects[source]

            with ThreadPoolExecutor(os.cpu_count()) as pool:
                return list(pool.map(compile_one, sources))

        self.compiler.compile = compile_each
        for built in self.extensions if self.accepts(ALIGN_JUMPS) else ():
            built.extra_compile_args = built.extra_link_args = [*FLAGS, ALIGN_JUMPS]
        super().build_extensions()

    def run(self) -> None:
        super().run()
        self.copy_file("csrc/include/semparse.h", str(Path(self.get_ext_fullpath(LIBRARY)).parent))


def extension(name: str, sources: list[str]) -> Extension:
    return Extension(
        name,
        [*sources, *CORE],
        include_dirs=["csrc"],
        depends=HEADERS,
        libraries=["m"],
        extra_compile_args=FLAGS,
        extra_link_args=FLAGS,
    )


native = extension("pysemparse._core.native", ["pysemparse/_core/native.pyx"])
setup(
    ext_modules=[
        *cythonize([native], build_dir="build/cython", language_level=3),
        extension(LIBRARY, API),
    ],
    cmdclass={"build_ext": Build},
)
