/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* GstCheck, with an assertion for measured figures and a short way to list a file's tests. */
#pragma once

#include <gst/check/check.h>
#include <math.h>

/* Fails on NaN too. */
#define assert_within(value, low, high) \
  G_STMT_START \
  { \
    const gdouble value_ = (value), low_ = (low), high_ = (high); \
    fail_unless (value_ >= low_ && value_ <= high_, "%s is %.9g, outside %.9g to %.9g", #value, \
        value_, low_, high_); \
  } \
  G_STMT_END

#define assert_near(value, expected, tolerance) \
  assert_within (value, (expected) - (tolerance), (expected) + (tolerance))

#define assert_contains(text, part) \
  G_STMT_START \
  { \
    const gchar *text_ = (text), *part_ = (part); \
    fail_unless ( \
        text_ &&strstr (text_, part_), "\"%s\" does not say \"%s\"", GST_STR_NULL (text_), part_); \
  } \
  G_STMT_END

/* Defines main(). The block that follows adds tests to `tests`. */
#define CHECK_MAIN(name) \
  static void add_tests (TCase *tests); \
  static Suite *name##_suite (void) \
  { \
    Suite *suite = suite_create (#name); \
    TCase *tests = tcase_create ("general"); \
    suite_add_tcase (suite, tests); \
    add_tests (tests); \
    return suite; \
  } \
  GST_CHECK_MAIN (name) \
  static void add_tests (TCase *tests)
