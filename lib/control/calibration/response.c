/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Speeds are compared rather than positions, and by medians and absolute errors, so that a head
 * that meets a stop, or a track that breaks, spoils only the pictures in which it does. */
#include "control/calibration/response.h"

#include "control/headmodel.h"

#include <math.h>

#define SPAN 0.09             /* seconds, at least, over which a speed is taken */
#define CORRELATION_STEP 0.02 /* seconds */
#define N_ROUNDS 12           /* of fitting the speeds and the timing in turn */
#define FIRST_STRIDE 0.04     /* seconds, of the search for the timing */
#define N_HALVINGS 6          /* of that stride */
#define MAX_LAG 1.0           /* seconds */
#define MAX_RAMP 5.0          /* seconds */
#define MIN_SPEED 1e-3        /* pixels a second, for a step that does not move */
#define MIN_RATIOS 3          /* to measure a step by */
#define CRUISING 0.6          /* of a step's speed; slower pictures say more of the timing */
#define REACHED 0.75          /* of a step's speed; if the head never gets there, it is unknown */
#define TRIM 0.25             /* ratios further than this share from their median are left out */
#define SLOW_PICTURES 0.05 /* widths a second; errors count relative to the speed, down to this */
#define MIN_RISE 1.001     /* from one step's speed to the next */

/* A picture, with the earlier one that its speed is taken from. */
typedef struct {
  guint from;
  gboolean usable;
  gdouble modelled[PURSUIT_N_TURNING_AXES]; /* the model's position */
  gint steps[PURSUIT_N_TURNING_AXES];       /* acting on the model, unsigned */
} Sample;

typedef struct {
  const PursuitRecord *record;
  Sample *samples;
  guint n_samples;
} Fit;

static Sample
make_sample (const PursuitRecord *record, guint index)
{
  const PursuitRecordedPicture *picture = pursuit_record_picture (record, index);
  const guint next = pursuit_record_find_picture (record, picture->time - SPAN);

  if (next == 0)
    return (Sample){ 0 };
  return (Sample){ .from = next - 1,
    .usable = pursuit_record_picture (record, next - 1)->n_breaks == picture->n_breaks };
}

static gdouble
seen_speed (const PursuitRecord *record, PursuitAxis axis, guint from, guint to)
{
  const PursuitRecordedPicture *before = pursuit_record_picture (record, from);
  const PursuitRecordedPicture *after = pursuit_record_picture (record, to);

  return (after->turned[axis] - before->turned[axis]) / (after->time - before->time);
}

gdouble
pursuit_response_peak_speed (
    const PursuitRecord *record, PursuitAxis axis, gdouble from, gdouble to)
{
  const guint end = pursuit_record_find_picture (record, to);
  gdouble peak = 0;

  for (guint i = pursuit_record_find_picture (record, from); i < end; i++) {
    const Sample sample = make_sample (record, i);

    if (sample.usable)
      peak = fmax (peak, fabs (seen_speed (record, axis, sample.from, i)));
  }
  return peak;
}

void
pursuit_response_correlate (
    PursuitResponse *response, const PursuitRecord *record, PursuitAxis axis, gdouble from)
{
  const guint first = MAX (pursuit_record_find_picture (record, from), 1);
  gdouble strongest = 0;

  for (gint shift = 0; shift * CORRELATION_STEP < PURSUIT_RESPONSE_MAX_DELAY; shift++) {
    const gdouble delay = shift * CORRELATION_STEP;
    gdouble agreement = 0;

    for (guint i = first; i < record->pictures->len; i++) {
      const PursuitRecordedPicture *after = pursuit_record_picture (record, i), *before = after - 1;
      const gdouble given = (before->time + after->time) / 2 - delay;

      if (given >= from)
        agreement += pursuit_record_command_at (record, given).steps[axis] *
            (after->turned[axis] - before->turned[axis]);
    }
    if (fabs (agreement) > strongest) {
      strongest = fabs (agreement);
      response->axes[axis].sign = copysign (1, agreement);
      response->delay = delay;
    }
  }
}

static void
give_command (
    PursuitHeadModel *model, const PursuitResponse *response, const PursuitRecordedCommand *command)
{
  gdouble speed[PURSUIT_N_AXES] = { 0 };

  for (gint axis = 0; axis < PURSUIT_N_TURNING_AXES; axis++) {
    const PursuitAxisResponse *own = &response->axes[axis];
    const gint step = command->steps[axis];

    if (step != 0)
      speed[axis] = own->sign * copysign (own->speeds[ABS (step) - 1], step);
  }
  pursuit_head_model_command (model, command->time, speed);
}

static void
simulate (Fit *fit, const PursuitResponse *response)
{
  const PursuitRecord *record = fit->record;
  const PursuitRecordedCommand *commands = (PursuitRecordedCommand *) record->commands->data;
  const PursuitAxisProfile unbounded = { .max_speed = G_MAXDOUBLE,
    .max_acceleration = response->ramp > 0 ? record->sides[PURSUIT_AXIS_PAN] / response->ramp : 0,
    .min = -G_MAXDOUBLE,
    .max = G_MAXDOUBLE };
  const PursuitProfile profile = { .axes = { unbounded, unbounded }, .lag = response->lag };
  PursuitHeadModel model;
  guint n_given = 0;

  pursuit_head_model_init (
      &model, &profile, pursuit_record_picture (record, 0)->time - response->delay);
  for (guint i = 0; i < fit->n_samples; i++) {
    const gdouble time = pursuit_record_picture (record, i)->time - response->delay;

    for (; n_given < record->commands->len && commands[n_given].time <= time; n_given++)
      give_command (&model, response, &commands[n_given]);
    pursuit_head_model_advance (&model, time);
    for (gint axis = 0; axis < PURSUIT_N_TURNING_AXES; axis++) {
      fit->samples[i].modelled[axis] = model.position[axis];
      fit->samples[i].steps[axis] = n_given > 0 ? ABS (commands[n_given - 1].steps[axis]) : 0;
    }
  }
}

static gdouble
modelled_speed (const Fit *fit, PursuitAxis axis, guint index)
{
  const Sample *sample = &fit->samples[index];

  return (sample->modelled[axis] - fit->samples[sample->from].modelled[axis]) /
      (pursuit_record_picture (fit->record, index)->time -
          pursuit_record_picture (fit->record, sample->from)->time);
}

static gdouble
measure_misfit (Fit *fit, const PursuitResponse *response)
{
  const PursuitRecord *record = fit->record;
  gdouble misfit = 0;

  simulate (fit, response);
  for (guint i = 0; i < fit->n_samples; i++) {
    const Sample *sample = &fit->samples[i];

    for (gint axis = 0; sample->usable && axis < PURSUIT_N_TURNING_AXES; axis++) {
      const gdouble seen = seen_speed (record, axis, sample->from, i);
      const gdouble modelled = modelled_speed (fit, axis, i);

      misfit += fabs (seen - modelled) /
          (fabs (seen) + fabs (modelled) + SLOW_PICTURES * record->sides[PURSUIT_AXIS_PAN]);
    }
  }
  return misfit;
}

/* A pattern search. Delay and lag stand in for each other, so one of its moves trades them. */
static void
fit_timing (Fit *fit, PursuitResponse *response)
{
  static const gdouble moves[][3] = { { 1, 0, 0 }, { -1, 0, 0 }, { -1, 1, 0 }, { 1, -1, 0 },
    { 0, 0, 1 }, { 0, 0, -1 } };
  gdouble least = measure_misfit (fit, response);

  for (gint halvings = 0; halvings < N_HALVINGS;) {
    const gdouble stride = ldexp (FIRST_STRIDE, -halvings), before = least;

    for (gsize i = 0; i < G_N_ELEMENTS (moves); i++) {
      PursuitResponse trial = *response;

      trial.delay = CLAMP (trial.delay + stride * moves[i][0], 0, PURSUIT_RESPONSE_MAX_DELAY);
      trial.lag = CLAMP (trial.lag + stride * moves[i][1], 0, MAX_LAG);
      trial.ramp = CLAMP (trial.ramp + stride * moves[i][2], 0, MAX_RAMP);

      const gdouble misfit = measure_misfit (fit, &trial);
      if (misfit < least) {
        least = misfit;
        *response = trial;
      }
    }
    halvings += least == before;
  }
}

static gint
compare_numbers (gconstpointer a, gconstpointer b)
{
  return (*(const gdouble *) a > *(const gdouble *) b) -
      (*(const gdouble *) a < *(const gdouble *) b);
}

static gdouble
trimmed_mean (GArray *numbers)
{
  gdouble sum = 0, count = 0;

  g_array_sort (numbers, compare_numbers);

  const gdouble median = g_array_index (numbers, gdouble, numbers->len / 2);
  for (guint i = 0; i < numbers->len; i++) {
    const gdouble number = g_array_index (numbers, gdouble, i);

    if (fabs (number - median) <= TRIM * fabs (median)) {
      sum += number;
      count++;
    }
  }
  return sum / count;
}

/* What the step's speed must be for the model to cruise as the pictures do; 0 if they do not say.
 */
static gdouble
measure_step (const Fit *fit, PursuitAxis axis, gint step, gdouble speed)
{
  g_autoptr (GArray) ratios = g_array_new (FALSE, FALSE, sizeof (gdouble));
  gdouble peak = 0;

  for (guint i = 0; i < fit->n_samples; i++) {
    const Sample *sample = &fit->samples[i];

    if (!sample->usable || sample->steps[axis] != step ||
        fit->samples[sample->from].steps[axis] != step)
      continue;

    const gdouble modelled = modelled_speed (fit, axis, i);
    if (fabs (modelled) > CRUISING * speed) {
      const gdouble ratio = seen_speed (fit->record, axis, sample->from, i) / modelled;

      g_array_append_val (ratios, ratio);
      peak = fmax (peak, fabs (modelled));
    }
  }
  if (ratios->len < MIN_RATIOS || peak < REACHED * speed)
    return 0;
  return fmax (speed * trimmed_mean (ratios), MIN_SPEED);
}

/* Steps between measured ones, and beyond them, keep the shape of the nominal ladder. */
static void
fit_speeds (const Fit *fit, PursuitAxis axis, PursuitAxisResponse *response)
{
  const PursuitAxisProfile *ladder = &fit->record->ladders[axis];
  gdouble *speeds = response->speeds;
  guint n_known = 0;

  for (guint i = 0; i < ladder->n_steps; i++) {
    const gdouble speed = measure_step (fit, axis, i + 1, speeds[i]);

    if (speed == 0)
      continue;

    const gdouble gain = speed / ladder->steps[i];
    const gdouble gain_below =
        n_known > 0 ? speeds[n_known - 1] / ladder->steps[n_known - 1] : gain;
    for (guint j = n_known; j <= i; j++)
      speeds[j] = ladder->steps[j] * (gain + (gain_below - gain) * (i - j) / (i + 1 - n_known));
    n_known = i + 1;
  }
  for (guint i = n_known; i > 0 && i < ladder->n_steps; i++)
    speeds[i] = speeds[i - 1] * ladder->steps[i] / ladder->steps[i - 1];
  response->n_measured = n_known;
}

void
pursuit_response_fit (PursuitResponse *response, const PursuitRecord *record)
{
  g_autofree Sample *samples = g_new (Sample, record->pictures->len);
  Fit fit = { record, samples, record->pictures->len };

  for (guint i = 0; i < fit.n_samples; i++)
    samples[i] = make_sample (record, i);
  for (gint round = 0; round <= N_ROUNDS; round++) {
    if (round > 0)
      fit_timing (&fit, response);
    simulate (&fit, response);
    for (gint axis = 0; axis < PURSUIT_N_TURNING_AXES; axis++)
      if (response->axes[axis].sign != 0)
        fit_speeds (&fit, axis, &response->axes[axis]);
  }
  for (gint axis = 0; axis < PURSUIT_N_TURNING_AXES; axis++) {
    gdouble *speeds = response->axes[axis].speeds;

    for (guint i = 1; i < record->ladders[axis].n_steps; i++)
      speeds[i] = fmax (speeds[i], speeds[i - 1] * MIN_RISE);
  }
}
