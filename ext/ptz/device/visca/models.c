/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "device/visca/models.h"

#include <math.h>
#include <string.h>

#define OLD_SONY 0x0020
#define NEW_SONY 0x0001

static const struct {
  gint model;
  const gchar *profile;
  gdouble pan_counts; /* a degree, where the profile does not have it; tilt has as many */
} sony_models[] = {
  { 0x040d, "sony-evi-d100", 0 }, { 0x0511, "generic-visca", 51.2 }, /* SRG-120DH */
  { 0x0513, "sony-srg-300h", 0 },
  { 0x0519, "generic-visca", -235.9 }, /* BRC-X1000, whose pan counts grow leftwards */
  { 0x051c, "sony-srg-300h", 0 },      /* BRC-X400 */
  { 0x0604, "generic-visca", 512 },    /* SRG-360SHE */
};

PursuitProfile
visca_choose_profile (gint vendor, gint model, gboolean on_clone_port)
{
  const gboolean is_sony = vendor == OLD_SONY || vendor == NEW_SONY;

  for (gsize i = 0; is_sony && i < G_N_ELEMENTS (sony_models); i++) {
    if (sony_models[i].model != model)
      continue;

    PursuitProfile profile = *pursuit_profile_builtin (sony_models[i].profile);
    if (sony_models[i].pan_counts != 0) {
      profile.axes[PURSUIT_AXIS_PAN].counts_per_degree = sony_models[i].pan_counts;
      profile.axes[PURSUIT_AXIS_TILT].counts_per_degree = fabs (sony_models[i].pan_counts);
    }
    return profile;
  }
  return *pursuit_profile_builtin (!is_sony && on_clone_port ? "ptzoptics" : "generic-visca");
}

void
visca_use_slow_steps (PursuitProfile *profile)
{
  /* The BRC-X400's, in degrees a second. */
  static const gdouble steps[] = { 0.5, 0.7, 0.9, 1.1, 1.3, 1.5, 1.9, 2.3, 2.7, 3.1, 3.5, 4.1, 4.7,
    5.3, 5.9, 6.5, 7.3, 8.1, 8.9, 9.6, 10.8, 13.2, 26.4, 60 };

  for (PursuitAxis axis = PURSUIT_AXIS_PAN; axis <= PURSUIT_AXIS_TILT; axis++) {
    memcpy (profile->axes[axis].steps, steps, sizeof steps);
    profile->axes[axis].max_speed = steps[profile->axes[axis].n_steps - 1];
  }
}
