# SPDX-License-Identifier: LGPL-2.1-or-later
#
# Keep each kernel to eight arrays at most: past that, ORC's x86-64 code corrupts its caller's
# registers. Offset loads reach a row's neighbours without spending an array on each.

.init pursuit_orc_init


# The sources start one sample to the left of the output. The two diagonal differences serve both
# planes.
.function pursuit_orc_sobel
.dest 2 gx gint16
.dest 2 gy gint16
.source 1 above guint8
.source 1 level guint8
.source 1 below guint8
.temp 1 pixel
.temp 2 falling
.temp 2 rising
.temp 2 across
.temp 2 down
.temp 2 other

loadoffb pixel, below, 2
convubw falling, pixel
convubw other, above
subw falling, falling, other
loadoffb pixel, above, 2
convubw rising, pixel
convubw other, below
subw rising, rising, other

loadoffb pixel, level, 2
convubw across, pixel
convubw other, level
subw across, across, other
addw across, across, across
addw across, across, falling
addw gx, across, rising

loadoffb pixel, below, 1
convubw down, pixel
loadoffb pixel, above, 1
convubw other, pixel
subw down, down, other
addw down, down, down
addw down, down, falling
subw gy, down, rising


.function pursuit_orc_halve
.flags 2d
.dest 1 out guint8
.source 2 upper guint8
.source 2 lower guint8
.temp 2 sum
.temp 2 pair
.temp 2 part

loadw pair, upper
andw sum, pair, 255
shruw part, pair, 8
addw sum, sum, part
loadw pair, lower
andw part, pair, 255
addw sum, sum, part
shruw part, pair, 8
addw sum, sum, part
addw sum, sum, 2
shruw sum, sum, 2
convwb out, sum


# Marks with 1, and counts, the samples whose larger gradient component is above `limit` and peaks
# along its own axis. `gx` starts one sample to the left of the output.
.function pursuit_orc_mark_ridges
.dest 1 marks guint8
.source 2 gx gint16
.source 2 gy_above gint16
.source 2 gy gint16
.source 2 gy_below gint16
.param 2 limit
.accumulator 2 count guint16
.temp 2 across
.temp 2 down
.temp 2 before
.temp 2 after
.temp 2 upright
.temp 2 flat

loadoffw across, gx, 1
absw across, across
absw down, gy

absw before, gx
loadoffw after, gx, 2
absw after, after
maxsw after, after, down
subw after, after, 1
maxsw before, before, after
maxsw before, before, limit
cmpgtsw upright, across, before

absw before, gy_above
absw after, gy_below
subw after, after, 1
maxsw before, before, after
maxsw before, before, across
maxsw before, before, limit
cmpgtsw flat, down, before

orw flat, flat, upright
andw flat, flat, 1
accw count, flat
convwb marks, flat
