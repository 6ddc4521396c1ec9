# SPDX-License-Identifier: LGPL-2.1-or-later
"""Prints how closely the head follows each scene of ptztestsrc, as the worst of several seeds."""
import argparse
import importlib
import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from launch import PROGRAMS, Array, Row, column, log_of

SETTLED = 2.0  # seconds, from when errors count
ELLIPSE = 2.448  # standard deviations that hold 95% in two dimensions
FRAMES = {"saccade": 300, "turntable": 400, "sweep": 300, "walker": 600, "disc": 300, "convoy": 600}
DISC_PATH = "path=circle:319.5,239.5,120"


@dataclass(frozen=True)
class Run:
    rows: list[Row]
    middle: complex

    def points(self, prefix: str) -> NDArray[np.complex128]:
        return column(self.rows, f"{prefix}cx") + 1j * column(self.rows, f"{prefix}cy")

    @property
    def times(self) -> Array:
        return column(self.rows, "time")

    @property
    def errors(self) -> Array:
        """The true target's distance from the aim."""
        return np.asarray(np.abs(self.points("true_") - self.middle), dtype=np.float64)

    @property
    def windows(self) -> Array:
        return column(self.rows, "roi_width") * column(self.rows, "roi_height")

    def settled(self, values: Array) -> Array:
        """`values` may leave out the first frames."""
        return values[self.times[-len(values):] >= SETTLED]

    def coverage(self) -> float:
        misses = np.abs(self.points("") - self.points("true_"))
        return float(np.mean(self.settled(misses / column(self.rows, "sigma")) <= ELLIPSE))


def play(scene: str, seed: int, tracker: str = "", servo: str = "", frames: int = 0) -> Run:
    rows = log_of(f"ptztestsrc scene={scene} seed={seed} num-buffers={frames or FRAMES[scene]} "
                  f"! pursuit {tracker}", f"ptzservo {servo}")
    return Run(rows, 364.5 + 255.5j if scene in ("saccade", "turntable") else 319.5 + 239.5j)


def rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values ** 2)))


def worst_error(runs: list[Run]) -> float:
    return max(float(run.settled(run.errors).max()) for run in runs)


def worst_rms(runs: list[Run]) -> float:
    return max(rms(run.settled(run.errors)) for run in runs)


def describe_saccade(runs: list[Run]) -> str:
    settling = max(run.times[np.flatnonzero(run.errors > 2)[-1] + 1] for run in runs)
    offsets = [run.points("true_") - run.middle for run in runs]
    overshoot = max(0, *(-(offset / offset[0]).real.min() for offset in offsets))
    return f"Within 2 px from {1e3 * settling:.0f} ms; overshoot {overshoot:.1%}"


def describe_turntable(runs: list[Run]) -> str:
    misses = (run.settled(np.abs(run.points("next_")[:-1] - run.points("true_")[1:]))
              for run in runs)
    return f"Within {worst_error(runs):.2f} px; `next_*` {max(map(rms, misses)):.2f} px RMS"


def describe_sweep(runs: list[Run]) -> str:
    lost = sum(row["state"] == "lost" for run in runs for row in run.rows)
    return f"Lost on {lost} frames; within {worst_error(runs):.1f} px"


def describe_walker(runs: list[Run]) -> str:
    wrong = {delay: worst_rms([play("walker", seed, servo=f"video-delay={delay}")
                               for seed in range(len(runs))]) for delay in (140, 260)}
    return f"{worst_rms(runs):.1f} px RMS; " + ", ".join(
        f"{error:.1f} with `video-delay={delay}`" for delay, error in wrong.items())


def disc_variants(seed: int) -> tuple[Run, Run]:
    return play("disc", seed, "budget=0", frames=20), play("disc", seed, DISC_PATH)


def describe_disc(runs: list[Run]) -> str:
    fixed, bound = zip(*map(disc_variants, range(len(runs))))
    areas = ([run.settled(run.windows).mean() for run in kind] for kind in (fixed, runs, bound))
    return "Window of {:.0f} px² at fixed resolution, {:.0f} under control, {:.0f} with `path`" \
        .format(*map(max, areas))


def describe_convoy(runs: list[Run]) -> str:
    outputs = [subprocess.run([PROGRAMS.with_name("examples") / "chase", str(seed)], text=True,
                              stdout=subprocess.PIPE).stdout for seed in range(len(runs))]
    figures = np.array([re.findall(r"\d+\.\d+", output) for output in outputs], dtype=float)
    return "Range within {:.1f}%; path within {:.2f} m".format(*figures.max(axis=0))


def table(runs: dict[str, list[Run]]) -> Iterator[str]:
    describers = (describe_saccade, describe_turntable, describe_sweep, describe_walker,
                  describe_disc, describe_convoy)
    yield "| `scene` | Worst seed | Truth inside the 95% circle: mean, and range of seeds |"
    yield "|---|---|---|"
    for scene, describe in zip(FRAMES, describers):
        covered = [run.coverage() for run in runs[scene]]
        yield (f"| `{scene}` | {describe(runs[scene])} "
               f"| {np.mean(covered):.0%}, {min(covered):.0%} to {max(covered):.0%} |")


def draw(runs: dict[str, Run], path: Path) -> None:
    pyplot = importlib.import_module("matplotlib.pyplot")
    figure, grid = pyplot.subplots(2, 3, figsize=(12, 6), layout="constrained")
    panels = dict(zip(FRAMES, grid.flat))
    for scene, seconds in {"saccade": 1, "turntable": 3, "sweep": 4, "walker": 20,
                           "convoy": 20}.items():
        offsets = runs[scene].points("true_") - runs[scene].middle
        panels[scene].plot(runs[scene].times, offsets.real, label="across")
        panels[scene].plot(runs[scene].times, offsets.imag, label="down")
        panels[scene].set(xlim=(0, seconds), xlabel="seconds", ylabel="pixels from the aim")
    for label, run in zip(("under control", "fixed resolution", "with path"),
                          (runs["disc"], *disc_variants(0))):
        panels["disc"].semilogy(run.windows[:20], label=label)
    panels["disc"].set(xlabel="frame", ylabel="window, square pixels", xticks=range(0, 20, 5))
    for scene, panel in panels.items():
        panel.set_title(scene)
        panel.grid(alpha=0.3)
        panel.legend()
    figure.savefig(path, dpi=80)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5, help="how many, from 0 (default: 5)")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw seed 0 into this picture")
    options = parser.parse_args()
    if options.seeds < 1:
        parser.error("--seeds must be at least 1")
    runs = {scene: [play(scene, seed) for seed in range(options.seeds)] for scene in FRAMES}
    for line in table(runs):
        print(line, flush=True)
    if options.plot:
        draw({scene: seeds[0] for scene, seeds in runs.items()}, options.plot)


if __name__ == "__main__":
    main()
