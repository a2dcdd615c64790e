/* Models with stages: their exports are right, and as long at any horizon. */
#include "tests/export/loaded.h"

#include <string.h>

#define STAGES SOURCE_FOLDER "/tests/export/stages/"

static void stages_become_one_loop_without_the_chain_rule(void **state)
{
    (void)state;
    static const char *const PATHS[] = {STAGES "masses.mod", STAGES "substeps.mod", STAGES "collocation.mod",
                                        STAGES "grid.mod"};
    for (size_t k = 0; k < sizeof PATHS / sizeof *PATHS; k++) {
        check_export(PATHS[k]);
        free_vectors();
        assert_null(strstr(file_text("problem.c"), "chain_combine"));
        assert_null(strstr(file_text("problem.h"), "inner"));
        assert_int_equal(exported_lines(PATHS[k], "N=30"), exported_lines(PATHS[k], "N=301"));
    }
}

static void a_stage_keeps_its_names_and_computes_each_sine_once(void **state)
{
    (void)state;
    assert_exit(
        shell("cograd emit " STAGES "masses.mod -o p.c && sed -n '/^void p_constraints/,/^}/p' p.c > f.c"),
        0);
    assert_contains(file_text("f.c"), "for (long k = 0; k < 12; k++) {\n");
    assert_contains(file_text("f.c"), "const double k1_2 = ");
    assert_contains(file_text("f.c"), ": var k4 {k in 0..N-1, i in 1..2*n} = ");
    /* The spring between the two masses acts on each, in each of four slopes. */
    assert_string_equal(shell("grep -v '^ *[/ ]\\* ' f.c | grep -o 'sin(' | wc -l").out, "8\n");
}

static void stages_that_are_too_wide_repeat_their_tables(void **state)
{
    (void)state;
    assert_exit(shell("sed 's/n default 2/n default 16/' " STAGES "masses.mod > wide.mod"), 0);
    check_export("wide.mod");
    assert_contains(file_text("problem.c"), "chain_combine");
    assert_int_equal(exported_lines("wide.mod", "N=20"), exported_lines("wide.mod", "N=60"));
}

static void irregular_stages_agree_with_the_library(void **state)
{
    (void)state;
    CogradModel *model = load_sample(STAGES "irregular.mod", "gain");
    LoadedExport loaded = load_export(model);
    assert_contains(file_text("problem.c"), "const double root = sqrt(");
    check_functions(&loaded, model);
    *CALL(&loaded, double *, "tunable_gain", (void *))(loaded.work) = -0.7;
    assert_int_equal(cograd_set_value(model, "gain", -0.7), COGRAD_OK);
    check_functions(&loaded, model);
    unload_export(&loaded);
    cograd_destroy(model);
    free_vectors();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FOLDER_TEST(stages_become_one_loop_without_the_chain_rule),
        FOLDER_TEST(a_stage_keeps_its_names_and_computes_each_sine_once),
        FOLDER_TEST(stages_that_are_too_wide_repeat_their_tables),
        FOLDER_TEST(irregular_stages_agree_with_the_library),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
