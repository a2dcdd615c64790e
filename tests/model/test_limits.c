/* Input past a limit is refused with its cause, input below one works, and any allocation may fail. */
#include "tests/support/script.h"

#include "tests/support/allocations.h"

static void sizes_are_limited(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"var x{1..1e12};", "this range has 1000000000000 members, and the limit is 1000000000"},
        {"var x{1..1e5, 1..1e5};", "x has 10000000000 entries, and the limit is 100000000"},
        {"var x{1..6e7}; var y{1..6e7};", "more than 100000000 variables"},
        {"print card({1..1e9, 1..1e9, 1..1e9});", "too many members"},
        {"print card(1..1e9 cross 1..1e9 cross 1..9);", "too many members"},
        {"print sum{i in 1..1e6, j in 1..1e6} 1;", "would take 5.0e+11 steps"},
        {"print sum{i in 1..1e5, j in 1..1e5} 1;", "runs through 1e+10 members"},
        {"for{1..1e6, 1..1e6} print 1;", "runs through 1e+12 members"},
        {"print sum{(1,j) in 1..1e5 cross 1..1e5} 1;", "cannot be sliced"},
        {"param a{1..1e9}; display a;", "display shows at most"},
        {"repeat { } while 1;", "has not ended after 1000000 passes"},
        {"param s symbolic default 'a'; repeat { let s := s & s; }", "longer than 65536 bytes"},
    };
    assert_refuses(examples);
}

/* head, `count` openings, middle, `count` closings, tail. An opening may use its number and the one before.
 */
static bool run_repeated(const char *const parts[5], int count, const char *expected)
{
    Script *script = open_script((ModelOptions){0}, true);
    Text text = {.pool = script->pool};
    cograd_append(&text, parts[0]);
    for (int i = 1; i <= count; i++)
        cograd_appendf(&text, parts[1], i, i - 1);
    cograd_append(&text, parts[2]);
    for (int i = 0; i < count; i++)
        cograd_append(&text, parts[3]);
    cograd_append(&text, parts[4]);
    bool ran = run_script(script, text.at, NULL);
    assert_contains(ran ? cograd_text_string(&script->output) : script_messages(script), expected);
    return ran;
}

static void nesting_is_limited(void **state)
{
    (void)state;
    static const struct {
        const char *parts[5];
        int fits;
        const char *output;
        int too_many;
        const char *message;
    } cases[] = {
        {{"print ", "(", "7", ")", ";"}, 5000, "7", 1000000, "nested more than"},
        {{"print ", "abs(", "-7", ")", ";"}, 990, "7", 1001, "nested more than 1000 deep"},
        {{"print ", "- ", "7", "", ";"}, 990, "7", 50000, "nested more than 1000 deep"},
        {{"print ", "if 0 then 1 else ", "7", "", ";"}, 990, "7", 1001, "nested more than 1000 deep"},
        {{"", "if 1 then {", "print 7;", "}", ""}, 990, "7", 1001, "commands are nested"},
        {{"print ", "sum{i%d in 1..1} ", "7", "", ";"}, 32, "7", 33, "more than 32 dummy indices"},
        {{"print card({", "1..1,", "1..7", "", "});"}, 19, "7", 20, "at most 20 dimensions"},
        {{"print card(", "1..1 cross ", "1..7", "", ");"}, 19, "7", 20, "at most 20 dimensions"},
        {{"print arity({(", "1,", "1", "", ")});"}, 19, "20", 20, "at most 20 components"},
        {{"print length('", "a", "", "", "');"}, 65536, "65536", 65537, "longer than 65536 bytes"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        assert_true(run_repeated(cases[i].parts, cases[i].fits, cases[i].output));
        assert_false(run_repeated(cases[i].parts, cases[i].too_many, cases[i].message));
    }
}

static void chains_have_no_limit(void **state)
{
    (void)state;
    static const char *const chains[][5] = {
        {"print 0", " + 1", "", "", ";"},
        {"print ", "(", "0", " + 1)", ";"},
        {"print card({}", " union {%d}", "", "", ");"},
        {"param p0 := 0;", "param p%d := p%d + 1;", "", "", "print p20000;"},
        {"var v0; minimize f: v0;", "var v%d = v%d + 1;", "", "",
         "print v20000; let v0 := 1; check v20000 = 20001;"},
        {"set s0 := {20000};", "set s%d := s%d;", "", "", "print s20000;"}};
    for (int i = 0; i < COUNT_OF(chains); i++)
        assert_true(run_repeated(chains[i], 20000, "20000\n"));
}

static void work_can_be_limited(void **state)
{
    (void)state;
    static const char text[] = "print sum{i in 1..1e4} sum{j in 1..1e4} i * j;";
    Script *script = open_script((ModelOptions){.max_steps = 100000}, true);
    assert_false(run_script(script, text, NULL));
    assert_contains(script_messages(script), "more than 100000 steps");
}

static void work_that_is_plainly_past_the_limit_is_not_begun(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"param p := sum{i in 1..1e9} sum{j in 1..1e9} sin(i+j); print p;",
         "would take 5.0e+17 steps or more"},
        {"print max{i in 1..1e7} (1 + prod{j in 1..i} cos(i * j)^2);", "would take"},
        {"print sum{i in 1..3} sum{j in 1..1e5, k in 1..1e3} sum{l in 1..1e5} sin(i + j * k * l);",
         "would take"},
        {"set S := 1..1e6; param a{i in S} := sum{j in S} sin(i + j); print sum{i in S} a[i];", "would take"},
        {"param s default 0; for{i in 1..1e9} for{j in 1..1e9} let s := s + 1;", "would take"},
        {"param n := 1e6; param s; for{i in 1..n} let s := sum{j in 1..n} sin(i * j);", "would take"},
    };
    assert_refuses(examples);
}

/* Each would be past the limit if all its members were like the first, or like what the text shows. */
static void work_that_only_looks_vast_is_done(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"print sum{i in 1..1e6} sum{j in 1..1e6 / i} 0 * j;", "0\n"},
        {"print sum{i in 1..1e6} (if i = 5e5 + 1 then sum{j in 1..1e6} (j - j + i - i));", "0\n"},
        {"print sum{i in 1..1e6} (i = 1) * sum{j in 1..1e6} (j - j + i - i);", "0\n"},
        {"print sum{i in 1..1e6} sum{j in 1..(if i mod 2.5e5 = 1 then 1e6)} (i - i);", "0\n"},
        {"set S{i in 1..4e5} := 1..(if i mod 1e5 = 1 then 1e6); print sum{i in 1..4e5} sum{j in S[i]} 0;",
         "0\n"},
        {"set S := setof{k in 1..2e5} (if k mod 5e4 = 1 then 1e6 + k else -k);"
         "print sum{i in S} sum{j in 1..i} 0;",
         "0\n"},
        {"param b{j in 1..100} := sum{k in 1..1e5} (j - j); param a{i in 1..2e4} := sum{j in 1..100} b[j] * "
         "i;"
         "print sum{i in 1..2e4} a[i];",
         "0\n"},
        {"print (exists{i in 1..1e9} sum{j in 1..1e3} i * j > 0);", "1\n"},
        {"param a{k in 1..2} := sum{j in 1..1e6} (k - k); print sum{i in 1..1e6} a[i mod 2 + 1];", "0\n"},
        {"for{i in 1..1e9} { for{j in 1..1e9} break; print i; break; }", "1\n"},
        {"param n default 1e9; for{i in 1..1e3} { let n := 1; for{j in 1..n} let n := 1; } print n;", "1\n"},
    };
    assert_prints(examples);
}

/* With so few steps, a model that is not refused at once soon meets the limit. */
static void work_that_is_done_once_is_counted_once(void **state)
{
    (void)state;
    static const char *const texts[] = {
        "print sum{i in 1..1e8} (i + card(union{j in 1..1e6} {j}));",
        "param a{i in 1..3e4} := sum{j in 1..3e4} i * j; print sum{i in 1..3e4} (a[i] + a[i]^2 + a[i]^3);",
        "param s; for{i in 1..1e6} let s := sum{j in 1..1e6} j;"};
    for (int i = 0; i < COUNT_OF(texts); i++) {
        ModelOptions options = {
            .max_steps = 10000, .overrides = (const char *[]){"s=1"}, .override_count = i == 2};
        Script *script = open_script(options, true);
        assert_false(run_script(script, texts[i], NULL));
        assert_contains(script_messages(script), "more than 10000 steps");
    }
}

/* The messages of a time limit and of a lack of memory name the activity. */
static void an_unwound_computation_is_no_longer_the_activity(void **state)
{
    (void)state;
    static const char *const texts[] = {
        "param f{i in 0..9000} := if i then f[i-1] + 1; print f[9000];",
        "param q; param p{i in 1..99} := if i > 1 then q; print (exists{i in 1..99: p[i] = 0} 1);"};
    for (int i = 0; i < COUNT_OF(texts); i++) {
        Script *script = open_script((ModelOptions){0}, true);
        assert_true(run_script(script, texts[i], NULL));
        assert_null(script->trap.activity.doing);
    }
}

static void a_model_with_errors_cannot_be_used(void **state)
{
    (void)state;
    Script *script = open_script((ModelOptions){0}, true);
    assert_false(run_script(script, "param a := b;", NULL));
    assert_false(run_script(script, "print a;", NULL));
    assert_contains(script_messages(script), "its text has errors");
}

static void every_allocation_may_fail(void **state)
{
    (void)state;
    static const char text[] =
        "set E dimen 2; param n default 2; param f{i in 0..900} := if i then f[i-1] + 1; var x{1..n} >= 0; "
        "param w{E};"
        "s.t. c{(i,j) in E}: x[i] >= w[i,j] + f[900]; drop c[1,'a']; solve; let n := 3; printf '%s', n & 'x';"
        "display x, c, {i in 1..2} sum{(i,j) in E} 1, E union {(7,7)}; solve;"
        "function g(t) = <<{k in 1..2} k; 0, 1, 2>> t; set O ordered by reversed Reals := {1, 2}; suffix s;"
        "problem P: x, c; let x[1].s := g(3); option a (gsub('ab', 'a|b', 'c')); print O, $a > out; solve P; "
        "reset;";
    long failures = 0;
    for (bool failed = true; failed; failures += failed) {
        Script *script = open_script((ModelOptions){0}, true);
        fail_allocation(failures);
        bool ran = run_script(script, text, "param: E: w := 1 a 5 2 b 6;");
        failed = allocation_failed();
        fail_allocation(-1);
        assert_int_equal(ran, !failed);
        assert_int_equal(script->trap.out_of_memory, failed);
    }
    assert_true(failures > 50);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRIPT_TEST(sizes_are_limited),
        SCRIPT_TEST(nesting_is_limited),
        SCRIPT_TEST(chains_have_no_limit),
        SCRIPT_TEST(work_can_be_limited),
        SCRIPT_TEST(work_that_is_plainly_past_the_limit_is_not_begun),
        SCRIPT_TEST(work_that_only_looks_vast_is_done),
        SCRIPT_TEST(work_that_is_done_once_is_counted_once),
        SCRIPT_TEST(an_unwound_computation_is_no_longer_the_activity),
        SCRIPT_TEST(a_model_with_errors_cannot_be_used),
        SCRIPT_TEST(every_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
