/* functions.c: the functions that the header offers. */
#include "compiler/export/c/file.h"
#include "compiler/kernel/inlining.h"

#include <math.h>
#include <string.h>

/* With more declarations than this, a vector is set as a whole. */
enum { MOST_CITED_FAMILIES = 40 };

static void write_sizes(File *file)
{
    cograd_begin_function(file);
    cograd_append_template(file, &file->body,
                           "    *variables = $VARIABLES;\n"
                           "    *constraints = $CONSTRAINTS;\n"
                           "    *jacobian_entries = $JACOBIAN_ENTRIES;\n"
                           "    return sizeof(@workspace);\n");
    cograd_publish(
        file, "/* For callers in other languages: writes the sizes, and returns the bytes of a workspace. */",
        "size_t @sizes(int *variables, int *constraints, int *jacobian_entries)");
}

/* An array to be set; without values every element is `otherwise`. */
typedef struct {
    const char *name;
    const double *values;
    double otherwise;
} Vector;

/* What a declaration says about the vector of this name. */
static const Node *formula_for(const Symbol *symbol, const char *name)
{
    return !strcmp(name, "lower") ? symbol->lower : !strcmp(name, "upper") ? symbol->upper : symbol->initial;
}

/* The symbol that the part belongs to may be NULL. */
static void write_part(File *file, const Vector *vector, const Symbol *symbol, long first, long count)
{
    if (vector->values) {
        Recipe recipe;
        bool has_recipe =
            symbol && cograd_declared_recipe(file, symbol, formula_for(symbol, vector->name), &recipe);
        cograd_fill(file, &file->body, vector->name, first,
                    (Series){.values = vector->values + first, .count = count}, has_recipe ? &recipe : NULL);
    } else if (count) {
        cograd_appendf(&file->body, "    for (long k = 0; k < %ld; k++)\n        %s[k] = ", count,
                       vector->name);
        cograd_spell_constant(&file->body, vector->otherwise);
        cograd_append(&file->body, ";\n");
    }
}

static void write_vectors(File *file, const Vector *vectors, int vector_count, Symbols families, long size)
{
    bool cited = families.count <= MOST_CITED_FAMILIES, any_values = false;
    for (int v = 0; v < vector_count; v++) {
        any_values |= vectors[v].values != NULL;
        if (!cited || !vectors[v].values)
            write_part(file, &vectors[v], NULL, 0, size);
    }
    for (int k = 0; cited && any_values && k < families.count; k++) {
        if (families.at[k]->size)
            cograd_cite(file, families.at[k], "");
        for (int v = 0; v < vector_count; v++)
            if (vectors[v].values)
                write_part(file, &vectors[v], families.at[k], families.at[k]->offset, families.at[k]->size);
    }
}

static void write_start(File *file)
{
    const Instance *instance = file->exported->instance;
    cograd_begin_function(file);
    write_vectors(file, &(Vector){"point", file->exported->start, 0}, 1, instance->variable_families,
                  instance->variables);
    cograd_publish(file, "/* The model's start point. */", "void @start(double *point)");
}

/* The bounds of one kind that follow a tunable. `lower_side` is the first of that kind's two sides. */
static void write_tuned_bounds(File *file, BoundSide lower_side)
{
    bool computed = false;
    for (int k = 0; k < file->program->tuned_bounds.count; k++) {
        const TunedBound *bound = &file->program->tuned_bounds.at[k];
        if (bound->side != lower_side && bound->side != lower_side + 1)
            continue;
        if (!computed) {
            cograd_append(&file->body, "\n    /* Those that depend on a tunable parameter. */\n");
            cograd_write_plan(file, cograd_plan(file->pool, file->program, TASK_BOUNDS));
        }
        computed = true;
        cograd_appendf(&file->body,
                       "    for (long k = 0; k < %ld; k++)\n        %s[k + %ld] = %s[k + %ld];\n",
                       bound->count, bound->side == lower_side ? "lower" : "upper", bound->first,
                       file->arrays[SPACE_W], bound->source);
    }
}

static void write_bounds(File *file)
{
    const CogradProblem *problem = file->exported->problem;
    const Instance *instance = file->exported->instance;
    cograd_begin_function(file);
    write_vectors(file, (Vector[]){{"lower", problem->lower, -INFINITY}, {"upper", problem->upper, INFINITY}},
                  2, instance->variable_families, instance->variables);
    write_tuned_bounds(file, BOUND_LOWER);
    cograd_publish(
        file, "/* lower <= point <= upper. HUGE_VAL stands for no bound, and equal bounds fix a variable. */",
        "void @bounds(double *lower, double *upper, @workspace *work)");

    cograd_begin_function(file);
    write_vectors(file,
                  (Vector[]){{"lower", problem->constraint_lower, -INFINITY},
                             {"upper", problem->constraint_upper, INFINITY}},
                  2, instance->constraint_families, instance->constraints);
    write_tuned_bounds(file, BOUND_CONSTRAINT_LOWER);
    cograd_publish(file, "/* lower <= constraints <= upper. Equal bounds make an equation. */",
                   "void @constraint_bounds(double *lower, double *upper, @workspace *work)");
}

static void write_task(File *file, Task task, const char *comment, const char *signature)
{
    cograd_begin_function(file);
    const Plan *plan = cograd_plan(file->pool, file->program, task);
    cograd_write_plan(file, plan);
    if (plan->cleared[SPACE_F])
        cograd_append(&file->body, "    return objective;\n");
    cograd_publish(file, comment, signature);
}

static Patterns write_evaluations(File *file)
{
    cograd_inline_intermediates(file->pool, file->program);
    write_task(file, TASK_OBJECTIVE,
               "/* The objective, in the model's own sense: a maximum is not negated. */",
               "double @~objective(const double *point, @workspace *work)");
    write_task(file, TASK_GRADIENT, "/* Writes the gradient, and returns the objective. */",
               "double @~gradient(const double *point, double *gradient, @workspace *work)");
    write_task(
        file, TASK_CONSTRAINTS,
        "/* The constraints' values. One with variables on both sides is its left side less its right. */",
        "void @~constraints(const double *point, double *values, @workspace *work)");
    Patterns patterns = {.jacobian = cograd_write_jacobian(file)};
    file->arrays[SPACE_X_BAR] = "product";
    write_task(
        file, TASK_PRODUCT,
        "/* The Hessian of objective_weight * objective + the sum of multipliers[i] * constraint i, times a\n"
        " * direction. Without constraints `multipliers` may be NULL. */",
        "void @~hessian_product(const double *point, double objective_weight, const double *multipliers,\n"
        "    const double *direction, double *product, @workspace *work)");
    patterns.hessian = cograd_write_hessian(file);
    return patterns;
}

static void write_tunables(File *file)
{
    Identifiers endings = {.pool = file->pool};
    for (int k = 0; k < file->families[OF_TUNABLES].count; k++) {
        const Family *family = &file->families[OF_TUNABLES].at[k];
        Text comment = {.pool = file->pool};
        cograd_append(&comment, "/* Where to change ");
        cograd_append_remark(&comment, family->name);
        cograd_appendf(&comment, family->scalar ? ". */" : ": %ld values, in the order of its index set. */",
                       family->count);
        const char *ending =
            cograd_claim_identifier(&endings, cograd_format(file->pool, "tunable_%s", family->name));
        cograd_begin_function(file);
        cograd_appendf(&file->body, "    return &work->tunables[%ld];\n", family->first);
        cograd_publish(file, comment.at, cograd_format(file->pool, "double *@%s(@workspace *work)", ending));
    }
}

static void write_hessian_size(File *file)
{
    bool is_left_out = file->patterns.hessian.count < 0;
    cograd_begin_function(file);
    cograd_append_template(file, &file->body,
                           is_left_out ? "    return -1;\n" : "    return $HESSIAN_ENTRIES;\n");
    cograd_publish(
        file,
        is_left_out
            ? "/* Returns -1: the sparse Hessian is too large to export, so there is no @hessian, and\n"
              " * $HESSIAN_ENTRIES is not defined. */"
            : "/* For callers in other languages: $HESSIAN_ENTRIES. */",
        "int @hessian_size(void)");
    if (is_left_out)
        cograd_warning(
            cograd_model_diagnostics(file->exported->model), NOWHERE,
            "the sparse Hessian is too large to export, so %shessian is left out; use %shessian_product",
            file->prefix, file->prefix);
}

#define INITIALIZE "void @initialize(@workspace *work)"

void cograd_write_functions(File *file)
{
    cograd_add_prototype(
        file, "/* Prepares a workspace. Call it once, before any other function that takes one. */",
        INITIALIZE);
    write_tunables(file);
    write_sizes(file);
    write_start(file);
    write_bounds(file);
    file->patterns = write_evaluations(file);
    write_hessian_size(file);
}

Patterns cograd_write_smooth_functions(File *file)
{
    file->program = cograd_copy_program(file->pool, file->program->smooth);
    file->form = "smooth_";
    cograd_list_families(file);
    cograd_append(&file->functions, "/* The same problem with extra variables and constraints in place of "
                                    "its kinks, for the solver. */\n\n");
    return write_evaluations(file);
}

void cograd_write_initialize(File *file)
{
    cograd_begin_function(file);
    cograd_append(&file->aliases, cograd_text_string(&file->work.constants));
    for (int k = 0; k < cograd_model_symbols(file->exported->model).count; k++)
        if (file->named[k].in_fills)
            file->named[k].declared_in = file->function_number;
    for (int k = 0; k < file->families[OF_TUNABLES].count; k++) {
        const Family *family = &file->families[OF_TUNABLES].at[k];
        const Symbol *symbol = cograd_find_symbol(file->exported->model, family->name);
        cograd_cite(file, symbol, "");
        write_part(file, &(Vector){"work->tunables", file->exported->tunables, 0}, symbol, family->first,
                   family->count);
    }
    if (file->work.fills.length)
        cograd_appendf(&file->body, "\n    /* Tables that follow a rule. */\n%s", file->work.fills.at);
    cograd_end_function(file, INITIALIZE);
}
