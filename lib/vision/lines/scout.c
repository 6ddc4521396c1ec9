/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "vision/lines/scout.h"

#include "geometry/projection.h"
#include "vision/lines/shapemap.h"

#include <stdlib.h>

enum {
  TRIES_PER_VIEW = 8,
  POLISH_TRIES = 32,
  MAX_EDGE_PROBES = 57,
};

#define MIN_SCORE 0.12  /* noise and plain gradients stay below this */
#define GUESS_ERROR 2.0 /* samples of the map */
#define POLISH_TURN 0.2 /* radians, at first */
#define POLISH_SCALE 0.08
#define POLISH_DECAY 0.96  /* of those, from one try to the next */
#define MIN_CERTAINTY 0.5f /* of a look whose polarity is relied on */
#define MIN_TRUST 0.35f    /* of a mark that is used at all */
#define SAME_VIEW 0.2      /* radians within which the same edges are taken to be visible */
#define SAME_TURN 0.3      /* radians within which two guesses at one place are one */
#define SAME_PLACE 0.2     /* of the model's size */

struct _PursuitScout {
  PursuitShapeMap *map;
  GRand *random;
  gdouble size, error; /* pixels */
  PursuitContour contour;
  guint n_guesses;
  PursuitGuess guesses[PURSUIT_MAX_GUESSES];
};

PursuitScout *
pursuit_scout_new (void)
{
  PursuitScout *scout = g_new0 (PursuitScout, 1);

  scout->map = pursuit_shape_map_new ();
  scout->random = g_rand_new_with_seed (1);
  return scout;
}

void
pursuit_scout_free (PursuitScout *scout)
{
  pursuit_shape_map_free (scout->map);
  g_rand_free (scout->random);
  g_free (scout);
}

gdouble
pursuit_scout_begin (PursuitScout *scout, const PursuitSituation *situation, gdouble size)
{
  const gint level =
      pursuit_edge_pyramid_level_for (situation->pyramid, size, PURSUIT_SHAPE_SAMPLES);

  pursuit_shape_map_build (
      scout->map, pursuit_edge_pyramid_get (situation->pyramid, level, PURSUIT_PLANE_GRADIENTS));
  scout->size = size;
  scout->error = GUESS_ERROR * (1 << level);
  scout->n_guesses = scout->contour.n_marks = 0;
  return scout->error;
}

PursuitPose
pursuit_scout_disturb (PursuitScout *scout, const PursuitSearch *search, const PursuitPose *pose,
    const gdouble *limits)
{
  gdouble change[PURSUIT_CHANGE_SIZE];
  PursuitPivot pivot;

  if (!pursuit_pivot_init (&pivot, search, pose))
    return *pose;
  for (gint k = 0; k < PURSUIT_CHANGE_SIZE; k++)
    change[k] = limits[k] * g_rand_double_range (scout->random, -1, 1);
  return pursuit_pivot_apply (&pivot, change);
}

/* By up to `tilt` out of the picture's plane, `roll` in it, and `scale`. */
static PursuitPose
disturb (PursuitScout *scout, const PursuitSearch *search, const PursuitPose *pose, gdouble tilt,
    gdouble roll, gdouble scale)
{
  return pursuit_scout_disturb (
      scout, search, pose, (const gdouble[]){ 0, 0, scale, tilt, tilt, roll });
}

static gboolean
lay_contour (PursuitScout *scout, const PursuitSituation *situation, const PursuitPose *pose)
{
  const PursuitSearch *search = situation->search;
  PursuitPlacement placement;

  if (!pursuit_placement_from_pose (&placement, search->target.model, &search->camera, pose))
    return FALSE;
  pursuit_situation_mark (situation, &placement, SAME_VIEW, &scout->contour);
  return TRUE;
}

/* Moves the contour's image under `pose` by up to `reach` pixels, to where it fits best. */
static PursuitGuess
slide (const PursuitScout *scout, const PursuitSituation *situation, const PursuitPose *pose,
    gdouble reach)
{
  const PursuitContour *contour = &scout->contour;
  const PursuitCamera *camera = &situation->search->camera;
  const PursuitTexture *texture = &situation->appearance->texture;
  const guint pitch = (contour->n_marks + MAX_EDGE_PROBES - 1) / MAX_EDGE_PROBES;
  PursuitProbe probes[PURSUIT_MAX_PROBES];
  guint count = 0;

  for (guint i = 0; i < contour->n_marks; i += pitch) {
    const PursuitMark *mark = &contour->marks[i];
    const PursuitVec3 point = pursuit_pose_apply (pose, mark->point);

    if (point.z < PURSUIT_MIN_DEPTH || mark->look.trust < MIN_TRUST)
      continue;

    const PursuitProjection seen = pursuit_projection_at (camera, point);
    const PursuitVec2 run =
        pursuit_projection_move (&seen, pursuit_mat3_apply (&pose->rotation, mark->tangent));
    probes[count++] = (PursuitProbe){ seen.pixel, { -run.y, run.x },
      mark->look.certainty > MIN_CERTAINTY ? mark->look.contrast : 0 };
  }

  for (guint i = 0; i < texture->n_entries && count < PURSUIT_MAX_PROBES; i++)
    count += pursuit_face_patch_probe (&texture->entries[i].patch, camera, pose, &probes[count]);

  const PursuitSlide best = pursuit_shape_map_slide (scout->map, probes, count, reach);
  return (PursuitGuess){ pursuit_pose_swing (pose, camera, best.from, best.to), best.score };
}

static gboolean
are_alike (const PursuitScout *scout, const PursuitSearch *search, const PursuitPose *a,
    const PursuitPose *b)
{
  const PursuitVec3 centre = pursuit_model_centre (search->target.model);
  const PursuitVec3 gap = pursuit_vec3_sub (pursuit_vec3_unit (pursuit_pose_apply (a, centre)),
      pursuit_vec3_unit (pursuit_pose_apply (b, centre)));

  return pursuit_vec3_length (gap) * search->camera.fx < SAME_PLACE * scout->size &&
      pursuit_pose_angle_between (a, b) < SAME_TURN;
}

/* A guess competes with one that is like it, or else with the worst. */
static void
consider (PursuitScout *scout, const PursuitSearch *search, const PursuitGuess *guess)
{
  PursuitGuess *rival = NULL;

  if (guess->score < MIN_SCORE)
    return;
  for (guint i = 0; i < scout->n_guesses && !rival; i++)
    if (are_alike (scout, search, &scout->guesses[i].pose, &guess->pose))
      rival = &scout->guesses[i];
  if (!rival && scout->n_guesses < PURSUIT_MAX_GUESSES) {
    scout->guesses[scout->n_guesses++] = *guess;
    return;
  }
  if (!rival) {
    rival = scout->guesses;
    for (guint i = 1; i < scout->n_guesses; i++)
      if (scout->guesses[i].score < rival->score)
        rival = &scout->guesses[i];
  }
  if (guess->score > rival->score)
    *rival = *guess;
}

void
pursuit_scout_explore (PursuitScout *scout, const PursuitSituation *situation,
    const PursuitPose *around, PursuitRange range)
{
  const PursuitSearch *search = situation->search;

  for (guint view = 0; view < range.n_views; view++) {
    const PursuitPose viewed = disturb (scout, search, around, view > 0 ? range.turn : 0, 0, 0);

    if (!lay_contour (scout, situation, &viewed))
      continue;
    for (guint i = 0; i < TRIES_PER_VIEW; i++) {
      const PursuitPose pose =
          view + i > 0 ? disturb (scout, search, &viewed, 0, range.turn, range.scale) : viewed;
      const PursuitGuess guess = slide (scout, situation, &pose, range.reach);

      consider (scout, search, &guess);
    }
  }
}

static void
polish (PursuitScout *scout, const PursuitSituation *situation, PursuitGuess *guess)
{
  const PursuitSearch *search = situation->search;
  gdouble boldness = 1;

  if (!lay_contour (scout, situation, &guess->pose))
    return;
  for (gint i = 0; i < POLISH_TRIES; i++) {
    const gdouble turn = boldness * POLISH_TURN;
    const PursuitPose pose =
        disturb (scout, search, &guess->pose, turn, turn, boldness * POLISH_SCALE);
    const PursuitGuess trial = slide (scout, situation, &pose, scout->error);

    if (trial.score > guess->score)
      *guess = trial;
    else
      boldness *= POLISH_DECAY;
  }
}

static gint
compare_guesses (gconstpointer a, gconstpointer b)
{
  const gdouble first = ((const PursuitGuess *) a)->score;
  const gdouble second = ((const PursuitGuess *) b)->score;

  return (first < second) - (first > second);
}

const PursuitGuess *
pursuit_scout_finish (
    PursuitScout *scout, const PursuitSituation *situation, guint most, guint *n_guesses)
{
  qsort (scout->guesses, scout->n_guesses, sizeof *scout->guesses, compare_guesses);
  scout->n_guesses = MIN (scout->n_guesses, most);
  for (guint i = 0; i < scout->n_guesses; i++)
    polish (scout, situation, &scout->guesses[i]);
  qsort (scout->guesses, scout->n_guesses, sizeof *scout->guesses, compare_guesses);
  *n_guesses = scout->n_guesses;
  return scout->guesses;
}
