/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The one error domain of the core. Messages are whole sentences for the user. */
#pragma once

#include <glib.h>

#define PURSUIT_ERROR (pursuit_error_quark ())

typedef enum {
  PURSUIT_ERROR_NOT_FOUND, /* a file or device is missing or cannot be opened */
  PURSUIT_ERROR_MALFORMED, /* a file or a reply breaks its format */
  PURSUIT_ERROR_LIMIT,     /* input is past a stated limit */
  PURSUIT_ERROR_SETTING,   /* a value that the user typed makes no sense */
  PURSUIT_ERROR_DENIED,    /* a device refused the credentials */
  PURSUIT_ERROR_FAILED,
} PursuitError;

GQuark pursuit_error_quark (void);
