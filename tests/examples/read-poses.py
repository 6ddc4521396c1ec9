#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Embeds the tracker: reads a model's pose and covariance from bus messages."""
import math
import sys

import gi

gi.require_version("Gst", "1.0")
gi.require_version("GstPursuit", "1.0")
from gi.repository import Gst, GstPursuit  # noqa: E402 (the versions must be chosen first)


def main() -> None:
    Gst.init(None)
    pipeline = Gst.parse_launch(
        "ptztestsrc scene=convoy num-buffers=30 ! pursuit post-messages=true ! fakesink")
    wanted = Gst.MessageType.ELEMENT | Gst.MessageType.EOS | Gst.MessageType.ERROR

    pipeline.set_state(Gst.State.PLAYING)
    while (message := pipeline.get_bus().timed_pop_filtered(Gst.CLOCK_TIME_NONE, wanted)).type \
            == Gst.MessageType.ELEMENT:
        track = GstPursuit.message_parse_track(message)
        if message.has_name("pursuit-track") and track.is_placed():
            depth, variance = track.pose[2], track.pose_covariance[2 * 6 + 2]
            print(f"frame {track.frame}: {depth:.2f} m ahead, sigma {math.sqrt(variance):.3f} m")
    pipeline.set_state(Gst.State.NULL)

    if message.type == Gst.MessageType.ERROR:
        sys.exit(message.parse_error().gerror.message)


if __name__ == "__main__":
    main()
