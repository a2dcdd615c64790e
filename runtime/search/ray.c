#include "runtime/search/ray.h"

#include <string.h>

static int search_setting_applies(const CogradRun *run, const char *key)
{
    return cograd_setting_known(run, key) &&
           (cograd_setting_given(run, key) || !cograd_setting_changed(run, "linesearch"));
}

CogradSearch cograd_read_search(CogradRun *run)
{
    CogradSearchKind kind = (CogradSearchKind)cograd_setting_choice(run, "linesearch", COGRAD_SEARCH_NAMES);
    CogradSearch search = cograd_usual_search(kind);
    if (search_setting_applies(run, "c1"))
        search.decrease = cograd_setting_number(run, "c1", 0, 0.499);
    if (search_setting_applies(run, "c2"))
        search.curvature = cograd_setting_number(run, "c2", 1e-14, 0.999999);
    if (cograd_setting_known(run, "refine"))
        search.refine = cograd_setting_choice(run, "refine", "no|yes");
    int wolfe = kind == COGRAD_WOLFE || kind == COGRAD_STRONG_WOLFE || kind == COGRAD_APPROXIMATE_WOLFE;
    if (wolfe && search.decrease > search.curvature)
        cograd_end(run, COGRAD_INVALID,
                   "In a Wolfe search the option c1, here %g, may not exceed c2, here %g.", search.decrease,
                   search.curvature);
    return search;
}

double cograd_floor(double start_size)
{
    return -cograd_smaller(cograd_larger(1e20, 1e10 * fabs(start_size)), 1e305);
}

int cograd_diverges(double value, double start_value)
{
    return value < cograd_floor(start_value) && value < start_value;
}

int cograd_ray_start(CogradRay *ray, CogradRun *run)
{
    memset(ray, 0, sizeof *ray);
    ray->run = run;
    ray->x = run->x;
    /* The last two are seldom written, and until then they take no memory. */
    double **vectors[] = {&ray->g, &ray->d, &ray->trial_x, &ray->trial_g, &ray->product, &ray->best_x};
    for (int i = 0; i < COGRAD_COUNT(vectors); i++)
        *vectors[i] = cograd_doubles(run, (size_t)run->n);
    if (run->out_of_memory)
        return 0;
    ray->value = ray->start_value = cograd_objective(run, ray->x, ray->g);
    ray->optimality = cograd_largest(run->threads, run->n, ray->g);
    if (!cograd_finite(ray->value) || !cograd_finite(ray->optimality)) {
        cograd_end_undefined(run, ray->x);
        return 0;
    }
    ray->floor = cograd_floor(cograd_larger(fabs(ray->value), ray->optimality));
    if (ray->floor > ray->value)
        ray->floor = -DBL_MAX;
    return 1;
}

static void ray_place(CogradRay *ray, double step)
{
    CogradRun *run = ray->run;
    if (step != ray->placed) {
        cograd_add_scaled(run->threads, run->n, ray->x, step, ray->d, ray->trial_x);
        run->work += 2.0 * run->n;
    }
    ray->placed = step;
}

static double ray_value(void *context, double step)
{
    CogradRay *ray = (CogradRay *)context;
    ray_place(ray, step);
    return cograd_objective(ray->run, ray->trial_x, NULL);
}

/* Measures the rounding in f. Where the slope has hardly changed the trapezoid rule holds, so a value that
 * misses it by half the predicted fall is rounding, provided that the miss is tiny beside f. */
static void ray_note_disagreement(CogradRay *ray, CogradSample sample)
{
    double by_values = sample.value - ray->origin.value;
    double by_slopes = sample.step * (ray->origin.slope + sample.slope) / 2;
    double gap = fabs(by_values - by_slopes),
           most = 1e-9 * cograd_larger(fabs(ray->start_value), 10 * fabs(ray->value));
    if (fabs(sample.slope - ray->origin.slope) <= -ray->origin.slope && gap > -by_slopes / 2 && gap <= most) {
        ray->disagreement = cograd_larger(ray->disagreement, gap);
        ray->contradictions += gap > cograd_larger(COGRAD_VALUE_ROUNDING * fabs(ray->value), ray->noise);
    }
}

static CogradSample ray_sample(void *context, double step)
{
    CogradRay *ray = (CogradRay *)context;
    CogradRun *run = ray->run;
    ray_place(ray, step);
    CogradSample sample = {step, cograd_objective(run, ray->trial_x, ray->trial_g), NAN};
    if (cograd_finite(sample.value)) {
        ray->products = cograd_products(run->threads, run->n, ray->trial_g, ray->g, ray->d);
        run->work += 6.0 * run->n;
        sample.slope = ray->products.gd;
    }
    if (cograd_finite(sample.slope))
        ray_note_disagreement(ray, sample);
    else
        ray->undefined = 1;
    return sample;
}

static double ray_second(void *context, double step)
{
    CogradRay *ray = (CogradRay *)context;
    CogradRun *run = ray->run;
    if (step != 0)
        ray_place(ray, step);
    cograd_hessian_product(run, step != 0 ? ray->trial_x : ray->x, 1, run->y, ray->d, ray->product);
    return cograd_dot(run->threads, run->n, ray->d, ray->product);
}

static int ray_cancelled(void *context)
{
    const CogradRay *ray = (const CogradRay *)context;
    return cograd_should_stop(ray->run) || (ray->may_repeat && ray->contradictions >= 3);
}

CogradLine cograd_ray_line(CogradRay *ray, double slope)
{
    CogradSample origin = {0, ray->value, slope};
    CogradLine line = {ray, ray_sample, ray_value, ray_second, ray_cancelled, origin, ray->floor, ray->noise};
    ray->origin = origin;
    return line;
}

/* An objective whose terms cancel has more rounding than its size suggests. Allows for four times what the
 * search has seen, and returns whether that is over twice the old allowance. */
static int ray_learn_noise(CogradRay *ray, const CogradLine *line)
{
    double noise = 4 * ray->disagreement;
    if (!(noise > 2 * cograd_line_noise(line)) || ray->run->ended)
        return 0;
    ray->noise = noise;
    return 1;
}

static void ray_move(CogradRay *ray, const CogradLine *line, CogradSample step)
{
    if (!ray->risen && step.value > ray->value + 1e-13 * fabs(ray->value)) {
        cograd_copy(ray->run->n, ray->x, ray->best_x);
        ray->best_value = ray->value;
        ray->risen = 1;
    } else if (ray->risen && step.value <= ray->best_value) {
        ray->risen = 0;
    }
    cograd_swap_vectors(&ray->x, &ray->trial_x);
    cograd_swap_vectors(&ray->g, &ray->trial_g);
    ray->step = step;
    ray->fall = -cograd_line_rise(line, line->origin, step);
    if (ray->fall > 100 * ray->noise) /* what was measured at another size of f may no longer hold */
        ray->noise = 0;
    ray->value = step.value;
    ray->optimality = ray->products.largest;
}

CogradStepOutcome cograd_ray_search(CogradRay *ray, const CogradSearch *search, double slope, double step)
{
    CogradLine line = cograd_ray_line(ray, slope);
    CogradSample found;
    ray->undefined = 0;
    ray->disagreement = 0;
    ray->contradictions = 0;
    ray->may_repeat = 1;
    CogradStepOutcome outcome = cograd_search(search, &line, step, &found);
    ray->may_repeat = 0;
    int hindered = outcome != COGRAD_STEP_FOUND || line.origin.value - found.value < ray->disagreement / 10;
    if (hindered && ray_learn_noise(ray, &line)) {
        line.noise = ray->noise;
        outcome = cograd_search(search, &line, step, &found);
    }
    if (outcome != COGRAD_STEP_NONE)
        ray_move(ray, &line, found);
    ray->placed = 0;
    return outcome;
}

void cograd_ray_finish(CogradRay *ray)
{
    CogradRun *run = ray->run;
    double noise = COGRAD_VALUE_ROUNDING * fabs(ray->value);
    int return_to_best =
        ray->risen && ray->optimality > run->tolerance && ray->best_value < ray->value - noise;
    cograd_copy(run->n, return_to_best ? ray->best_x : ray->x, run->x);
}
