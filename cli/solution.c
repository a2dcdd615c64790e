#include "cli/solution.h"

#include "base/cells.h"
#include "base/digits.h"
#include "cli/statistics.h"
#include "library/bounds.h"

#include <math.h>

enum { MINIMA_SHOWN = 10, COORDINATES_SHOWN = 3, MOST_MINIMA_NUMBERS = 100000 };
static const char ADVICE[] = "--output FILE.csv writes them all";

const double *cograd_constraint_values(Page page)
{
    const CogradProblem *problem = cograd_problem(page.model);
    double *values = TAKE(page.pool, double, problem->constraints);
    if (problem->constraints)
        problem->constraint_values(problem->context, cograd_point(page.model), values);
    return values;
}

static bool has_bounds(const CogradProblem *problem)
{
    return problem->lower || problem->upper;
}

static void print_figure(FILE *stream, const char *name, double absolute, double relative)
{
    if (isnan(relative))
        cograd_print_field(stream, name, "%.2g", absolute);
    else
        cograd_print_field(stream, name, "%.2g (relative %.2g)", absolute, relative);
}

static void print_summary(Page page, const CogradResult *result)
{
    const CogradProblem *problem = cograd_problem(page.model);
    const char *objective = cograd_objective_name(page.model);
    FILE *stream = page.stream;
    /* The cause of an evaluation error has been reported already, with its place. */
    fprintf(stream, "%s: %s\n\n", cograd_status_name(result->status),
            result->status == COGRAD_EVALUATION_ERROR
                ? "The model cannot be evaluated; try other start values, or bounds that keep it defined."
                : result->message);
    if (objective && *objective && isnan(result->objective))
        cograd_print_field(stream, "objective", "undefined");
    else if (objective && *objective)
        cograd_print_field(stream, "objective", "%.12g", result->objective + 0.0);
    if (result->status == COGRAD_EVALUATION_ERROR)
        return;
    print_figure(stream, "optimality", result->optimality, result->relative_optimality);
    if (problem->constraints || result->violation > 0)
        print_figure(stream, "violation", result->violation, result->relative_violation);
    cograd_print_field(stream, "method", "%s, compiled by %s", result->method,
                       cograd_backend_name(page.model));
    cograd_print_field(stream, "iterations", "%ld", result->iterations);
    cograd_print_field(stream, "evaluations", "%ld objective, %ld gradient, %ld Hessian",
                       result->objective_evaluations, result->gradient_evaluations,
                       result->hessian_evaluations);
    char compiling[NUMBER_SIZE], solving[NUMBER_SIZE];
    cograd_print_field(stream, "time", "%s to compile, %s to solve",
                       cograd_spell_seconds(cograd_compile_seconds(page.model), compiling),
                       cograd_spell_seconds(result->seconds, solving));
}

static void print_coordinates(Page page, const double *x)
{
    int count = cograd_variable_count(page.model);
    for (int j = 0; j < count && j < COORDINATES_SHOWN; j++)
        fprintf(page.stream, "%s%.5g", j ? ", " : "(", x[j] + 0.0);
    fputs(count > COORDINATES_SHOWN ? ", ...)" : count ? ")" : "", page.stream);
}

/* How many minima from this one on are at its level, and their hits. */
static int count_level(const CogradModel *model, int first, int *hits)
{
    int level = cograd_minimum(model, first)->level, count = 0;
    *hits = 0;
    for (const CogradMinimum *next; (next = cograd_minimum(model, first + count)) && next->level == level;
         count++)
        *hits += next->hits;
    return count;
}

/* A model with a symmetry has many minima at one level. Those share a line, unless all would fit. */
static void print_minima(Page page)
{
    if (!cograd_minimum(page.model, 0))
        return;
    bool by_level = cograd_minimum(page.model, MINIMA_SHOWN);
    fprintf(page.stream, "\n  %18s  %6s  point\n", "objective", "starts");
    const CogradMinimum *minimum;
    for (int i = 0, lines = 0; (minimum = cograd_minimum(page.model, i)); lines++) {
        if (lines == MINIMA_SHOWN) {
            fputs("  ... --json lists more\n", page.stream);
            break;
        }
        int hits = minimum->hits, count = by_level ? count_level(page.model, i, &hits) : 1;
        fprintf(page.stream, "  %18.10g  %6d  ", minimum->objective + 0.0, hits);
        print_coordinates(page, minimum->x);
        if (count > 1)
            fprintf(page.stream, " and %d other%s", count - 1, count > 2 ? "s" : "");
        fputc('\n', page.stream);
        i += count;
    }
}

/* The distance from each value to its nearer bound; negative beyond it. */
static double *find_slacks(Pool *pool, const double *values, const double *lower, const double *upper,
                           int count)
{
    double *slacks = TAKE(pool, double, count);
    for (int i = 0; i < count; i++)
        slacks[i] = fmin(lower ? values[i] - lower[i] : INFINITY, upper ? upper[i] - values[i] : INFINITY);
    return slacks;
}

/* At a solution, zeroes the slack of each active bound, and returns the multipliers with zeros for the other
 * bounds. People need not see what a method leaves of either. */
static const double *drop_traces(Pool *pool, const CogradResult *result, double *slacks, const double *given,
                                 int count)
{
    double *multipliers = cograd_take_copy(pool, given, count, sizeof *given);
    for (int i = 0; result->status == COGRAD_SOLVED && i < count; i++) {
        if (cograd_is_active(slacks[i], multipliers[i], result->violation))
            slacks[i] = 0;
        else
            multipliers[i] = 0;
    }
    return multipliers;
}

static void print_variables(Page page, const CogradResult *result)
{
    const CogradProblem *problem = cograd_problem(page.model);
    const double *x = cograd_point(page.model);
    ListingColumn columns[] = {{"value", x, false}, {"bound multiplier", NULL, true}};
    if (result->bound_multipliers) {
        double *slacks = find_slacks(page.pool, x, problem->lower, problem->upper, problem->variables);
        columns[1].values =
            drop_traces(page.pool, result, slacks, result->bound_multipliers, problem->variables);
    }
    cograd_print_table(page, ALL_VARIABLES, columns, COUNT_OF(columns), ADVICE);
}

static void print_constraints(Page page, const CogradResult *result)
{
    const CogradProblem *problem = cograd_problem(page.model);
    double *slacks = find_slacks(page.pool, cograd_constraint_values(page), problem->constraint_lower,
                                 problem->constraint_upper, problem->constraints);
    ListingColumn columns[] = {
        {"slack", slacks, false},
        {"multiplier", drop_traces(page.pool, result, slacks, result->multipliers, problem->constraints),
         false}};
    cograd_print_table(page, ALL_CONSTRAINTS, columns, COUNT_OF(columns), ADVICE);
}

void cograd_print_solution(Page page, const CogradResult *result, const CogradStatistics *statistics,
                           bool brief)
{
    print_summary(page, result);
    print_minima(page);
    cograd_print_statistics(page, statistics);
    if (brief || result->status == COGRAD_EVALUATION_ERROR)
        return;
    if (!statistics || has_bounds(cograd_problem(page.model))) /* whose table has the values */
        print_variables(page, result);
    print_constraints(page, result);
}

static void put_minima(Page page, bool brief)
{
    const CogradMinimum *minimum;
    long numbers = 0;
    for (int i = 0; (minimum = cograd_minimum(page.model, i)); i++) {
        fprintf(page.stream, "%s\n    {\"objective\": ", i ? "," : ",\n  \"minima\": [");
        cograd_json_number(page.stream, minimum->objective);
        fprintf(page.stream, ", \"hits\": %d, \"first_start\": %d", minimum->hits, minimum->first_start + 1);
        numbers += cograd_variable_count(page.model);
        if (!brief && numbers <= MOST_MINIMA_NUMBERS) {
            fputs(", \"variables\": ", page.stream);
            cograd_put_rows(page, ALL_VARIABLES, minimum->x, 0);
        }
        fputs(cograd_minimum(page.model, i + 1) ? "}" : "}\n  ]", page.stream);
    }
}

void cograd_write_solution_json(Page page, const CogradResult *result, const CogradStatistics *statistics,
                                bool brief)
{
    FILE *stream = page.stream;
    fprintf(stream, "{\n  \"status\": \"%s\"", cograd_status_name(result->status));
    cograd_put_text(stream, "message", result->message);
    cograd_put_text(stream, "method", result->method);
    cograd_put_text(stream, "backend", cograd_backend_name(page.model));
    cograd_put_number(stream, "objective", result->objective);
    cograd_put_number(stream, "optimality", result->optimality);
    cograd_put_number(stream, "violation", result->violation);
    cograd_put_number(stream, "relative_optimality", result->relative_optimality);
    cograd_put_number(stream, "relative_violation", result->relative_violation);
    if (*result->warning)
        cograd_put_text(stream, "warning", result->warning);
    fprintf(stream,
            ",\n  \"iterations\": %ld"
            ",\n  \"evaluations\": {\"objective\": %ld, \"gradient\": %ld, \"hessian\": %ld}"
            ",\n  \"seconds\": {\"compile\": %.6g, \"solve\": %.6g}",
            result->iterations, result->objective_evaluations, result->gradient_evaluations,
            result->hessian_evaluations, cograd_compile_seconds(page.model), result->seconds);
    put_minima(page, brief);
    cograd_put_statistics(page, statistics);
    if (!brief) {
        cograd_put_listing(page, "variables", ALL_VARIABLES, cograd_point(page.model));
        cograd_put_listing(page, "multipliers", ALL_CONSTRAINTS, result->multipliers);
        if (has_bounds(cograd_problem(page.model)))
            cograd_put_listing(page, "bound_multipliers", ALL_VARIABLES, result->bound_multipliers);
    }
    fputs("\n}\n", stream);
}

static void write_csv_rows(Page page, RowKind rows, const double *const columns[4])
{
    int count = cograd_row_count(page, rows);
    for (int i = 0; i < count && !ferror_unlocked(page.stream); i++) {
        cograd_csv_text(page.stream, cograd_row_name(page, rows, i));
        for (int k = 0; k < 4; k++) {
            putc_unlocked(',', page.stream);
            cograd_csv_number(page.stream, columns[k] ? columns[k][i] : NAN);
        }
        fputs_unlocked(rows == ALL_CONSTRAINTS ? ",constraint\n" : ",variable\n", page.stream);
    }
}

void cograd_write_solution_csv(Page page, const CogradResult *result)
{
    const CogradProblem *problem = cograd_problem(page.model);
    fputs("name,value,lower,upper,multiplier,kind\n", page.stream);
    write_csv_rows(page, ALL_VARIABLES,
                   (const double *[]){cograd_point(page.model), problem->lower, problem->upper,
                                      result->bound_multipliers});
    write_csv_rows(page, ALL_CONSTRAINTS,
                   (const double *[]){cograd_constraint_values(page), problem->constraint_lower,
                                      problem->constraint_upper, result->multipliers});
    const char *objective = cograd_objective_name(page.model);
    if (objective && *objective) {
        cograd_csv_text(page.stream, objective);
        fputc(',', page.stream);
        cograd_csv_number(page.stream, result->objective);
        fputs(",,,,objective\n", page.stream);
    }
}
