/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a sensor does to the luma of a sharp picture. */
#pragma once

#include "brush.h"

typedef struct _SimSensor SimSensor;

/* `noise` is a standard deviation in grey levels. */
SimSensor *sim_sensor_new (gint width, gint height, gdouble noise, guint32 seed);
void sim_sensor_free (SimSensor *sensor);

/* Smears the whole picture along `travel`, in pixels, about where it is. */
void sim_sensor_smear (SimSensor *sensor, const SimCanvas *picture, PursuitVec2 travel);

void sim_sensor_add_noise (SimSensor *sensor, const SimCanvas *picture);
