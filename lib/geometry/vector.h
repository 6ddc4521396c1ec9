/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Points, directions and rotations, passed by value. */
#pragma once

#include <glib.h>
#include <math.h>

#define PURSUIT_DEGREE (G_PI / 180) /* in radians */

typedef struct {
  gdouble x, y;
} PursuitVec2;

typedef struct {
  gdouble x, y, z;
} PursuitVec3;

/* The covariance of a point in a plane. */
typedef struct {
  gdouble xx, xy, yy;
} PursuitCov2;

typedef struct {
  gdouble m[3][3]; /* row, then column */
} PursuitMat3;

#define PURSUIT_MAT3_IDENTITY ((PursuitMat3){ { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } } })

static inline gdouble
pursuit_square (gdouble value)
{
  return value * value;
}

static inline PursuitVec2
pursuit_vec2_add (PursuitVec2 a, PursuitVec2 b)
{
  return (PursuitVec2){ a.x + b.x, a.y + b.y };
}

static inline PursuitVec2
pursuit_vec2_sub (PursuitVec2 a, PursuitVec2 b)
{
  return (PursuitVec2){ a.x - b.x, a.y - b.y };
}

static inline PursuitVec2
pursuit_vec2_scale (PursuitVec2 a, gdouble factor)
{
  return (PursuitVec2){ a.x * factor, a.y * factor };
}

static inline gdouble
pursuit_vec2_dot (PursuitVec2 a, PursuitVec2 b)
{
  return a.x * b.x + a.y * b.y;
}

static inline gdouble
pursuit_vec2_length (PursuitVec2 a)
{
  return sqrt (pursuit_vec2_dot (a, a));
}

static inline gdouble
pursuit_vec2_distance (PursuitVec2 a, PursuitVec2 b)
{
  return pursuit_vec2_length (pursuit_vec2_sub (a, b));
}

static inline PursuitVec3
pursuit_vec3_add (PursuitVec3 a, PursuitVec3 b)
{
  return (PursuitVec3){ a.x + b.x, a.y + b.y, a.z + b.z };
}

static inline PursuitVec3
pursuit_vec3_sub (PursuitVec3 a, PursuitVec3 b)
{
  return (PursuitVec3){ a.x - b.x, a.y - b.y, a.z - b.z };
}

static inline PursuitVec3
pursuit_vec3_scale (PursuitVec3 a, gdouble factor)
{
  return (PursuitVec3){ a.x * factor, a.y * factor, a.z * factor };
}

static inline gdouble
pursuit_vec3_dot (PursuitVec3 a, PursuitVec3 b)
{
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline PursuitVec3
pursuit_vec3_cross (PursuitVec3 a, PursuitVec3 b)
{
  return (PursuitVec3){ a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x };
}

static inline gdouble
pursuit_vec3_length (PursuitVec3 a)
{
  return sqrt (pursuit_vec3_dot (a, a));
}

/* The zero vector stays zero. */
static inline PursuitVec3
pursuit_vec3_unit (PursuitVec3 a)
{
  const gdouble length = pursuit_vec3_length (a);

  return length > 0 ? pursuit_vec3_scale (a, 1 / length) : a;
}

static inline gdouble
pursuit_vec3_distance (PursuitVec3 a, PursuitVec3 b)
{
  return pursuit_vec3_length (pursuit_vec3_sub (a, b));
}

/* from + factor * direction */
static inline PursuitVec3
pursuit_vec3_step (PursuitVec3 from, PursuitVec3 direction, gdouble factor)
{
  return pursuit_vec3_add (from, pursuit_vec3_scale (direction, factor));
}

/* `a` at 0 and `b` at 1. */
static inline PursuitVec3
pursuit_vec3_mix (PursuitVec3 a, PursuitVec3 b, gdouble fraction)
{
  return pursuit_vec3_step (a, pursuit_vec3_sub (b, a), fraction);
}

/* Some unit vector at right angles to `a`. */
static inline PursuitVec3
pursuit_vec3_perpendicular (PursuitVec3 a)
{
  const PursuitVec3 across =
      fabs (a.x) > fabs (a.z) ? (PursuitVec3){ -a.y, a.x, 0 } : (PursuitVec3){ 0, -a.z, a.y };

  return pursuit_vec3_length (across) > 0 ? pursuit_vec3_unit (across) : (PursuitVec3){ 1, 0, 0 };
}

static inline PursuitVec3
pursuit_mat3_apply (const PursuitMat3 *a, PursuitVec3 v)
{
  return (PursuitVec3){
    a->m[0][0] * v.x + a->m[0][1] * v.y + a->m[0][2] * v.z,
    a->m[1][0] * v.x + a->m[1][1] * v.y + a->m[1][2] * v.z,
    a->m[2][0] * v.x + a->m[2][1] * v.y + a->m[2][2] * v.z,
  };
}

static inline PursuitMat3
pursuit_mat3_multiply (const PursuitMat3 *a, const PursuitMat3 *b)
{
  PursuitMat3 product;

  for (gint i = 0; i < 3; i++)
    for (gint j = 0; j < 3; j++)
      product.m[i][j] = a->m[i][0] * b->m[0][j] + a->m[i][1] * b->m[1][j] + a->m[i][2] * b->m[2][j];
  return product;
}

static inline PursuitMat3
pursuit_mat3_transpose (const PursuitMat3 *a)
{
  PursuitMat3 transposed;

  for (gint i = 0; i < 3; i++)
    for (gint j = 0; j < 3; j++)
      transposed.m[i][j] = a->m[j][i];
  return transposed;
}
