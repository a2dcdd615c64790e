/* The five examples of Cragg (1971), against the counts in its tables and the exact solutions. */
#include "tests/support/command.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { EXAMPLES = 5 };

typedef struct {
    int n, q;
    double x_tolerance, f, x[5], lambda[3];
} Example;

static const Example SOLUTIONS[EXAMPLES] = {
    {5,
     3,
     1e-5,
     176.0 / 43,
     {-33.0 / 43, 11.0 / 43, 27.0 / 43, -5.0 / 43, 11.0 / 43},
     {88.0 / 43, 96.0 / 43, -256.0 / 43}},
    {3, 1, 5e-3, 0, {1, 1, 1}, {0}},
    {3, 1, 1e-5, 0.032568200255, {1.1048590197, 1.1966741823, 1.5352622603}, {-0.0107267279}},
    {5,
     2,
     1e-5,
     0.241505128790,
     {1.1661721897, 1.1821113888, 1.3802570431, 1.5060362736, 0.6109201960},
     {-0.0855395970, -0.0318783982}},
    {5,
     3,
     1e-5,
     0.078776820871,
     {1.1911274563, 1.3626031650, 1.4728179315, 1.6350166192, 1.6790814362},
     {-0.0388210485, -0.0167265170, -0.0002873278}},
};

/* Solves an example, checks the answer, and returns the number of steps. */
static double steps_to_solve(int index, const char *flags)
{
    char path[32];
    const Example *example = &SOLUTIONS[index];
    Ran ran = shell("cograd solve \"$SOURCE\"/models/cragg/6_%d.mod --json %s", index + 1, flags);
    assert_exit(ran, 0);
    assert_near(number_at(ran.out, "objective") - example->f, 0, 1e-6);
    for (int j = 0; j < example->n; j++) {
        snprintf(path, sizeof path, "variables/%.1s", &"xyzuw"[j]);
        assert_near(number_at(ran.out, path) - example->x[j], 0, example->x_tolerance);
    }
    for (int i = 0; i < example->q; i++) {
        snprintf(path, sizeof path, "multipliers/c%d", i + 1);
        assert_near(number_at(ran.out, path) + example->lambda[i], 0, 1e-5);
    }
    return number_at(ran.out, "iterations");
}

/* Counts with k >= 10 depend on rounding, so they are only reported, by tests/bench/cragg_table.py. */
static void counts_are_within_one_of_the_tables(void **state)
{
    (void)state;
    char *table = strdup(file_text(SOURCE_FOLDER "/tests/cragg/published_counts.csv"));
    char *rows, *cells, flags[80];
    int checked = 0, exact = 0;
    strtok_r(table, "\n", &rows);
    for (char *row; (row = strtok_r(NULL, "\n", &rows));) {
        const char *method = strtok_r(row, ",", &cells), *k = strtok_r(NULL, ",", &cells);
        if (strtod(k, NULL) > 1)
            continue;
        snprintf(flags, sizeof flags,
                 strcmp(k, "variable") != 0 ? "--method %s --option k=%s" : "--method %s", method, k);
        for (int i = 0; i < EXAMPLES; i++, checked++) {
            double published = strtod(strtok_r(NULL, ",", &cells), NULL), steps = steps_to_solve(i, flags);
            if (steps < published - 1 || steps > published + 1)
                fail_msg("6.%d with %s takes %g steps, and %g in the thesis", i + 1, flags, steps, published);
            exact += steps == published;
        }
    }
    free(table);
    assert_int_equal(checked, 60);
    assert_in_range(exact, 59, 60);
}

static void the_ordinary_gradient_method_is_slower(void **state)
{
    (void)state;
    const int examples[] = {0, 2, 3, 4}; /* it crawls along the quartic valley of 6.2 */
    for (int i = 0; i < 4; i++) {
        int e = examples[i];
        assert_true(steps_to_solve(e, "--method ogr --option class=1") >
                    steps_to_solve(e, "--method cgr-1b"));
        assert_true(steps_to_solve(e, "--method ogr --option class=2") >
                    steps_to_solve(e, "--method cgr-2b"));
    }
}

/* The thesis has 14. */
static void class_two_can_stop_on_its_own_multiplier(void **state)
{
    (void)state;
    assert_near(steps_to_solve(4, "--method cgr-2a --option k=10 --option stop=own"), 14, 0);
    assert_near(steps_to_solve(4, "--method cgr-2a --option k=10"), 13, 0);
}

static void every_line_search_reaches_the_solution(void **state)
{
    (void)state;
    const char *searches[] = {"wolfe", "strong-wolfe", "approximate-wolfe", "armijo", "consistent"};
    for (int i = 0; i < 5; i++) {
        char flags[80];
        snprintf(flags, sizeof flags, "--method cgr-2b --option linesearch=%s", searches[i]);
        assert_true(steps_to_solve(4, flags) > 0);
    }
}

/* 6.3 has n - q = 2, so a cycle is one restoration and two conjugate steps, with one k. */
static void the_trace_shows_each_phase(void **state)
{
    (void)state;
    steps_to_solve(2, "--method cgr-2b --trace t.csv");
    const char *column = "awk -F, 'NR == 1 {for (i = 1; i <= NF; i++) at[$i] = i} NR > 1 && NR < 7 {printf "
                         "\"%%s \", $at[\"%s\"]}' t.csv";
    assert_string_equal(shell(column, "phase").out, "start restoration conjugate conjugate restoration ");

    /* At the start c = 22 - 3 sqrt(2), g = (2, 0, 0) and the constraint's gradient is (5, 8, 32). */
    assert_near(strtod(shell(column, "P").out, NULL), 315.3238097667, 1e-6);
    assert_near(strtod(shell(column, "Q").out, NULL), 4 - 100.0 / 1113, 1e-6);
    char *next = (char *)shell(column, "k").out;
    double k[4];
    for (int i = 0; i < 4; i++)
        k[i] = strtod(next, &next);
    assert_true(k[2] > 0 && k[2] == k[3]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FOLDER_TEST(counts_are_within_one_of_the_tables),
        FOLDER_TEST(the_ordinary_gradient_method_is_slower),
        FOLDER_TEST(class_two_can_stop_on_its_own_multiplier),
        FOLDER_TEST(every_line_search_reaches_the_solution),
        FOLDER_TEST(the_trace_shows_each_phase),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
