/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The mouse, as a video sink reports it. */
#pragma once

#include <gst/check/gstharness.h>
#include <gst/video/navigation.h>

/* With the left button. A drag that goes nowhere is a click. */
static inline void
pointer_drag (GstHarness *harness, gdouble x, gdouble y, gdouble to_x, gdouble to_y,
    GstNavigationModifierType keys)
{
  gst_harness_push_upstream_event (
      harness, gst_navigation_event_new_mouse_button_press (1, x, y, keys));
  gst_harness_push_upstream_event (
      harness, gst_navigation_event_new_mouse_move ((x + to_x) / 2, (y + to_y) / 2, keys));
  gst_harness_push_upstream_event (
      harness, gst_navigation_event_new_mouse_button_release (1, to_x, to_y, keys));
}

static inline void
pointer_right_click (GstHarness *harness, gdouble x, gdouble y)
{
  gst_harness_push_upstream_event (
      harness, gst_navigation_event_new_mouse_button_press (3, x, y, 0));
  gst_harness_push_upstream_event (
      harness, gst_navigation_event_new_mouse_button_release (3, x, y, 0));
}

static inline void
pointer_scroll (GstHarness *harness, gdouble notches, GstNavigationModifierType keys)
{
  gst_harness_push_upstream_event (
      harness, gst_navigation_event_new_mouse_scroll (0, 0, 0, notches, keys));
}
