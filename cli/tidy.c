#include "cli/tidy.h"

#include "base/cells.h"
#include "cli/solution.h"
#include "library/bulk.h"

#include <math.h>

enum { VALUE, LOWER, UPPER, MULTIPLIER, FIGURES };

typedef struct {
    Page page;
    int subscripts; /* the most that a declaration has */
    const double
        *figures[COGRAD_CONSTRAINT + 1][FIGURES]; /* for each kind, by number; NULL for empty cells */
} Tidy;

static const char *const KINDS[] = {[COGRAD_VARIABLE] = "variable",
                                    [COGRAD_DEFINED_VARIABLE] = "defined",
                                    [COGRAD_CONSTRAINT] = "constraint"};

static void write_row(const Tidy *tidy, const CogradDeclaration *declaration, const CogradKey *keys,
                      int entry)
{
    FILE *stream = tidy->page.stream;
    const double *const *figures = tidy->figures[declaration->kind];
    cograd_csv_text(stream, declaration->name);
    for (int d = 0; d < tidy->subscripts; d++) {
        CogradKey key =
            d < declaration->subscripts ? keys[(long)d * declaration->count + entry] : (CogradKey){NULL, NAN};
        putc_unlocked(',', stream);
        if (key.text)
            cograd_csv_text(stream, key.text);
        else
            cograd_csv_number(stream, key.number);
    }
    for (int k = 0; k < FIGURES; k++) {
        putc_unlocked(',', stream);
        cograd_csv_number(
            stream, figures[k] ? figures[k][entry + (declaration->first > 0 ? declaration->first : 0)] : NAN);
    }
    putc_unlocked(',', stream);
    fputs_unlocked(KINDS[declaration->kind], stream);
    putc_unlocked('\n', stream);
}

static double **find_defined_values(Page page, int count)
{
    double **values = TAKE(page.pool, double *, count);
    for (int i = 0; i < count; i++) {
        const CogradDeclaration *declaration = cograd_declaration(page.model, i);
        if (declaration->kind == COGRAD_DEFINED_VARIABLE)
            values[i] = TAKE(page.pool, double, declaration->count);
    }
    if (cograd_all_defined_values(page.model, values))
        cograd_pool_exhausted(page.pool);
    return values;
}

/* The solve did not need a defined variable that cannot be worked out, so that costs only its own rows. */
static void write_declaration(Tidy *tidy, Pool *pool, int index)
{
    CogradModel *model = tidy->page.model;
    const CogradDeclaration *declaration = cograd_declaration(model, index);
    if (declaration->kind == COGRAD_DEFINED_VARIABLE && !tidy->figures[COGRAD_DEFINED_VARIABLE][VALUE]) {
        fprintf(stderr, "cograd: warning: the CSV leaves out %s: too many of its entries have no value\n",
                declaration->name);
        return;
    }
    CogradKey *keys = TAKE(pool, CogradKey, (long)declaration->subscripts * declaration->count);
    for (int d = 0; d < declaration->subscripts; d++)
        if (cograd_declaration_keys(model, index, d, keys + (long)d * declaration->count))
            cograd_pool_exhausted(pool);
    for (int entry = 0; entry < declaration->count && !ferror_unlocked(tidy->page.stream); entry++)
        write_row(tidy, declaration, keys, entry);
}

static void write_objective(const Tidy *tidy, double value)
{
    FILE *stream = tidy->page.stream;
    const char *name = cograd_objective_name(tidy->page.model);
    if (!name)
        cograd_pool_exhausted(tidy->page.pool);
    if (!*name)
        return;
    cograd_csv_text(stream, name);
    for (int d = 0; d <= tidy->subscripts; d++)
        fputc(',', stream);
    cograd_csv_number(stream, value);
    fputs(",,,,objective\n", stream);
}

void cograd_write_tidy_csv(Page page, const CogradResult *result)
{
    const CogradProblem *problem = cograd_problem(page.model);
    Tidy tidy = {page,
                 0,
                 {[COGRAD_VARIABLE] = {cograd_point(page.model), problem->lower, problem->upper,
                                       result->bound_multipliers},
                  [COGRAD_CONSTRAINT] = {cograd_constraint_values(page), problem->constraint_lower,
                                         problem->constraint_upper, result->multipliers}}};
    int count = cograd_declaration_count(page.model);
    if (count < 0)
        cograd_pool_exhausted(page.pool);
    double **defined = find_defined_values(page, count);
    fputs("name", page.stream);
    for (int i = 0; i < count; i++)
        while (tidy.subscripts < cograd_declaration(page.model, i)->subscripts)
            fprintf(page.stream, ",index%d", ++tidy.subscripts);
    fputs(",value,lower,upper,multiplier,kind\n", page.stream);
    for (int i = 0; i < count; i++) {
        Pool *pool = cograd_pool_child(page.pool);
        tidy.figures[COGRAD_DEFINED_VARIABLE][VALUE] = defined[i];
        write_declaration(&tidy, pool, i);
        cograd_pool_destroy(pool);
    }
    write_objective(&tidy, result->objective);
}
