#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Prints the accuracy and speed of template tracking beside OpenCV's CSRT.

Needs gst-launch-1.0 with the plugins on GST_PLUGIN_PATH, an H.264 decoder, python3-numpy and, for
CSRT, python3-opencv. AUC is the mean overlap with the true box; a lost frame counts as none.
"""
import argparse
import importlib
import shlex
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from launch import Array, Row, column, log_of, read_rows

BOX = ("x", "y", "width", "height")


@dataclass(frozen=True)
class Result:
    auc: float
    milliseconds: Array


def boxes_of(rows: list[Row]) -> Array:
    return np.stack([column(rows, name) for name in BOX], axis=1)


def mean_overlap(boxes: Array, truth: Array) -> float:
    """A box of NaN, or one that is missing at the end, overlaps nothing."""
    count = min(len(boxes), len(truth))
    ours, true = boxes[:count], truth[:count]
    starts = np.maximum(ours[:, :2], true[:, :2])
    ends = np.minimum(ours[:, :2] + ours[:, 2:], true[:, :2] + true[:, 2:])
    shared = np.clip(ends - starts, 0, None).prod(axis=1)
    joint = ours[:, 2:].prod(axis=1) + true[:, 2:].prod(axis=1) - shared
    return float(np.nansum(shared / joint)) / len(truth)


def run_pursuit(clip: Path, truth: Array) -> Result:
    """The time is that of the whole chain, from roiselect to motionpredict."""
    start = ",".join(f"{value:g}" for value in truth[0])
    rows = log_of(f"filesrc location={shlex.quote(str(clip))} ! decodebin ! pursuit box={start}")
    boxes = boxes_of(rows)
    boxes[[row["state"] == "lost" for row in rows]] = np.nan
    return Result(mean_overlap(boxes, truth), column(rows, "ms"))


def run_csrt(clip: Path, truth: Array) -> Result:
    """The time is the processor's, so that other programs do not count against CSRT."""
    cv2 = importlib.import_module("cv2")
    cv2.setNumThreads(1)
    video, tracker = cv2.VideoCapture(str(clip)), cv2.TrackerCSRT_create()
    tracker.init(video.read()[1], tuple(round(value) for value in truth[0]))
    boxes, milliseconds = [truth[0]], []
    while (frame := video.read()[1]) is not None:
        start = time.thread_time()
        found, box = tracker.update(frame)
        milliseconds.append(1e3 * (time.thread_time() - start))
        boxes.append(box if found else np.full(len(BOX), np.nan))
    return Result(mean_overlap(np.array(boxes), truth), np.array(milliseconds))


def combine(results: Sequence[Result]) -> Result:
    """Every clip counts alike for accuracy, and every frame for speed."""
    return Result(float(np.mean([result.auc for result in results])),
                  np.concatenate([result.milliseconds for result in results]))


def print_row(name: str, results: Sequence[Result]) -> None:
    medians = [np.median(result.milliseconds) for result in results]
    cells = [f"{result.auc:14.3f}{median:9.3f}{np.percentile(result.milliseconds, 99):9.3f}"
             for result, median in zip(results, medians)]
    ratios = [f"{median / medians[0]:8.1f}" for median in medians[1:]]
    print(f"{name:20}", *cells, *ratios, sep="", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path,
                        help="holds each NAME.mp4, with x,y,width,height for every frame in NAME.csv")
    parser.add_argument("--no-csrt", action="store_true", help="leave out CSRT, which is slow")
    options = parser.parse_args()
    clips = sorted(options.folder.glob("*.mp4"))
    if not clips:
        parser.error(f"{options.folder} holds no .mp4 file")
    if unlabelled := [clip for clip in clips if not clip.with_suffix(".csv").is_file()]:
        parser.error(f"{unlabelled[0]} has no .csv file of true boxes beside it")

    trackers = {"pursuit": run_pursuit} | ({} if options.no_csrt else {"CSRT": run_csrt})
    headings = [f"{name + ' AUC':>14}{'ms':>9}{'99% ms':>9}" for name in trackers]
    print(f"{'clip':20}", *headings, "" if options.no_csrt else f"{'ratio':>8}", sep="")
    table = []
    for clip in clips:
        truth = boxes_of(read_rows(clip.with_suffix(".csv")))
        table.append([run(clip, truth) for run in trackers.values()])
        print_row(clip.stem, table[-1])
    print_row("all", [combine(results) for results in zip(*table)])


if __name__ == "__main__":
    main()
