#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Prints the accuracy of model tracking on ViSP's footage, plain and disturbed."""
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from launch import SOURCE, SUFFIX, VISP, Array, Row, log_of, read_rows

WIDTH, HEIGHT = 640, 480
POSE = ("tx", "ty", "tz", "rx", "ry", "rz")

CUBE_SIDE = 0.084
CUBE_CORNERS = CUBE_SIDE * np.array([(-x, y, z) for x in (0, 1) for y in (0, 1) for z in (0, 1)])
CUBE_FOCAL, CUBE_PRINCIPAL = (547.7367575, 542.0744058), (338.7036994, 234.5083345)
BLANK = range(90, 120)


@dataclass(frozen=True)
class Footage:
    frames: str
    first: int
    model: str
    camera: str
    reference: str


CUBE = Footage("mbt/cube/image", 0, "mbt/cube.cao", "mbt/cube.xml", "cube.csv")
CASTLE = Footage(
    "mbt-depth/Castle-simu/Images/Image_",
    1,
    "mbt-depth/Castle-simu/Models/chateau.cao",
    "mbt-depth/Castle-simu/Config/chateau.xml",
    "castle-simu.csv",
)

# Takes a frame and its number.
Disturbance = Callable[[Array, int], Array]


def pose_of(row: Row) -> Array:
    return np.array([float(row[column] or "nan") for column in POSE])


@cache
def reference(footage: Footage) -> list[Array]:
    return [pose_of(row) for row in read_rows(SOURCE / "tests/data" / footage.reference)]


def read_frame(footage: Footage, number: int) -> NDArray[np.uint8]:
    with Image.open(VISP / f"{footage.frames}{footage.first + number:04}{SUFFIX}") as picture:
        return np.array(picture, np.uint8)


def track(footage: Footage, numbers: Sequence[int], disturb: Disturbance | None = None,
          start: Array | None = None, properties: str = "") -> list[Row]:
    """Plays the frames of these numbers, from the reference's pose unless `start` is given."""
    pose = reference(footage)[numbers[0]] if start is None else start
    with tempfile.TemporaryDirectory() as folder:
        video = Path(folder, "video.gray")
        with video.open("wb") as file:
            for number in numbers:
                frame = read_frame(footage, number)
                if disturb:
                    frame = disturb(frame.astype(float), number).clip(0, 255).astype(np.uint8)
                file.write(frame.tobytes())
        return log_of(f"filesrc location={video} blocksize={WIDTH * HEIGHT} ! rawvideoparse "
                      f"format=gray8 width={WIDTH} height={HEIGHT} framerate=30/1 ! pursuit "
                      f"model={VISP / footage.model} camera={VISP / footage.camera} "
                      f"pose={','.join(map(str, pose))} {properties}")


def rotation(vector: Array) -> Array:
    angle = np.linalg.norm(vector)
    skew = np.cross(np.eye(3), vector / angle) if angle else np.zeros((3, 3))
    return np.array(np.eye(3) + np.sin(angle) * skew + (1 - np.cos(angle)) * skew @ skew)


def cube_pixels(pose: Array) -> Array:
    seen = CUBE_CORNERS @ rotation(pose[3:]).T + pose[:3]
    return np.array(seen[:, :2] / seen[:, 2:] * CUBE_FOCAL + CUBE_PRINCIPAL)


def cube_errors(rows: list[Row], numbers: Sequence[int]) -> Array:
    """The mean distance of the corners from the reference's, in pixels; infinite while lost."""
    gaps = [cube_pixels(pose_of(row)) - cube_pixels(reference(CUBE)[number])
            for row, number in zip(rows, numbers, strict=True)]
    return np.array(np.nan_to_num(np.linalg.norm(gaps, axis=2).mean(axis=1), nan=np.inf))


def pose_errors(footage: Footage, rows: list[Row], numbers: Sequence[int]) -> Array:
    """Millimetres and degrees for each frame; infinite while lost."""
    errors = []
    for row, number in zip(rows, numbers, strict=True):
        pose, truth = pose_of(row), reference(footage)[number]
        cosine = (np.trace(rotation(pose[3:]).T @ rotation(truth[3:])) - 1) / 2
        errors.append((1e3 * np.linalg.norm(pose[:3] - truth[:3]),
                       np.degrees(np.arccos(np.clip(cosine, -1, 1)))))
    return np.array(np.nan_to_num(errors, nan=np.inf))


def add_noise(frame: Array, number: int) -> Array:
    return frame + np.random.default_rng(number).normal(0, 10, frame.shape)


def dim(frame: Array, _number: int) -> Array:
    return 128 + (frame - 128) / 3


def cover(frame: Array, number: int) -> Array:
    """Hides the left third of the cube behind a grey bar."""
    columns = cube_pixels(reference(CUBE)[number])[:, 0]
    frame[:, int(columns.min()) - 10:int(columns.min() + np.ptp(columns) / 3)] = 90
    return frame


def blank(frame: Array, number: int) -> Array:
    return np.full_like(frame, 128) if number in BLANK else frame


def rough_start() -> Array:
    """The first pose, 10 pixels to the side and turned by 5 degrees."""
    pose = reference(CUBE)[0]
    axis = pose[3:] / np.linalg.norm(pose[3:])
    return np.concatenate([pose[:3] + (10 * pose[2] / CUBE_FOCAL[0], 0, 0),
                           pose[3:] + np.radians(5) * axis])


def report_cube(name: str, rows: list[Row], numbers: Sequence[int]) -> None:
    errors = cube_errors(rows, numbers)
    window = np.mean([int(row["roi_width"]) * int(row["roi_height"]) for row in rows])
    print(f"cube, {name:<24} {(errors < 5).mean():4.0%} within 5 px, median "
          f"{np.median(errors):.2f}, worst {errors.max():.2f}; "
          f"window {window / (WIDTH * HEIGHT):.0%} of the frame")


def report_castle(name: str, rows: list[Row], numbers: Sequence[int]) -> None:
    errors = pose_errors(CASTLE, rows, numbers)
    median, worst = np.median(errors, axis=0), errors.max(axis=0)
    print(f"castle-simu, {name:<17} median {median[0]:.2f} mm {median[1]:.2f} deg, "
          f"worst {worst[0]:.2f} mm {worst[1]:.2f} deg")


def report_blank(rows: list[Row], numbers: Sequence[int]) -> None:
    states = [row["state"] for row in rows]
    wrong = (np.array(states) == "tracking") & (cube_errors(rows, numbers) > 10)

    def wait(state: str, start: int) -> str:
        return f"in frame {states[start:].index(state) + 1}" if state in states[start:] else "never"

    print(f"cube, {len(BLANK)} frames blanked: lost {wait('lost', BLANK.start)} of them, tracking "
          f"{wait('tracking', BLANK.stop)} after; {wrong.mean():.1%} tracking over 10 px off")


def main() -> None:
    whole = range(len(reference(CUBE)))
    for step in (1, 2, 3, 4, 6, 8):
        report_cube(f"step {step}", track(CUBE, whole[::step]), whole[::step])
    report_cube("noise of 10 levels", track(CUBE, whole, add_noise), whole)
    report_cube("a third of the contrast", track(CUBE, whole, dim), whole)
    report_cube("a third covered", track(CUBE, whole, cover), whole)
    report_cube("10 px and 5 deg off", track(CUBE, whole, start=rough_start()), whole)
    for budget in (12000, 3000):
        report_cube(f"budget={budget}", track(CUBE, whole, properties=f"budget={budget}"), whole)
    report_blank(track(CUBE, whole, blank), whole)

    for step in (1, 2):
        numbers = range(0, len(reference(CASTLE)), step)
        report_castle(f"step {step}", track(CASTLE, numbers), numbers)


if __name__ == "__main__":
    main()
