/* Shaped and keyed data through cograd.h. The Python package's tests go through more forms and faults. */
#include "tests/library/models.h"
#include "tests/support/allocations.h"

#include <math.h>

static const char MODEL[] = "set I; set J; set NEAR {I}; param n; param a {I, J}; param b {I} default 0;"
                            "param tag {0..n} symbolic; param spare {J};"
                            "var x {I, J}; minimize f: sum {i in I, j in J} (x[i, j] - a[i, j] - b[i])^2;";

static CogradModel *with_data(void)
{
    const CogradArray names = {1, (int[]){2}, NULL, (const char *[]){"p", "q"}};
    CogradModel *model = cograd_create();
    cograd_add_text(model, "m.mod", MODEL);
    cograd_set_array(model, "a", &(CogradArray){2, (int[]){2, 3}, (double[]){1, 2, 3, 4, 5, 6}, NULL});
    cograd_set_entries(model, "b", &names, &(CogradArray){1, (int[]){2}, (double[]){10, 20}, NULL});
    cograd_set_array(model, "tag",
                     &(CogradArray){1, (int[]){2}, (double[]){7, 0}, (const char *[]){NULL, "t"}});
    cograd_set_members(model, "NEAR", &(CogradArray){.texts = (const char *[]){"q"}}, &names);
    return model;
}

static void data_fills_sets_and_comes_back(void **state)
{
    (void)state;
    CogradModel *model = load(with_data(), NULL);
    assert_near(objective_of(model), 11 * 11 + 12 * 12 + 13 * 13 + 24 * 24 + 25 * 25 + 26 * 26, 0);
    assert_string_equal(cograd_variable_name(model, 5), "x['q',3]");
    assert_string_equal(cograd_data_name(model, 3), "n");
    assert_null(cograd_data_name(model, 8));
    assert_int_equal(cograd_declaration_count(model), 1);

    const CogradDeclaration *a = cograd_find_declaration(model, "a");
    assert_true(a->kind == COGRAD_PARAMETER && a->count == 6 && a->first == -1 && a->shape[1] == 3);
    const CogradArray *keys = cograd_get_keys(model, "a");
    assert_true(keys->shape[0] == 6 && keys->shape[1] == 2 && !keys->texts[11] && keys->numbers[11] == 3);
    assert_string_equal(keys->texts[10], "q");
    assert_true(cograd_get_values(model, "n")->numbers[0] == 1 && !cograd_get_values(model, "n")->dimensions);
    assert_true(isnan(cograd_get_values(model, "spare")->numbers[2]));
    assert_string_equal(cograd_get_values(model, "tag")->texts[1], "t");
    assert_string_equal(cograd_get_members(model, "NEAR", 1)->texts[0], "p");
    cograd_destroy(model);
}

static void bad_questions_are_refused(void **state)
{
    (void)state;
    CogradModel *model = with_data();
    assert_null(cograd_get_keys(model, "a"));
    assert_null(cograd_data_name(model, 0));
    load(model, NULL);
    assert_null(cograd_get_members(model, "NEAR", 0));
    assert_contains(cograd_message(model), "NEAR['p'] has no value");
    assert_null(cograd_get_members(model, "I", 1));
    assert_null(cograd_get_values(model, "x"));
    assert_null(cograd_find_declaration(model, "f"));
    assert_null(cograd_find_declaration(model, NULL));
    assert_null(cograd_find_declaration(NULL, "a"));
    assert_int_equal(cograd_set_array(model, "n", &(CogradArray){.numbers = &(double){1}}), COGRAD_BAD_INPUT);
    assert_contains(cograd_message(model), "has been loaded");
    cograd_destroy(model);
}

static void assert_refused(const CogradArray *keys, const CogradArray *values, const char *complaint)
{
    CogradModel *model = with_text(MODEL);
    cograd_set_entries(model, "b", keys, values);
    assert_int_equal(cograd_load(model, NULL), COGRAD_BAD_INPUT);
    assert_contains(cograd_message(model), complaint);
    cograd_destroy(model);
}

static void bad_arrays_are_refused(void **state)
{
    (void)state;
    const CogradArray one = {.numbers = &(double){1}}, two = {1, (int[]){2}, (double[]){1, 1}, NULL};
    assert_refused(NULL, &one, "needs a shape");
    assert_refused(&one, &(CogradArray){.dimensions = 1}, "needs a shape");
    assert_refused(&one, &(CogradArray){.dimensions = 1, .shape = (int[]){-1}}, "negative size");
    assert_refused(&one, &(CogradArray){.dimensions = 2, .shape = (int[]){1 << 16, 1 << 16}}, "or over");
    assert_refused(&one, &(CogradArray){0}, "value 1 of 'b' is not a number");
    assert_refused(&(CogradArray){.numbers = &(double){NAN}}, &one, "subscript 1 of 'b' is not a number");
    assert_refused(&one, &two, "1 keys for 2 values");
    assert_refused(&two, &two, "b[1] is given twice");
}

static void every_failed_allocation_is_reported(void **state)
{
    (void)state;
    bool failed = true;
    for (long number = 0; failed; number++) {
        fail_allocation(number);
        CogradModel *model = with_data();
        bool done = !cograd_load(model, NULL) && cograd_get_keys(model, "a") &&
                    cograd_get_values(model, "tag") && cograd_get_members(model, "NEAR", 1);
        failed = allocation_failed();
        fail_allocation(-1);
        assert_true(done || (failed && cograd_last_error(model) == COGRAD_NO_MEMORY));
        cograd_destroy(model);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(data_fills_sets_and_comes_back),
        cmocka_unit_test(bad_questions_are_refused),
        cmocka_unit_test(bad_arrays_are_refused),
        cmocka_unit_test(every_failed_allocation_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
