/* Narrowed and batched loops must give what the plain interpreter does. A random function in a condition or a
 * term keeps it plain, which makes the reference. */
#include "tests/support/script.h"

#include <string.h>

#define PICK(seed, choices) (choices)[draw_below(seed, COUNT_OF(choices))]

static const char DECLARATIONS[] =
    "param n := 9; param h := 0.1; param p{k in -200..200} := (k * k) mod 11 - 3;"
    "param t{a in -200..200, b in a - 300..200: a mod 50 = 0} := a / 7 + b; param d{-200..200} default 2;"
    "set SORTED := {k in -20..130: k mod 7 <> 0}; set MIXED := setof{k in 1..90} (k * 37) mod 101;"
    "let d[5] := 0; let d[6] := -1;";

static void append_number(Text *text, uint64_t *seed, int depth);

/* Each # in the form stands for a number. */
static void append_form(Text *text, uint64_t *seed, const char *form, int depth)
{
    for (; *form; form++)
        if (*form == '#')
            append_number(text, seed, depth);
        else
            cograd_append_bytes(text, form, 1);
}

static void append_number(Text *text, uint64_t *seed, int depth)
{
    static const char *const LEAVES[] = {"i", "j", "i",  "j", "j",           "n",           "h",
                                         "1", "3", "70", "0", "p[round(i)]", "p[round(j)]", "1e308"};
    static const char *const FORMS[] = {"(# + #)",    "(# - #)",   "(# - # + #)",
                                        "(# * #)",    "(# / #)",   "(-#)",
                                        "abs(# - #)", "(#)^2",     "(#)^3",
                                        "(# mod 70)", "(# mod #)", "(# div #)",
                                        "(# less #)", "min(#, #)", "max(#,#,#)",
                                        "floor(#)",   "round(#)",  "sqrt(#)",
                                        "sin(#)",     "(# < #)",   "(if # <= # then # else #)"};
    bool leaf = !depth || !draw_below(seed, 3);
    append_form(text, seed, leaf ? PICK(seed, LEAVES) : PICK(seed, FORMS), depth - 1);
}

static void append_condition(Text *text, uint64_t *seed, int depth)
{
    static const char *const TESTS[] = {"# = #",  "j = i + #",           "# <> #",         "# < #",
                                        "# >= #", "i - # <= j <= i + #", "# > # >= #",     "abs(i - j) < #",
                                        "#",      "j in i - 3..i + n",   "# in {i + 1, n}"};
    cograd_append(text, draw_below(seed, 6) ? "(" : "(not ");
    if (depth && draw_below(seed, 3)) {
        append_condition(text, seed, depth - 1);
        cograd_append(text, draw_below(seed, 2) ? " and " : " or ");
        append_condition(text, seed, depth - 1);
    } else {
        append_form(text, seed, PICK(seed, TESTS), 2);
    }
    cograd_append(text, ")");
}

/* The text prints two lines, which must be the same. */
static void assert_lines_agree(Script *script, const char *text)
{
    if (!run_script(script, text, NULL))
        fail_msg("%s\n%s", text, script_messages(script));
    const char *first = cograd_text_string(&script->output), *second = strchr(first, '\n') + 1;
    size_t length = (size_t)(second - first);
    if (strlen(second) != length || strncmp(first, second, length) != 0)
        fail_msg("the lines differ: %s", text);
}

static void narrowing_keeps_the_members_and_their_order(void **state)
{
    (void)state;
    static const char *const INDEXINGS[] = {
        "i in 1..60 by 7, j in -70..140",   "i in {-3, 0, 50}, j in 150..-90 by -1",
        "i in 1..3, j in -4..9 by 0.1",     "j in -50..90 by 3, i in 1..12",
        "i in 0..70 by 5, j in i..i + 80",  "j in 1..40, i in j - 2..j",
        "i in 1..40 by 6, j in SORTED",     "i in {2, 30}, j in MIXED",
        "(i,j) in 1..9 cross -5..80",       "(j,i) in SORTED cross {1, 4, 5}",
        "(i,j) in {a in 1..30, b in 1..a}", "j in 1..30, i in MIXED"};
    uint64_t seed = 13;
    for (int trial = 0; trial < 1200; trial++) {
        Script *script = open_script((ModelOptions){0}, false);
        Text condition = {.pool = script->pool}, text = {.pool = script->pool};
        append_condition(&condition, &seed, 2);
        cograd_append(&text, DECLARATIONS);
        for (int plain = 0; plain < 2; plain++)
            cograd_appendf(&text, "print {%s: %s%s} (1000 * i + j);", INDEXINGS[trial % COUNT_OF(INDEXINGS)],
                           plain ? "Uniform01() < 2 and " : "", condition.at);
        assert_lines_agree(script, text.at);
    }
}

static void batches_keep_every_bit(void **state)
{
    (void)state;
    static const char *const LOOPS[] = {"sum{j in -140..140}", "sum{j in 90..-90 by -3}",
                                        "prod{j in 1..9}",     "max{j in SORTED}",
                                        "min{j in MIXED}",     "sum{j in -99..99: j mod 3 <> 1}"};
    static const char *const TERMS[] = {"#",
                                        "p[j] * t[i,j]",
                                        "t[i,j - 9] * d[40 - j]",
                                        "p[j] * # + t[50,-j]",
                                        "if j > i then p[j - i] / 3 else #",
                                        "d[j] * d[j + 1]",
                                        "if abs(j) < 60 then p[3 * j + 1] * #",
                                        "sum{k in 1..8} p[k] * #"};
    uint64_t seed = 14;
    for (int trial = 0; trial < 600; trial++) {
        Script *script = open_script((ModelOptions){0}, false);
        Text term = {.pool = script->pool}, text = {.pool = script->pool};
        append_form(&term, &seed, PICK(&seed, TERMS), 3);
        cograd_append(&text, DECLARATIONS);
        for (int plain = 0; plain < 2; plain++)
            cograd_appendf(&text, "print {i in {0, 50}} (%s (if %s then (%s)));",
                           LOOPS[trial % COUNT_OF(LOOPS)], plain ? "Uniform01() < 2" : "1", term.at);
        assert_lines_agree(script, text.at);
    }
}

static void inner_products_keep_every_bit(void **state)
{
    (void)state;
    Script *script = open_script((ModelOptions){.seed = 5}, false);
    assert_lines_agree(
        script,
        "param L{i in 1..300, j in 1..i} := Normal01(); param v{1..300} default Uniform01();"
        "let v[20] := 3; set I := {9, 300, 40, 270};"
        "print {i in I, j in I} (sum{k in 1..min(i,j)} L[i,k] * L[j,k] + sum{k in 1..i} v[k] * L[i,i+1-k]);"
        "print {i in I, j in I} (sum{k in 1..min(i,j): Uniform01() < 2} L[i,k] * L[j,k] +"
        "  sum{k in 1..i: Uniform01() < 2} v[k] * L[i,i+1-k]);");
}

/* Testing every pair would take 10^8 steps and more. */
static void bands_and_stencils_cost_their_size(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"print card({i in 1..10000, j in 1..1e9: j = i + 7 or i = j});", "20000\n"},
        {"print sum{i in 1..10000} sum{j in 1..10000: i - 5 <= j <= i + 1} 1;", "69984\n"},
        {"param a{i in 1..1e4, j in 1..1e4: abs(i - j) < 2} := 1; print a[9999,10000];", "1\n"},
        {"set N := 1..100; print card({i in N, j in N, k in N, l in N: abs(i-k) + abs(j-l) <= 1});",
         "49600\n"},
        {"set G := 1..100 cross 1..100; print card({(i,j) in G, (k,l) in G: (i-k)^2 + (j-l)^2 = 1});",
         "39600\n"},
        {"set S := setof{k in 1..10000} k^2; print card({i in S, j in S: i < j <= i + 5});", "2\n"},
        {"print card({i in 0..9999, j in 0..9999: i div 2 = j div 2 or (i + 1) mod 10000 = j});", "25000\n"},
    };
    for (int k = 0; k < COUNT_OF(examples); k++) {
        Script *script = open_script((ModelOptions){.max_steps = 5000000}, false);
        if (!run_script(script, examples[k].text, NULL))
            fail_msg("%s", script_messages(script));
        assert_string_equal(cograd_text_string(&script->output), examples[k].expected);
    }
}

static void what_no_member_reaches_is_no_error(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"param q{1..2}; print card({i in 1..3, j in 1..99: sin(j) > 2 and j = q[i]});", "0\n"},
        {"param q{i in 1..2} := q[3 - i]; print card({j in 1..99: sin(j) > 2 and j = q[1]});", "0\n"},
        {"param q{k in 1..20} := k; print (exists{j in 1..99: q[j] > 3} j > 5);", "1\n"},
        {"param q; print card({i in 1..99, j in 1..0, k in 1..q: i = k});", "0\n"},
        {"param r{i in 1..3} := i + sum{j in 1..99: sin(j) > 2 and j = r[i mod 3 + 1]} 1 + 10 * i; print "
         "r[2];",
         "22\n"},
        {"param r{i in 0..900} := if i = 0 then 1 else sum{j in 1..99: j = r[i - 1]} j; print r[900];",
         "1\n"},
        {"param r{i in 1..900} := 1 + max{j in 1..9} (if j < i then r[i - j]); print r[900];", "900\n"},
        {"set S := {'a'} union 1..99; print card({j in S: j <> 'a' and j < 5}), card({j in 1..99: j = 'a'});",
         "4 0\n"},
    };
    assert_prints(examples);
}

static void errors_name_their_member(void **state)
{
    (void)state;
    static const Example examples[] = {
        {"param q{1..2}; print card({i in 1..3, j in 1..99: j = q[i]});", "q[1] has no value"},
        {"param q{k in 1..20} := k; print card({j in 1..99: q[j] > 3});",
         "q[21] does not exist, where j = 21"},
        {"param q{k in 1..20} := k; print sum{j in 1..99} q[j] * q[j];",
         "q[21] does not exist, where j = 21"},
        {"param q{1..20}; let q[1] := 1; print sum{j in 1..20} q[j] * q[j];",
         "q[2] has no value, where j = 2"},
        {"print sum{j in 1..99 union {'a'}} 2 * j;", "not the string 'a', where j = 'a'"},
        {"print card({j in 1..99 union {'a'}: j < 5});", "'a' and 5 have no order"},
    };
    assert_refuses(examples);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRIPT_TEST(narrowing_keeps_the_members_and_their_order),
        SCRIPT_TEST(batches_keep_every_bit),
        SCRIPT_TEST(inner_products_keep_every_bit),
        SCRIPT_TEST(bands_and_stencils_cost_their_size),
        SCRIPT_TEST(what_no_member_reaches_is_no_error),
        SCRIPT_TEST(errors_name_their_member),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
