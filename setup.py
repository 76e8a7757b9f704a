"""Builds the extension module. The rest of the package is described in pyproject.toml."""

import os
import re
import sys
from pathlib import Path

from pybind11.setup_helpers import Pybind11Extension
from setuptools import setup


def find_headers(header: str, variable: str) -> list[str]:
    """The compiler flags that make `header` visible."""
    roots = [os.environ.get(variable), sys.prefix, "/opt/homebrew", "/usr/local", "/usr"]
    for root in filter(None, roots):
        for folder in (Path(root), Path(root, "include"), Path(root, "include", "eigen3")):
            if (folder / header).is_file():
                # Naming the system's own folder would break the order of its headers.
                return [] if folder == Path("/usr/include") else [f"-I{folder}"]
    sys.exit(f"restock needs {header}: install it, or set {variable} to the folder that holds it")


setup(
    version=".".join(re.findall(r"#define \w+ (\d+)", Path("include/restock/version.hpp").read_text())),
    ext_modules=[
        Pybind11Extension(
            "restock._core",
            ["python/src/module.cpp"],
            depends=[str(path) for top in ("include", "python/src") for path in Path(top).rglob("*.hpp")],
            include_dirs=["include"],
            extra_compile_args=find_headers("Eigen/Core", "EIGEN_ROOT")
            + find_headers("boost/math/special_functions/erf.hpp", "BOOST_ROOT"),
            cxx_std=17,
        )
    ],
)
