/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "vision/lines/modeltracker.h"

#include "vision/lines/scout.h"

#define REACH_SIGMAS 3.0
#define MAX_REACH_SHARE 0.12 /* of the model's size: an alignment cannot come from further */
#define RETRY_REACH_SHARE 0.08
#define CLOSE_LOOK_SAMPLES 160 /* across the model, at most, when a guess is checked while lost */

/* Shares of the usual confidence. */
#define EASY_SHARE 0.88 /* ends the search */
#define IN_PLACE_SHARE 0.4
#define ELSEWHERE_SHARE 0.6
#define USUAL_RATE 0.15

#define SHARP_SHARE 0.8     /* of the edges' best support lately, */
#define SHARPEST_DECAY 0.99 /* which fades by this much a frame */
#define MAX_SOFTNESS 2
#define SOFT_REACH 4 /* samples */

#define MIN_CONFIDENCE 0.2
#define PRIOR_COST 0.015        /* of confidence, each time the squared surprise grows e-fold */
#define MIN_SURPRISE_SHARE 0.05 /* of the model's size, and in radians: never a surprise */

/* What verifies a pose: texture where some is known, and else a contour as good as it used to be.
 */
#define TELLING_TEXTURE 4.0 /* trusted patches */
#define VERIFYING_TEXTURE_SHARE 0.4
#define VERIFYING_EDGE_SHARE 0.75
#define MIN_VERIFYING_EDGES 0.45

#define FIRST_PATCH_TRIES 128
#define PATCH_TRIES 4
#define EAGER_LESSONS 4

/* All that is known of the model after one frame. */
typedef struct {
  PursuitModelAppearance appearance;
  guint64 frame;
  guint n_lessons; /* frames learned from */
  PursuitPlacement placement;
  gdouble confidence, edges, agreeing; /* as they usually are */
  gdouble sharpest;
} Knowledge;

struct _PursuitModelTracker {
  /* What a frame teaches waits as a draft until the predictor has confirmed that frame. */
  Knowledge *known, *draft;
  gboolean has_draft;
  PursuitVec3 slant; /* from the orientation that is reported, which may be held, to the true one */

  PursuitAlignment *best, *trial;
  gboolean has_lead; /* while lost: the best guess of the last frame, which was not verified */
  PursuitPose lead;

  PursuitOutline *outline;
  PursuitScout *scout;
  PursuitEdgePyramid pyramid, close_pyramid;
  PursuitEdges *close_edges;
};

PursuitModelTracker *
pursuit_model_tracker_new (const PursuitSearch *search)
{
  PursuitModelTracker *self = g_new0 (PursuitModelTracker, 1);

  self->known = g_new0 (Knowledge, 1);
  self->draft = g_new0 (Knowledge, 1);
  self->known->placement = search->target.start;
  self->best = g_new0 (PursuitAlignment, 1);
  self->trial = g_new0 (PursuitAlignment, 1);
  self->outline = pursuit_outline_new ();
  self->scout = pursuit_scout_new ();
  self->close_edges = pursuit_edges_new ();
  return self;
}

void
pursuit_model_tracker_free (PursuitModelTracker *tracker)
{
  g_free (tracker->known);
  g_free (tracker->draft);
  g_free (tracker->best);
  g_free (tracker->trial);
  pursuit_outline_free (tracker->outline);
  pursuit_scout_free (tracker->scout);
  pursuit_edge_pyramid_clear (&tracker->pyramid);
  pursuit_edge_pyramid_clear (&tracker->close_pyramid);
  pursuit_edges_free (tracker->close_edges);
  g_free (tracker);
}

static gdouble
size_of (PursuitBox box, const PursuitCamera *camera)
{
  return fmax (fmin (box.width, camera->width), fmin (box.height, camera->height));
}

/* Behind a queue the verdict on the draft's own frame may be skipped, and the next stands in. */
static void
hear_verdict (PursuitModelTracker *self, const PursuitVerdict *verdict)
{
  Knowledge *draft = self->draft;

  if (!self->has_draft || verdict->state == PURSUIT_STATE_IDLE || verdict->frame < draft->frame)
    return;
  self->has_draft = FALSE;
  if (verdict->state != PURSUIT_STATE_TRACKING)
    return;

  self->draft = self->known;
  self->known = draft;
  if (verdict->frame == draft->frame) {
    const PursuitMat3 back = pursuit_mat3_transpose (&verdict->placement.pose.rotation);
    const PursuitMat3 slant = pursuit_mat3_multiply (&draft->placement.pose.rotation, &back);

    self->slant = pursuit_rotation_to_vector (&slant);
  }
}

static void
draft_lesson (PursuitModelTracker *self, const PursuitSituation *situation)
{
  const PursuitAlignment *best = self->best;
  const Knowledge *known = self->known;
  Knowledge *draft = self->draft;
  const gdouble rate = known->n_lessons < EAGER_LESSONS ? 1 : USUAL_RATE;

  pursuit_alignment_teach (best, situation,
      known->n_lessons < EAGER_LESSONS ? FIRST_PATCH_TRIES : PATCH_TRIES, &draft->appearance);
  draft->frame = situation->search->frame;
  draft->n_lessons = MIN (known->n_lessons + 1, EAGER_LESSONS);
  draft->placement = best->placement;
  draft->confidence = known->confidence + rate * (best->confidence - known->confidence);
  draft->edges = known->edges + rate * (best->edges - known->edges);
  draft->agreeing = known->agreeing + rate * (best->texture.agreeing - known->agreeing);
  draft->sharpest = MAX (SHARPEST_DECAY * known->sharpest, best->edges);
  self->has_draft = TRUE;
}

static gboolean
is_verified (const Knowledge *known, const PursuitAlignment *alignment)
{
  const PursuitTextureSupport texture = alignment->texture;

  if (alignment->confidence < MIN_CONFIDENCE)
    return FALSE;
  if (texture.agreeing >= TELLING_TEXTURE &&
      texture.agreeing >= VERIFYING_TEXTURE_SHARE * texture.sought)
    return TRUE;
  return known->agreeing < 2 * TELLING_TEXTURE &&
      alignment->edges >= MAX (VERIFYING_EDGE_SHARE * known->edges, MIN_VERIFYING_EDGES);
}

/* A half-hidden model is believed where it was expected. Anywhere else, clutter does as well. */
static gboolean
is_plausible (
    const Knowledge *known, const PursuitSearch *search, const PursuitAlignment *alignment)
{
  const gboolean is_in_place = search->previous.state != PURSUIT_STATE_COASTING &&
      pursuit_vec2_distance (alignment->placement.centre, search->expected.centre) <
          MAX_REACH_SHARE * size_of (search->expected.box, &search->camera);

  return alignment->confidence >=
      MAX ((is_in_place ? IN_PLACE_SHARE : ELSEWHERE_SHARE) * known->confidence, MIN_CONFIDENCE);
}

/* What alignments are ranked by. Unlike the confidence it counts only evidence in favour, so that a
 * pose gains nothing by turning its patches out of sight. */
static gdouble
merit_of (const Knowledge *known, const PursuitSearch *search, const PursuitAlignment *alignment)
{
  const PursuitSpread *spread = &search->spread;
  const PursuitPlacement *expected = &search->expected;

  if (alignment->confidence == 0)
    return -INFINITY;

  const gdouble moved = pursuit_vec2_distance (alignment->placement.centre, expected->centre);
  const gdouble turned = pursuit_pose_angle_between (&alignment->placement.pose, &expected->pose);
  const gdouble size = size_of (expected->box, &search->camera);
  const gdouble surprise = pursuit_square (moved) /
          (spread->centre.xx + spread->centre.yy + pursuit_square (MIN_SURPRISE_SHARE * size)) +
      pursuit_square (turned) /
          (spread->turning.x + spread->turning.y + spread->turning.z +
              pursuit_square (MIN_SURPRISE_SHARE));
  return alignment->edges +
      alignment->texture.agreeing / MAX (known->agreeing, 3 * TELLING_TEXTURE) -
      2 * PRIOR_COST * log1p (surprise);
}

static void
try_guess (PursuitModelTracker *self, const PursuitSituation *situation, const PursuitPose *guess,
    gdouble reach, gint softness)
{
  PursuitAlignment *trial = self->trial;

  pursuit_align (trial, situation, guess, reach, softness);
  if (merit_of (self->known, situation->search, trial) >
      merit_of (self->known, situation->search, self->best)) {
    self->trial = self->best;
    self->best = trial;
  }
}

/* Edges much fainter than at their best may be blurred. */
static void
try_softer (PursuitModelTracker *self, const PursuitSituation *situation)
{
  const gint finest = situation->pyramid->finest;

  for (gint softness = 1; softness <= MAX_SOFTNESS; softness++) {
    const PursuitAlignment *best = self->best;
    const PursuitPose pose = best->placement.pose;

    if (best->confidence == 0 || best->level != finest + softness - 1 ||
        best->edges >= SHARP_SHARE * self->known->sharpest)
      return;
    try_guess (self, situation, &pose, SOFT_REACH << (finest + softness), softness);
  }
}

static gboolean
is_easy (const PursuitModelTracker *self)
{
  return self->known->n_lessons > 0 &&
      self->best->confidence >= EASY_SHARE * self->known->confidence;
}

static PursuitPose
expected_pose (const PursuitModelTracker *self, const PursuitSearch *search)
{
  const PursuitVec3 centre = pursuit_model_centre (search->target.model);
  const PursuitPose *expected = &search->expected.pose;
  const PursuitMat3 slant = pursuit_rotation_from_vector (self->slant);
  PursuitPose pose = { .rotation = pursuit_mat3_multiply (&slant, &expected->rotation) };

  pose.translation = pursuit_vec3_sub (
      pursuit_pose_apply (expected, centre), pursuit_mat3_apply (&pose.rotation, centre));
  return pose;
}

/* The model as it was last seen, but where it is expected now. */
static PursuitPose
remembered_pose (const PursuitModelTracker *self, const PursuitSearch *search)
{
  const PursuitPose *last = &self->known->placement.pose;
  const PursuitVec3 centre = pursuit_pose_apply (last, pursuit_model_centre (search->target.model));

  return pursuit_pose_swing (last, &search->camera,
      pursuit_camera_project (&search->camera, centre), search->expected.centre);
}

static gdouble
largest_turn (const PursuitSpread *spread)
{
  return sqrt (MAX (MAX (spread->turning.x, spread->turning.y), spread->turning.z));
}

/* Each step costs more than the last, and is taken only if that one fell short. */
static void
search_near (PursuitModelTracker *self, const PursuitSituation *situation)
{
  const PursuitSearch *search = situation->search;
  const PursuitSpread *spread = &search->spread;
  const PursuitPose expected = expected_pose (self, search);
  const gdouble size = size_of (search->expected.box, &search->camera);
  const gdouble turn = largest_turn (spread);
  const gdouble reach = REACH_SIGMAS *
      sqrt (MAX (spread->centre.xx, spread->centre.yy) +
          pursuit_square (size / 4) * (spread->scale + pursuit_square (turn)));

  try_guess (self, situation, &expected, fmin (reach, MAX_REACH_SHARE * size), 0);
  try_softer (self, situation);
  if (is_easy (self))
    return;
  try_guess (self, situation, &expected,
      reach < RETRY_REACH_SHARE * size / 2 ? RETRY_REACH_SHARE * size : 0, 0);
  if (is_easy (self))
    return;

  const PursuitRange range = { reach + size / 2, fmin (0.1 + 2 * turn, 0.4), 0.08, 2 };
  const PursuitPose remembered = remembered_pose (self, search);
  const gdouble error = pursuit_scout_begin (self->scout, situation, size);
  guint n_guesses;
  pursuit_scout_explore (self->scout, situation, &expected, range);
  pursuit_scout_explore (self->scout, situation, &remembered, range);

  const PursuitGuess *guesses = pursuit_scout_finish (self->scout, situation, &n_guesses);
  for (guint i = 0; i < n_guesses && !is_easy (self); i++)
    try_guess (self, situation, &guesses[i].pose, error, 0);
  try_softer (self, situation);
}

/* A window that is subsampled for the sake of the search is too coarse to verify anything in. So
 * the part that holds the guess is read again, more finely. */
static void
look_closely (PursuitModelTracker *self, PursuitSituation *situation, const PursuitImage *image,
    const PursuitPose *pose)
{
  const PursuitSearch *search = situation->search;
  PursuitBox box;
  gint step = 1;

  situation->pyramid = &self->pyramid;
  if (!pursuit_model_project_bounds (search->target.model, &search->camera, pose, &box))
    return;

  const gdouble size = size_of (box, &search->camera), margins = size / 2;
  while (size > CLOSE_LOOK_SAMPLES * step)
    step *= 2;
  const PursuitRect part = pursuit_box_within (
      pursuit_box_around (pursuit_box_centre (box), box.width + margins, box.height + margins),
      search->window);
  if (step >= search->subsample || pursuit_rect_is_empty (part))
    return;

  pursuit_edges_detect (
      self->close_edges, image, part, step, PURSUIT_PLANE_GRADIENTS, &self->pyramid.base->settings);
  pursuit_edge_pyramid_reset (&self->close_pyramid, self->close_edges, step);
  situation->pyramid = &self->close_pyramid;
}

/* The longer the model has been away, the more it may have turned. The ranges take turns, so that
 * the likeliest keeps its share. */
static PursuitRange
lost_range (const Knowledge *known, const PursuitSearch *search)
{
  static const PursuitRange ranges[] = {
    { .turn = 0.45, .scale = 0.2, .n_views = 5 },
    { .turn = 0.7, .scale = 0.3, .n_views = 5 },
    { .turn = 0.25, .scale = 0.12, .n_views = 5 },
    { .turn = 1.5, .scale = 0.5, .n_views = 5 },
  };
  PursuitRange range = ranges[(search->frame - known->frame) % G_N_ELEMENTS (ranges)];

  range.reach = search->camera.width + search->camera.height;
  return range;
}

static void
search_lost (PursuitModelTracker *self, PursuitSituation *situation, const PursuitImage *image)
{
  const PursuitSearch *search = situation->search;
  const PursuitPose remembered = remembered_pose (self, search);
  const PursuitRange range = lost_range (self->known, search);
  const gdouble error =
      pursuit_scout_begin (self->scout, situation, size_of (search->expected.box, &search->camera));
  guint n_guesses;

  pursuit_scout_explore (self->scout, situation, &remembered, range);
  if (self->has_lead)
    pursuit_scout_explore (
        self->scout, situation, &self->lead, (PursuitRange){ 4 * error, 0.4, 0.15, 2 });

  const PursuitGuess *guesses = pursuit_scout_finish (self->scout, situation, &n_guesses);
  for (guint i = 0; i < n_guesses && !is_verified (self->known, self->best); i++) {
    look_closely (self, situation, image, &guesses[i].pose);
    try_guess (self, situation, &guesses[i].pose, error, 0);
  }
}

void
pursuit_model_tracker_measure (PursuitModelTracker *tracker, const PursuitSearch *search,
    const PursuitImage *image, const PursuitEdges *edges, PursuitFigure *figure)
{
  const gboolean is_lost = search->previous.state == PURSUIT_STATE_LOST;

  hear_verdict (tracker, &search->previous);
  pursuit_edge_pyramid_reset (&tracker->pyramid, edges, search->subsample);

  const Knowledge *known = tracker->known;
  PursuitSituation situation = { search, &known->appearance, &tracker->pyramid, tracker->outline };
  tracker->best->confidence = 0;
  if (is_lost)
    search_lost (tracker, &situation, image);
  else
    search_near (tracker, &situation);

  const PursuitAlignment *best = tracker->best;
  figure->confidence = best->confidence;
  figure->verified = is_verified (known, best);
  figure->found = figure->verified || (!is_lost && is_plausible (known, search, best));
  tracker->has_lead = !figure->found && best->confidence > 0;
  tracker->lead = best->placement.pose;
  if (!figure->found)
    return;

  pursuit_alignment_describe (best, &search->camera, figure);
  if (!tracker->has_draft)
    draft_lesson (tracker, &situation);
}
