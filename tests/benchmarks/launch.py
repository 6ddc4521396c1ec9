# SPDX-License-Identifier: LGPL-2.1-or-later
"""Running launch lines and reading their logs."""
import csv
import os
import shlex
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Row = dict[str, str]

SOURCE = Path(__file__).resolve().parents[2]
PROGRAMS = Path(os.environ.get("PURSUIT_BUILD_DIR", SOURCE / "build")) / "tests/benchmarks"
VISP = Path("/usr/share/visp-images-data/ViSP-images")
SUFFIX = next(VISP.glob("mbt/cube/image0000.*")).suffix


def sequence(name: str, first: int) -> str:
    """The source for numbered pictures of ViSP's footage, named by their path up to the number."""
    media, decoder = ("png", "pngdec") if SUFFIX == ".png" else ("x-portable-graymap", "pnmdec")
    return (f"multifilesrc location={VISP / name}%04d{SUFFIX} index={first} "
            f"caps=image/{media},framerate=30/1 ! {decoder}")


def command_for(line: str) -> list[str]:
    return ["gst-launch-1.0", "-qf", *shlex.split(line)]


def launch(line: str) -> None:
    subprocess.run(command_for(line), check=True)


def read_rows(path: Path) -> list[Row]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def log_of(line: str, sink: str = "fakesink") -> list[Row]:
    """Plays a line that ends in a tracker, and gives its log with timing."""
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log.csv")
        launch(f"{line} ! pursuitlog timing=true location={log} ! {sink}")
        return read_rows(log)


def rows_from(program: str, *arguments: object) -> list[Row]:
    """The CSV that one of our benchmark programs prints."""
    output = subprocess.check_output([str(PROGRAMS / program), *map(str, arguments)], text=True)
    return list(csv.DictReader(output.splitlines()))


def column(rows: list[Row], name: str) -> Array:
    """NaN where a field is empty."""
    return np.array([float(row[name] or "nan") for row in rows])
