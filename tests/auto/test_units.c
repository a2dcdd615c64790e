/* The answer does not depend on the units, and `solved` means the same in all of them. */
#include "tests/auto/harness.h"

#include <stdio.h>

enum { MOST_PARTS = 5, SEEDS = 12 };
#define NONE INFINITY

typedef struct {
    const char *name;
    double lower, start, upper, solution;
} Unknown;

typedef struct {
    double lower;
    const char *body;
    double upper;
} Limit;

typedef struct {
    const char *objective;
    Unknown unknowns[MOST_PARTS];
    Limit limits[MOST_PARTS];
} Known;

/* Each has one minimum near its start, worked out on paper. */
static const Known KNOWN[] = {
    {"100*(b - a^2)^2 + (1 - a)^2", {{"a", -NONE, -1.2, NONE, 1}, {"b", -NONE, 1, NONE, 1}}, {{0, NULL, 0}}},
    /* A zero start, a variable that ends at zero, and a constant that swamps the rest. */
    {"1e6 + (a - 2)^2 + (a + b - 2)^2 + 3*(c + 1)^2 + c*b",
     {{"a", -NONE, 0, NONE, 1.4}, {"b", -NONE, 0, NONE, 1.2}, {"c", -NONE, 0, NONE, -1.2}},
     {{0, NULL, 0}}},
    {"(a - 1)^2 + b^2 + (a*b)^2", {{"a", -NONE, 3, NONE, 1}, {"b", -NONE, 2, NONE, 0}}, {{0, NULL, 0}}},
    /* A Hessian that is singular at the minimum. */
    {"(a - 2)^4 + (a - 2*b)^2", {{"a", -NONE, 0, NONE, 2}, {"b", -NONE, 3, NONE, 1}}, {{0, NULL, 0}}},
    /* A fit with no residual, in a long valley. */
    {"sum{t in 1..12} (a*exp(-b*t/10) + c - 5*exp(-0.04*t) - 1)^2",
     {{"a", 0, 3, NONE, 5}, {"b", 0, 1, NONE, 0.4}, {"c", -NONE, 2, NONE, 1}},
     {{0, NULL, 0}}},
    {"a*(a + b)", {{"a", 0, 3, NONE, 1}, {"b", 0, 1, NONE, 2}}, {{2, "a^2*b", 2}}},
    {"-3*a - 4*b", {{"a", -NONE, 0, NONE, 1.2}, {"b", -NONE, 0, NONE, 1.6}}, {{-NONE, "a^2 + b^2", 4}}},
    {"-a - 2*b + c",
     {{"a", 0, 0, NONE, 3}, {"b", 0, 0, NONE, 1}, {"c", 0, 0, 9, 0}},
     {{-NONE, "a + b - c/4", 4}, {-NONE, "a + 3*b", 6}, {-NONE, "b - a", 0}}},
    {"a*log(a) + b*log(b) + c*log(c/2)",
     {{"a", 0, 1, NONE, 0.25}, {"b", 0, 1, NONE, 0.25}, {"c", 0, 1, NONE, 0.5}},
     {{1, "a + b + c", 1}}},
    /* Equations alone, one of them homogeneous. */
    {"0", {{"a", -NONE, 3, NONE, 2}, {"b", -NONE, 2, NONE, 1}}, {{5, "a^2 + b^2", 5}, {0, "a*b - 2*b^3", 0}}},
    /* Bounds that are written as constraints. */
    {"(a + 1)^2 + b - sqrt(b)",
     {{"a", -NONE, 4, NONE, 0.5}, {"b", -NONE, 4, NONE, 0.25}},
     {{1, "2*a", NONE}, {-NONE, "-b", -0.01}}},
};

static double draw_unit(uint64_t *seed)
{
    return pow(10, draw_below(seed, 25) - 12);
}

static void write_bounds(FILE *file, const char *before, double bound, const char *after)
{
    if (isfinite(bound))
        (void)fprintf(file, "%s%.17g%s", before, bound, after);
}

static void write_in_units(FILE *file, const Known *known, uint64_t *seed, double *units)
{
    for (int j = 0; known->unknowns[j].name; j++) {
        const Unknown *unknown = &known->unknowns[j];
        units[j] = draw_unit(seed);
        (void)fprintf(file, "var z%d := %.17g", j, unknown->start * units[j]);
        write_bounds(file, ", >= ", unknown->lower * units[j], "");
        write_bounds(file, ", <= ", unknown->upper * units[j], "");
        (void)fprintf(file, "; var %s = z%d / %g;\n", unknown->name, j, units[j]);
    }
    (void)fprintf(file, "minimize f: %g * (%s);\n", draw_unit(seed), known->objective);
    for (int i = 0; known->limits[i].body; i++) {
        const Limit *limit = &known->limits[i];
        double unit = draw_unit(seed);
        (void)fprintf(file, "s.t. c%d: ", i);
        write_bounds(file, "", limit->lower * unit, " <= ");
        (void)fprintf(file, "%g * (%s)", unit, limit->body);
        write_bounds(file, " <= ", limit->upper * unit, "");
        (void)fprintf(file, ";\n");
    }
}

static void check_in_random_units(Derivatives derivatives)
{
    uint64_t seed = 12;
    for (int round = 0; round < SEEDS; round++) {
        for (const Known *known = KNOWN; known < KNOWN + sizeof KNOWN / sizeof *KNOWN; known++) {
            char text[2048];
            double units[MOST_PARTS] = {0};
            FILE *file = fmemopen(text, sizeof text, "w");
            write_in_units(file, known, &seed, units);
            assert_int_equal(fclose(file), 0);
            const Answer *answer = solve_by((Way){.derivatives = derivatives}, text);
            if (answer->result.status != COGRAD_SOLVED)
                fail_msg("%s%s", text, answer->result.message);
            for (int j = 0; j < answer->n; j++)
                if (!(fabs(answer->x[j] / units[j] - known->unknowns[j].solution) <= 1e-4))
                    fail_msg("%s%s is %.9g", text, known->unknowns[j].name, answer->x[j] / units[j]);
            assert_true(answer->result.relative_optimality <= 1e-6 &&
                        answer->result.relative_violation <= 1e-6);
        }
    }
}

static void the_answer_is_the_same_in_any_units(void **state)
{
    (void)state;
    check_in_random_units(WITH_MATRIX);
}

static void so_it_is_for_callbacks_with_first_derivatives_alone(void **state)
{
    (void)state;
    check_in_random_units(WITH_GRADIENTS);
}

static void a_root_that_is_right_to_rounding_is_solved(void **state)
{
    (void)state;
    const Answer *answer = assert_ends(solve("var x := 1; s.t. steep: 1e15*(x^2 - 2) = 0.1;"), COGRAD_SOLVED);
    assert_contains(answer->result.message, "to within rounding");
    assert_true(answer->result.violation > 1e-6);
    assert_near(answer->x[0], sqrt(2), 1e-14);
}

/* u'' = 2 u^3 has the solution u = 1 / (1 + t). Whether or not the rows are multiplied by h^2, the first step
 * already meets them to a millionth of their terms. */
static void a_discretised_equation_takes_a_few_steps_at_any_scale(void **state)
{
    (void)state;
    const char *const factors[] = {"1e6", "1", "h^2"};
    for (int k = 0; k < 3; k++) {
        char text[300];
        (void)snprintf(text, sizeof text,
                       "param n := 4000; param h := 1/n; var u{0..n} := 1; fix u[0]; fix u[n] := 0.5;"
                       "s.t. c{i in 1..n-1}: %s * ((u[i-1] - 2*u[i] + u[i+1]) / h^2 - 2*u[i]^3) = 0;",
                       factors[k]);
        const Answer *answer = assert_ends(solve(text), COGRAD_SOLVED);
        assert_near(answer->x[2000], 2.0 / 3, 1e-6);
        assert_in_range(answer->result.iterations, 2, 6);
    }
}

static void a_start_far_above_the_answer_leaves_its_digits(void **state)
{
    (void)state;
    const Answer *answer =
        solve("var h >= 0 := 1; var oh >= 0 := 1; s.t. water: h*oh = 1e-14; s.t. charge: h = oh;");
    assert_near(1e7 * assert_ends(answer, COGRAD_SOLVED)->x[0], 1, 1e-5);
}

/* The barrier pushes the start over the ridge, towards a higher minimum. */
static void a_feasible_start_is_never_made_worse(void **state)
{
    (void)state;
    const char *text = "var x >= 0 := 0.001; var y >= 0 := 0.001;"
                       "minimize f: (x + y - 1)^2 - 3*exp(-(400*(x + y))^2); s.t. c: x - y^2 <= 5;";
    assert_true(assert_ends(solve(text), COGRAD_SOLVED)->result.objective < -1.99);
}

static void a_linear_constraint_on_one_variable_is_never_crossed(void **state)
{
    (void)state;
    const char *text =
        "var x := 5; var y := 5; minimize f: 3*x + x^1.5 + (y - 1)^2;"
        "s.t. sign: 2 - 4*x <= 2; s.t. loose: x >= -1; s.t. pin: 2*y = 6; s.t. bent: x^2 + y^2 <= 99;";
    EACH_WAY(way)
    {
        least_first = HUGE_VAL;
        const Answer *answer = assert_ends(solve_by(*way, text), COGRAD_SOLVED);
        assert_true(least_first >= 0 && answer->x[1] == 3);
        assert_near(answer->result.objective, 4, 1e-6);
        assert_near(answer->y[0], -0.75, 1e-3);
        assert_true(answer->y[1] == 0 && answer->z[0] == 0);
        assert_near(answer->y[2], 2, 1e-6);
    }
}

/* Its slope is the same wherever it is tried, but it is no bound. */
static void a_piecewise_constraint_on_one_variable_stays_a_constraint(void **state)
{
    (void)state;
    const Answer *answer = solve("var x := 5; minimize f: (x + 7)^2; s.t. c: max(x, 4) >= 3;");
    assert_near(assert_ends(answer, COGRAD_SOLVED)->x[0], -7, 1e-6);
}

static void one_path_is_followed(void **state)
{
    (void)state;
    const Answer *answer = solve("var x := 2; var y := 1; minimize f: x*y - x^2/9; s.t. c: x^2 + y^2 <= 9;");
    assert_in_range(assert_ends(answer, COGRAD_SOLVED)->result.iterations, 1, 25);
    assert_null(strstr(answer->phases, "lagrangian"));
}

static void the_slope_of_a_variable_held_still_sets_no_scale(void **state)
{
    (void)state;
    const char *const held[] = {"var a; var b; param at := 0;", "var a := 1; var b := 1; param at := 1;"};
    for (int k = 0; k < 2; k++) {
        char text[256];
        assert_true(snprintf(text, sizeof text,
                             "%s var h; s.t. c: 4*h = 4*at;"
                             "minimize f: 1e-12 * ((a - 2)^4 + (a - 2*b)^2) + 1e6 * (h - at) * (1 + a);",
                             held[k]) > 0);
        const Answer *answer = assert_ends(solve(text), COGRAD_SOLVED);
        assert_near(answer->x[0], 2, 1e-3);
        assert_near(fabs(answer->y[0]) / 750000, 1, 1e-3);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_answer_is_the_same_in_any_units),
        cmocka_unit_test(so_it_is_for_callbacks_with_first_derivatives_alone),
        cmocka_unit_test(a_root_that_is_right_to_rounding_is_solved),
        cmocka_unit_test(a_discretised_equation_takes_a_few_steps_at_any_scale),
        cmocka_unit_test(a_start_far_above_the_answer_leaves_its_digits),
        cmocka_unit_test(a_feasible_start_is_never_made_worse),
        cmocka_unit_test(a_linear_constraint_on_one_variable_is_never_crossed),
        cmocka_unit_test(a_piecewise_constraint_on_one_variable_stays_a_constraint),
        cmocka_unit_test(the_slope_of_a_variable_held_still_sets_no_scale),
        cmocka_unit_test(one_path_is_followed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
