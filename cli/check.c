/* check.c: `cograd check`. */
#include "base/cells.h"
#include "cli/differences.h"
#include "cli/listing.h"
#include "cli/loading.h"
#include "library/bounds.h"
#include "library/bulk.h"

#include <math.h>

enum { MOST_KINKS_SHOWN = 10, MOST_KINKS_IN_JSON = 1000 };
static const char *const DEGREES[] = {"constant", "linear", "quadratic", "nonlinear"};
static const char *const VERDICTS[] = {"untested", "agrees", "inconclusive", "differs"};
static const struct {
    const char *key, *label, *against;
} TESTS[TEST_COUNT] = {
    [TEST_GRADIENT] = {"gradient", "gradient", "finite differences"},
    [TEST_JACOBIAN] = {"jacobian", "Jacobian", "finite differences"},
    [TEST_PRODUCT] = {"hessian_product", "Hessian * v", "finite differences"},
    [TEST_HESSIAN] = {"hessian", "Hessian", "the product"},
};

typedef struct {
    int variables, fixed, bounded;
    int constraints, equalities;
    const char *crossed; /* the first variable or constraint whose bounds no value meets, or NULL */
    bool start_is_finite;
    Finding findings[TEST_COUNT];
} Survey;

static void count_parts(const CogradModel *model, const CogradProblem *problem, Survey *survey)
{
    survey->variables = problem->variables;
    survey->constraints = problem->constraints;
    for (int j = 0; j < problem->variables; j++) {
        if (cograd_is_fixed(model, j))
            survey->fixed++;
        else if (isfinite(cograd_lower_bound(problem, j)) || isfinite(cograd_upper_bound(problem, j)))
            survey->bounded++;
    }
    for (int i = 0; i < problem->constraints; i++)
        survey->equalities += problem->constraint_lower[i] == problem->constraint_upper[i];
}

static const char *find_crossed(Page page, RowKind rows, const double *lower, const double *upper, int count)
{
    for (int i = 0; lower && upper && i < count; i++)
        if (lower[i] > upper[i])
            return cograd_format(page.pool, "%s", cograd_row_name(page, rows, i));
    return NULL;
}

static const char *class_of(const Survey *survey)
{
    if (!survey->constraints)
        return survey->bounded ? "bounds" : "unconstrained";
    return survey->bounded || survey->equalities < survey->constraints ? "general" : "equality";
}

static const char *sense_of(CogradModel *model)
{
    const char *name = cograd_objective_name(model);
    if (name && !*name)
        return "none";
    return cograd_problem(model)->maximize ? "maximize" : "minimize";
}

static void write_rewritten(Page page)
{
    const CogradKink *kink;
    fputs(",\n  \"rewritten\": [", page.stream);
    for (int i = 0; i < MOST_KINKS_IN_JSON && (kink = cograd_rewritten_kink(page.model, i)); i++) {
        fputs(i ? ",\n    {\"term\": " : "\n    {\"term\": ", page.stream);
        cograd_json_string(page.stream, kink->term);
        fputs(", \"file\": ", page.stream);
        cograd_json_string(page.stream, kink->file);
        fprintf(page.stream, ", \"line\": %d, \"instances\": %ld}", kink->line, kink->instances);
    }
    fputc(']', page.stream);
    cograd_put_number(page.stream, "rewritten_terms", cograd_rewritten_count(page.model));
}

static void write_json(Page page, const Survey *survey)
{
    FILE *stream = page.stream;
    fprintf(stream, "{\n  \"class\": \"%s\"", class_of(survey));
    cograd_put_text(stream, "sense", sense_of(page.model));
    cograd_put_text(stream, "objective_degree", DEGREES[cograd_objective_degree(page.model)]);
    cograd_put_text(stream, "constraint_degree", DEGREES[cograd_constraint_degree(page.model)]);
    cograd_put_number(stream, "variables", survey->variables);
    cograd_put_number(stream, "fixed", survey->fixed);
    cograd_put_number(stream, "bounded", survey->bounded);
    cograd_put_number(stream, "constraints", survey->constraints);
    cograd_put_number(stream, "equalities", survey->equalities);
    cograd_put_number(stream, "inequalities", survey->constraints - survey->equalities);
    if (survey->crossed)
        cograd_put_text(stream, "crossed", survey->crossed);
    write_rewritten(page);
    fputs(",\n  \"unused\": [", stream);
    const char *name;
    for (int i = 0, cursor = 0; (name = cograd_next_unused_name(page.model, &cursor)); i++) {
        fputs(i ? ", " : "", stream);
        cograd_json_string(stream, name);
    }
    fprintf(stream, "],\n  \"start_is_finite\": %s,\n  \"derivatives\": {",
            survey->start_is_finite ? "true" : "false");
    for (int i = 0; i < TEST_COUNT; i++) {
        const Finding *finding = &survey->findings[i];
        fprintf(stream, "%s\n    \"%s\": {\"verdict\": \"%s\", \"error\": ", i ? "," : "", TESTS[i].key,
                VERDICTS[finding->verdict]);
        cograd_json_number(stream, finding->verdict ? finding->error : NAN);
        if (finding->verdict && (i == TEST_JACOBIAN || i == TEST_HESSIAN))
            fprintf(stream, ", \"entries\": %ld", finding->entries);
        fputc('}', stream);
    }
    fputs("\n  }\n}\n", stream);
}

static void print_finding(Page page, Derivative test, const Finding *finding)
{
    const char *label = TESTS[test].label, *size = "", *place = "";
    if (finding->verdict == VERDICT_UNTESTED)
        return;
    if (test == TEST_JACOBIAN || test == TEST_HESSIAN)
        size = cograd_format(page.pool, "%ld %s; ", finding->entries,
                             finding->entries == 1 ? "entry" : "entries");
    if (test != TEST_GRADIENT)
        place = cograd_format(
            page.pool, " at %s",
            cograd_row_name(page, test == TEST_JACOBIAN ? ALL_CONSTRAINTS : ALL_VARIABLES, finding->where));
    if (finding->verdict == VERDICT_AGREES)
        cograd_print_field(stdout, label, "%sagrees with %s to %.1g", size, TESTS[test].against,
                           finding->error);
    else if (finding->verdict == VERDICT_DIFFERS)
        cograd_print_field(stdout, label, "%sDIFFERS from %s by %.0e%s", size, TESTS[test].against,
                           finding->error, place);
    else
        cograd_print_field(stdout, label,
                           "%sinconclusive%s: rounding, a kink or the domain's edge spoils the test", size,
                           place);
}

static void print_unused(const CogradModel *model)
{
    enum { MOST_SHOWN = 20 };
    const char *name;
    int count = 0;
    for (; count <= MOST_SHOWN && (name = cograd_unused_name(model, count)); count++)
        printf("%s%s", count ? ", " : "  unused       ", count < MOST_SHOWN ? name : "...");
    if (count)
        putchar('\n');
}

static void print_rewritten(Page page)
{
    const CogradKink *kink;
    int count = cograd_rewritten_count(page.model);
    if (count)
        cograd_print_field(stdout, "rewritten",
                           "%d term%s with a kink, by extra variables and constraints:", count,
                           count > 1 ? "s" : "");
    for (int i = 0; i < MOST_KINKS_SHOWN && (kink = cograd_rewritten_kink(page.model, i)); i++)
        cograd_print_field(stdout, "", "line %d: %s%s", kink->line, kink->term,
                           kink->instances > 1 ? cograd_format(page.pool, ", %ld times", kink->instances)
                                               : "");
    if (count > MOST_KINKS_SHOWN)
        cograd_print_field(stdout, "", "...");
}

static void print_plain(Page page, const Survey *survey)
{
    const char *name = cograd_objective_name(page.model);
    if (name && *name) {
        name = cograd_format(page.pool, "%s", name);
        cograd_print_field(stdout, "objective", "%s %s, %s", sense_of(page.model), name,
                           DEGREES[cograd_objective_degree(page.model)]);
    } else {
        cograd_print_field(stdout, "objective", "none");
    }
    cograd_print_field(stdout, "variables", "%d (%d bounded, %d fixed)", survey->variables, survey->bounded,
                       survey->fixed);
    if (survey->constraints)
        cograd_print_field(stdout, "constraints", "%d (%d equality, %d inequality), %s", survey->constraints,
                           survey->equalities, survey->constraints - survey->equalities,
                           DEGREES[cograd_constraint_degree(page.model)]);
    cograd_print_field(stdout, "class", "%s", class_of(survey));
    if (survey->crossed)
        cograd_print_field(stdout, "bounds", "CROSSED: the lower bound of %s is above its upper bound",
                           survey->crossed);
    print_rewritten(page);
    print_unused(page.model);
    cograd_print_field(stdout, "start", "%s",
                       survey->start_is_finite ? "values and first derivatives are finite" : "NOT FINITE");
    for (int i = 0; i < TEST_COUNT; i++)
        print_finding(page, (Derivative)i, &survey->findings[i]);
}

/* As a solve would. */
static void move_inside_bounds(const CogradProblem *problem, double *x)
{
    for (int j = 0; j < problem->variables; j++)
        x[j] = cograd_within_bounds(problem, j, x[j]);
}

static int check(CogradModel *model, const Arguments *arguments, Pool *pool)
{
    const CogradProblem *problem = cograd_problem(model);
    Survey survey = {0};
    count_parts(model, problem, &survey);
    Page page = {stdout, model, pool};
    survey.crossed = find_crossed(page, ALL_VARIABLES, problem->lower, problem->upper, problem->variables);
    if (!survey.crossed)
        survey.crossed = find_crossed(page, ALL_CONSTRAINTS, problem->constraint_lower,
                                      problem->constraint_upper, problem->constraints);
    move_inside_bounds(problem, cograd_point(model));
    cograd_test_derivatives(pool, problem, cograd_point(model), survey.findings);
    CogradError error = cograd_check_point(model, NULL);
    int code = error ? cograd_report_error(model, error) : EXIT_DONE;
    if (error && error != COGRAD_NOT_FINITE)
        return code;
    survey.start_is_finite = !error;
    (arguments->json ? write_json : print_plain)(page, &survey);
    for (int i = 0; i < TEST_COUNT; i++)
        if (survey.findings[i].verdict == VERDICT_DIFFERS)
            code = EXIT_UNSOLVED;
    return survey.crossed ? EXIT_UNSOLVED : code;
}

int cograd_run_check(const Arguments *arguments)
{
    return cograd_with_model(arguments, check);
}
