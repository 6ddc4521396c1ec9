/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What to ask a VISCA camera next, and whether an answer is the one awaited. */
#pragma once

#include "device/session.h"
#include "device/visca/codec.h"

/* Zero it to start. */
typedef struct {
  gboolean asking;
  ViscaInquiry inquiry; /* the one in flight */
  guint32 sequence;
  struct {
    gint64 asked;
    guint n_misses;
    gboolean answered;
    /* These two outlive connections: some cameras hang up at an inquiry that they do not know. */
    gboolean is_known;
    guint n_hang_ups;
  } kinds[VISCA_N_INQUIRIES];
} ViscaInquiries;

/* At the end of a connection. `may_be_hang_up` says that the camera could have ended it. */
void visca_inquiries_reset (ViscaInquiries *self, gboolean may_be_hang_up);

/* Whether all has been asked that the profile depends on. */
gboolean visca_inquiries_are_done (const ViscaInquiries *self, const PtzSession *session);

/* Gives when the next one is due, or PTZ_NEVER. */
gint64 visca_inquiries_next (
    const ViscaInquiries *self, const PtzSession *session, gboolean zooming, ViscaInquiry *next);

void visca_inquiries_begin (
    ViscaInquiries *self, ViscaInquiry inquiry, guint32 sequence, gint64 now);

/* When to give up on the one in flight, or PTZ_NEVER. */
gint64 visca_inquiries_deadline (const ViscaInquiries *self);

void visca_inquiries_miss (ViscaInquiries *self, gboolean is_unsupported);
gboolean visca_inquiries_accept (ViscaInquiries *self, const ViscaReply *answer);
