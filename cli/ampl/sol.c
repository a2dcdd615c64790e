#include "cli/ampl/sol.h"

#include "base/cells.h"
#include "base/digits.h"

#include <math.h>
#include <string.h>

/* AMPL's solve_result_num. The hundreds say solved, infeasible, unbounded, limit or failure. */
static int result_code(CogradStatus status)
{
    static const int CODES[] = {[COGRAD_SOLVED] = 0,          [COGRAD_INFEASIBLE] = 200,
                                [COGRAD_UNBOUNDED] = 300,     [COGRAD_ITERATION_LIMIT] = 400,
                                [COGRAD_TIME_LIMIT] = 401,    [COGRAD_INTERRUPTED] = 402,
                                [COGRAD_STALLED] = 500,       [COGRAD_EVALUATION_ERROR] = 501,
                                [COGRAD_OUT_OF_MEMORY] = 502, [COGRAD_INVALID] = 503};
    return CODES[status];
}

/* The AMPL Solver Library reads no number that is not finite. */
static bool can_write(const double *values, int count)
{
    for (int k = 0; values && k < count; k++)
        if (!isfinite(values[k]))
            return false;
    return values;
}

static void write_number(FILE *stream, double value)
{
    char digits[NUMBER_SIZE];
    fputs_unlocked(cograd_spell_number(value, digits), stream);
    putc_unlocked('\n', stream);
}

/* Readers take a line into a small buffer, and Pyomo's decodes it as UTF-8. */
static void write_message(FILE *stream, const char *message)
{
    enum { LONGEST_LINE = 480 };
    size_t column = 0;
    for (const unsigned char *at = (const unsigned char *)message; *at;) {
        size_t length = *at < 0x80 ? 1 : cograd_utf8_length(at);
        column = *at == '\n' ? 0 : column + length;
        if (column <= LONGEST_LINE)
            fwrite(at, 1, length, stream);
        at += length ? length : 1;
    }
    fputc('\n', stream);
}

/* The .nl file's options go back as they came. Readers need at least three, and count a tolerance as two. */
static void write_options(FILE *stream, const NlHeader *header)
{
    enum { FEWEST = 3 };
    int count = header->option_count < FEWEST ? FEWEST : header->option_count;
    fprintf(stream, "Options\n%d\n", count + 2 * header->has_tolerance);
    for (int k = 0; k < count; k++)
        fprintf(stream, "%ld\n", header->options[k]);
}

/* The multipliers that have a sign, or with 0 all of them. Each variable with such a bound gets an entry,
 * since Pyomo's users look them up as they do Ipopt's. */
static void write_suffix(FILE *stream, const char *name, const AmplAnswer *answer, const double *bounds,
                         int sign)
{
    enum { REAL_OF_VARIABLES = 4 };
    int count = answer->problem->variables, entries = 0;
    for (int j = 0; j < count; j++)
        entries += !sign || (bounds && isfinite(bounds[j]));
    if (!entries)
        return;
    fprintf(stream, "suffix %d %d %zu 0 0\n%s\n", REAL_OF_VARIABLES, entries, strlen(name) + 1, name);
    for (int j = 0; j < count; j++) {
        if (sign && !isfinite(bounds[j]))
            continue;
        double value = answer->result->bound_multipliers[j];
        fprintf(stream, "%d ", j);
        write_number(stream, sign * value < 0 ? 0 : value);
    }
}

static void write_bound_multipliers(FILE *stream, const AmplAnswer *answer)
{
    const CogradProblem *problem = answer->problem;
    int of_lower = problem->maximize ? -1 : 1; /* raising a lower bound can only make the optimum worse */
    if (answer->bound_suffix == BOUNDS_AS_RC)
        write_suffix(stream, "rc", answer, NULL, 0);
    if (answer->bound_suffix == BOUNDS_AS_IPOPT) {
        write_suffix(stream, "ipopt_zL_out", answer, problem->lower, of_lower);
        write_suffix(stream, "ipopt_zU_out", answer, problem->upper, -of_lower);
    }
}

void cograd_write_sol(FILE *stream, const NlHeader *header, const AmplAnswer *answer)
{
    const CogradResult *result = answer->result;
    int m = can_write(result->multipliers, header->constraints) ? header->constraints : 0;
    int n = can_write(answer->x, header->variables) ? header->variables : 0;
    write_message(stream, answer->message);
    write_options(stream, header);
    fprintf(stream, "%d\n%d\n%d\n%d\n", header->constraints, m, header->variables, n);
    if (header->has_tolerance)
        write_number(stream, header->tolerance);
    for (int i = 0; i < m; i++)
        write_number(stream, result->multipliers[i]);
    for (int j = 0; j < n; j++)
        write_number(stream, answer->x[j]);
    fprintf(stream, "objno %d %d\n", answer->objective, result_code(result->status));
    if (header->takes_suffixes && n && can_write(result->bound_multipliers, n))
        write_bound_multipliers(stream, answer);
}
