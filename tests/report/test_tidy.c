/* Declarations with their subscripts: in the library, and as `--tidy` writes them. */
#include "tests/report/solved.h"
#include "tests/support/command.h"

#include <math.h>

static const char MODEL[] = "set S := {'a', 'b,c'}; param p {1..2}; let p[2] := 5;\n"
                            "var t := 4; var x {S, j in 1..2} := j, >= 0; var part {i in 1..2} = p[i] * t;\n"
                            "var tri {i in 1..2, j in 1..i} := 7; minimize f: t;\n"
                            "subject to cap {j in 1..3}: t <= 10 * j; drop cap[2]; fix t; fix x; fix tri;";

static void declarations_have_shapes_keys_and_values(void **state)
{
    (void)state;
    CogradModel *model = after_solving(MODEL, NULL);
    assert_int_equal(cograd_declaration_count(model), 5);
    assert_null(cograd_declaration(model, 5));
    const CogradDeclaration *x = cograd_declaration(model, 1), *cap = cograd_declaration(model, 4);
    assert_true(x->kind == COGRAD_VARIABLE && x->count == 4 && x->first == 1 && x->subscripts == 2);
    assert_true(x->shape[0] == 2 && x->shape[1] == 2 && cograd_declaration(model, 0)->shape);
    assert_string_equal(x->subscript_names[0], "S");
    assert_string_equal(x->subscript_names[1], "j");
    assert_null(cograd_declaration(model, 3)->shape);
    assert_true(cap->kind == COGRAD_CONSTRAINT && cap->count == 2 && cap->first == 0);

    CogradKey keys[4];
    assert_int_equal(cograd_declaration_keys(model, 1, 0, keys), COGRAD_OK);
    assert_string_equal(keys[2].text, "b,c");
    assert_int_equal(cograd_declaration_keys(model, 4, 0, keys), COGRAD_OK);
    assert_true(!keys[1].text && keys[1].number == 3);

    double values[2];
    cograd_point(model)[0] = 3;
    assert_int_equal(cograd_defined_values(model, 2, values), COGRAD_OK);
    assert_true(isnan(values[0]) && values[1] == 15);
    cograd_destroy(model);
}

static void wrong_requests_are_refused(void **state)
{
    (void)state;
    CogradModel *model = after_solving(MODEL, NULL);
    CogradKey keys[4];
    double values[4];
    assert_int_equal(cograd_declaration_keys(model, 1, 2, keys), COGRAD_BAD_INPUT);
    assert_int_equal(cograd_declaration_keys(model, -1, 0, keys), COGRAD_BAD_INPUT);
    assert_int_equal(cograd_declaration_keys(model, 1, 0, NULL), COGRAD_BAD_INPUT);
    assert_int_equal(cograd_defined_values(model, 1, values), COGRAD_BAD_INPUT);
    assert_contains(cograd_message(model), "x is not a defined variable");
    cograd_destroy(model);
    assert_int_equal(cograd_declaration_count(NULL), -1);
    assert_null(cograd_declaration(NULL, 0));
}

static void the_tidy_csv_has_a_column_for_each_subscript(void **state)
{
    (void)state;
    put_file("m.mod", MODEL);
    assert_exit(shell("cograd solve m.mod --tidy --output s.csv"), 0);
    assert_string_equal(
        shell("cut -d , -f 1-4 s.csv | tr '\\n' ' '").out,
        "name,index1,index2,value t,,,4 x,a,1,1 x,a,2,2 x,\"b,c\",1 x,\"b,c\",2 part,1,, part,2,,20 "
        "tri,1,1,7 tri,2,1,7 tri,2,2,7 cap,1,,4 cap,3,,4 f,,,4 ");
    const char *csv = file_text("s.csv");
    assert_contains(csv, "value,lower,upper,multiplier,kind\n");
    assert_contains(csv, "\npart,2,,20,,,,defined\n");
    assert_contains(csv, "\ncap,3,,4,,30,0,constraint\nf,,,4,,,,objective\n");

    put_file("m.mod", "var x {{'=1'}} >= 2; minimize f: 3 * x['=1'];");
    assert_contains(shell("cograd solve m.mod --brief --tidy -o -").out, "\nx,\"'=1\",2");
}

static void tidy_needs_a_csv_and_survives_a_variable_without_data(void **state)
{
    (void)state;
    put_file("m.mod", "param p {1..2000}; var x; var g {i in 1..2000} = p[i] * x; minimize f: x^2;");
    assert_exit(shell("cograd solve m.mod --tidy"), 2);
    assert_contains(shell("cograd solve m.mod --tidy -o s.json").err, "--output FILE.csv");
    Ran ran = shell("cograd solve m.mod --tidy -o s.csv --report r.html");
    assert_exit(ran, 0);
    assert_contains(ran.err, "leaves out g");
    assert_int_equal(occurrences(file_text("s.csv"), "\n"), 3);
    assert_contains(file_text("r.html"), "g is not drawn");
}

/* Each link by itself would follow the chain again, which takes minutes. */
static void a_long_chain_of_definitions_is_followed_once(void **state)
{
    (void)state;
    assert_exit(shell("{ echo 'var x; var none {1..0} = x; var d0 = x; minimize f: x^2;'; "
                      "seq 60000 | awk '{ print \"var d\" $1 \" = d\" $1 - 1 \" + 1;\" }'; } > m.mod"),
                0);
    Ran ran = shell("ulimit -t 30; cograd solve m.mod --brief --tidy -o s.csv");
    assert_exit(ran, 0);
    assert_string_equal(ran.err, "");
    assert_contains(shell("tail -2 s.csv").out, "d60000,,60000,,,,defined\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(declarations_have_shapes_keys_and_values),
        cmocka_unit_test(wrong_requests_are_refused),
        FOLDER_TEST(the_tidy_csv_has_a_column_for_each_subscript),
        FOLDER_TEST(tidy_needs_a_csv_and_survives_a_variable_without_data),
        FOLDER_TEST(a_long_chain_of_definitions_is_followed_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
