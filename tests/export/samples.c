#include "tests/export/samples.h"

#include <glob.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_VECTORS = 128 };

static double *vectors[MOST_VECTORS];
static int vector_count;
static const char *current_path = "";

void for_each_sample(void (*check)(const char *path))
{
    const char *pattern = getenv("SAMPLES");
    glob_t found;
    assert_int_equal(glob(pattern ? pattern
                                  : SOURCE_FOLDER
                              "/{tests/export/models/*,models/{control,lennard_jones,obstacle}}.mod",
                          GLOB_BRACE, NULL, &found),
                     0);
    for (size_t k = 0; k < found.gl_pathc; k++) {
        check(current_path = found.gl_pathv[k]);
        free_vectors();
    }
    current_path = "";
    globfree(&found);
}

CogradModel *load_sample(const char *path, const char *tunable)
{
    CogradModel *model = cograd_create();
    cograd_add_file(model, path);
    if (tunable)
        cograd_keep_tunable(model, tunable);
    CogradLoadOptions options = {.size = sizeof options, .backend = COGRAD_BACKEND_TCC, .relax = 1};
    if (cograd_load(model, &options))
        fail_msg("%s", cograd_message(model));
    return model;
}

void emit_sample(CogradModel *model, CogradFormat format)
{
    if (cograd_emit(model, &(CogradEmitOptions){
                               .size = sizeof(CogradEmitOptions), .format = format, .name = "problem"}))
        fail_msg("%s", cograd_message(model));
    const CogradFile *file;
    for (int k = 0; (file = cograd_emitted_file(model, k)); k++) {
        char path[32];
        snprintf(path, sizeof path, "problem%s", file->extension);
        put_file(path, file->text);
    }
}

double *zero_vector(int count)
{
    assert_true(vector_count < MOST_VECTORS);
    return vectors[vector_count++] = calloc((size_t)count + 1, sizeof(double));
}

void free_vectors(void)
{
    while (vector_count)
        free(vectors[--vector_count]);
}

double *random_vector(int count, uint64_t seed)
{
    double *vector = zero_vector(count);
    for (int k = 0; k < count; k++)
        vector[k] = draw_real(&seed, -1, 1);
    return vector;
}

double *nearby_point(CogradModel *model)
{
    double *x = random_vector(cograd_variable_count(model), 1);
    for (int j = 0; j < cograd_variable_count(model); j++)
        x[j] = cograd_point(model)[j] + (cograd_is_fixed(model, j) ? 0 : 0.01 * fabs(x[j]));
    return x;
}

double *constraint_slopes(const CogradProblem *problem, const double *x, const double *direction)
{
    CogradPattern pattern;
    assert_true(problem->jacobian_pattern(problem->context, &pattern));
    double *entries = zero_vector(pattern.count), *product = zero_vector(problem->constraints);
    problem->jacobian(problem->context, x, entries);
    for (int k = 0; k < pattern.count; k++)
        product[pattern.rows[k]] += entries[k] * direction[pattern.columns[k]];
    return product;
}

void check_vectors(const double *actual, const double *expected, int count, double tolerance,
                   const char *file, int line)
{
    double scale = 1;
    for (int k = 0; k < count; k++)
        scale = isfinite(expected[k]) ? fmax(scale, fabs(expected[k])) : scale;
    for (int k = 0; k < count; k++) {
        if (actual[k] == expected[k] || (isnan(actual[k]) && isnan(expected[k])) ||
            fabs(actual[k] - expected[k]) <= tolerance * scale)
            continue;
        print_error("%s: entry %d is %.17g, not %.17g\n", current_path, k, actual[k], expected[k]);
        _fail(file, line);
    }
}
