/* Lists of numbers as loops: the C that is written gives back every number exactly, and is short. */
#include "compiler/export/c/series.h"
#include "tests/support/command.h"

#include <math.h>

enum { LENGTH = 900, SIDE = 30, MIXTURES = 60 };

typedef struct {
    Trap trap;
    Pool *pool;
    Text program;
    int count;
} Trial;

/* Adds a check to the program, and returns the number of runs. */
static int add_check(Trial *trial, Series series)
{
    Text *text = &trial->program;
    cograd_find_runs(trial->pool, &series);
    cograd_appendf(text, "static void check%d(void)\n{\n%s made[%ld];\n", trial->count++,
                   series.values ? "double" : "int", series.count + 2);
    cograd_write_table(text, &series, "wanted");
    cograd_appendf(text, "for (int k = 0; k < %ld; k++) made[k] = 77;\n", series.count + 2);
    cograd_write_fill(text, &series, "made", 1);
    cograd_appendf(text,
                   "for (int k = 0; k < %ld; k++) if (made[k + 1] != wanted[k]) puts(__func__);\n"
                   "if (made[0] != 77 || made[%ld] != 77) puts(__func__);\n}\n",
                   series.count, series.count + 1);
    return cograd_is_regular(&series) ? series.runs.count : -1;
}

static void start(Trial *trial)
{
    trial->pool = cograd_pool_create(&trial->trap);
    trial->program = (Text){.pool = trial->pool};
    cograd_append(&trial->program, "#include <math.h>\n#include <stdio.h>\n");
}

static void finish(Trial *trial)
{
    cograd_append(&trial->program, "int main(void)\n{\n");
    for (int k = 0; k < trial->count; k++)
        cograd_appendf(&trial->program, "check%d();\n", k);
    cograd_append(&trial->program, "puts(\"done\");\n}\n");
    put_file("series.c", trial->program.at);
    cograd_pool_destroy(trial->pool);
    Ran ran = shell("gcc -std=c99 series.c && ./a.out");
    assert_exit(ran, 0);
    assert_string_equal(ran.out, "done\n");
}

#define ASSERT_RUNS(trial, most, formula)                                                                    \
    do {                                                                                                     \
        double values[LENGTH];                                                                               \
        for (int k = 0; k < LENGTH; k++)                                                                     \
            values[k] = (formula);                                                                           \
        assert_in_range(add_check(trial, (Series){.values = values, .count = LENGTH}), 1, most);             \
    } while (0)

static void rules_are_found(void **state)
{
    (void)state;
    Trial trial = {.count = 0};
    start(&trial);
    ASSERT_RUNS(&trial, 1, -INFINITY);
    ASSERT_RUNS(&trial, 1, 7 - 3 * k);
    ASSERT_RUNS(&trial, 1, k / 899.0);
    ASSERT_RUNS(&trial, 1, 1500.0 * k / 7);
    ASSERT_RUNS(&trial, 1, 1 - (k + 1.0) / LENGTH);
    ASSERT_RUNS(&trial, 1, (k + 1) * (1.0 / 901));
    ASSERT_RUNS(&trial, 1, 1.0 / (k + 1));
    ASSERT_RUNS(&trial, 2, k % 2 ? 1 : -1.2);
    ASSERT_RUNS(&trial, 7, k % 7 * 0.3);
    ASSERT_RUNS(&trial, 3, k == 0 || k == LENGTH - 1 ? 0.5 : 1);
    ASSERT_RUNS(&trial, 4, k % SIDE == 0 || k % SIDE == SIDE - 1 ? 0 : INFINITY);
    ASSERT_RUNS(&trial, 2, floor(k / (double)SIDE) * 100 + k % SIDE);
    finish(&trial);
}

static void triangles_are_two_loops(void **state)
{
    (void)state;
    Trial trial = {.count = 0};
    start(&trial);
    int rows[LENGTH], columns[LENGTH], lower[LENGTH], count = 0, lower_count = 0;
    for (int i = 0; i < SIDE; i++) {
        for (int j = i + 1; j < SIDE; j++, count++) {
            rows[count] = i;
            columns[count] = j;
        }
        for (int j = 0; j <= i; j++)
            lower[lower_count++] = j;
    }
    assert_int_equal(add_check(&trial, (Series){.whole_values = rows, .count = count}), 1);
    assert_int_equal(add_check(&trial, (Series){.whole_values = columns, .count = count}), 1);
    assert_in_range(add_check(&trial, (Series){.whole_values = lower, .count = lower_count}), 1, 2);
    finish(&trial);
}

static int runs_of_stages(Trial *trial, int stages)
{
    enum { PERIOD = 57 };
    int *values = TAKE(trial->pool, int, 5 + stages * PERIOD), count = 0;
    for (; count < 5; count++)
        values[count] = count * count % 7;
    for (int stage = 0; stage < stages; stage++) {
        uint64_t seed = 5;
        for (int k = 0; k < PERIOD; k++) {
            int start = draw_below(&seed, 1000);
            values[count++] = start + stage * draw_below(&seed, 40);
        }
    }
    return add_check(trial, (Series){.whole_values = values, .count = count});
}

static void long_periods_and_parabolas_are_continued(void **state)
{
    (void)state;
    Trial trial = {.count = 0};
    start(&trial);
    assert_in_range(runs_of_stages(&trial, 20), 1, 4);
    assert_in_range(runs_of_stages(&trial, 200), 1, 4);
    int starts[LENGTH];
    for (int k = 0; k < LENGTH; k++)
        starts[k] = k * (k + 1) / 2;
    assert_in_range(add_check(&trial, (Series){.whole_values = starts, .count = LENGTH}), 1, 2);
    finish(&trial);
}

static void random_mixtures_come_back_exactly(void **state)
{
    (void)state;
    Trial trial = {.count = 0};
    uint64_t seed = 1;
    start(&trial);
    for (int mixture = 0; mixture < MIXTURES; mixture++) {
        double values[LENGTH];
        int count = 1 + draw_below(&seed, LENGTH);
        for (int k = 0; k < count;) {
            int kind = draw_below(&seed, 6), period = 1 + draw_below(&seed, 20),
                step = draw_below(&seed, 5) - 2;
            for (int j = 0, length = 1 + draw_below(&seed, kind ? 400 : 9); j < length && k < count; j++) {
                const double choices[] = {draw_below(&seed, 3),
                                          j % period * step,
                                          j * step / (double)period,
                                          0.1 * j,
                                          floor(j / (double)period) * step + j % period,
                                          9.99e8 + 5e3 * j};
                values[k++] = choices[kind];
            }
        }
        add_check(&trial, (Series){.values = values, .count = count});
        int whole_values[LENGTH];
        for (int k = 0; k < count; k++)
            whole_values[k] = (int)values[k];
        add_check(&trial, (Series){.whole_values = whole_values, .count = count});
    }
    double noise[LENGTH];
    for (int k = 0; k < LENGTH; k++)
        noise[k] = draw_real(&seed, -1, 1);
    assert_int_equal(add_check(&trial, (Series){.values = noise, .count = LENGTH}), -1);
    finish(&trial);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FOLDER_TEST(rules_are_found),
        FOLDER_TEST(triangles_are_two_loops),
        FOLDER_TEST(long_periods_and_parabolas_are_continued),
        FOLDER_TEST(random_mixtures_come_back_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
