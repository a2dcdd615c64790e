/* recipe.c: a table such as sqrt(i), written as the model's own formula in loops. The formula is worked out
 * here first, and stands only for the elements that it gives to the last bit. */
#include "compiler/export/c/file.h"
#include "compiler/lower/lower.h"
#include "compiler/lower/pieces.h"

#include <string.h>

enum { MOST_NODES = 200, SHORT_ENOUGH = 40, SHORTEST_TABLE = 8 };

/* Marks an element that the formula gives. It is a value that no table is likely to hold. */
static const double SETTLED = 0x1.5e771edp-1021;

/* The vertex that each dummy index in scope stands for. */
typedef struct Meaning {
    const struct Meaning *next;
    int slot, vertex;
} Meaning;

typedef struct {
    Model *model;
    Kernel kernel; /* place 0 is the table's; each other is a dummy's value */
    const Node *node;
    const Meaning *meanings;
    int nodes;
} Translation;

static int translate(void *context, const Node *node);

/* A parameter's own formula, at the reference's subscripts. */
static int translate_reference(Translation *translation, const Node *node)
{
    const Symbol *symbol = node->symbol;
    const Node *formula = symbol->body ? symbol->body : symbol->initial;
    if (symbol->kind != SYMBOL_PARAMETER || !formula || symbol->recursive || !symbol->indexing)
        return NO_VERTEX;
    Meaning own[MAX_DIMENSION];
    const Node *dummies[MAX_LIVE_DUMMIES];
    int count = cograd_bound_dummies(symbol->indexing, dummies);
    for (int k = 0; k < count; k++)
        own[k] = (Meaning){k ? &own[k - 1] : NULL, dummies[k]->slot, translate(translation, node->kids[k])};
    const Meaning *outer = translation->meanings;
    translation->meanings = count ? &own[count - 1] : NULL;
    int vertex = translate(translation, formula);
    translation->meanings = outer;
    return vertex;
}

/* The interpreter squares by multiplying. */
static int translate_operation(Translation *translation, const Node *node)
{
    Graph *graph = translation->kernel.graph;
    int number = cograd_translate(graph, node, translate, translation), two = cograd_constant(graph, 2);
    Vertex vertex = number == NO_VERTEX ? (Vertex){0} : *cograd_vertex(graph, number);
    return vertex.kind == VERTEX_POWER && vertex.operands[1] == two
               ? cograd_times(graph, vertex.operands[0], vertex.operands[0])
               : number;
}

static int translate(void *context, const Node *node)
{
    Translation *translation = context;
    Graph *graph = translation->kernel.graph;
    if (node->flags & NODE_RANDOM || node->type > TYPE_TRUTH ||
        (translation->nodes += 1 + node->count) > MOST_NODES)
        return NO_VERTEX;
    if (cograd_is_named_constant(node))
        return cograd_named_constant(graph, translation->model, node);
    if (!node->dummies) {
        int named = cograd_has_named_constant(node) ? translate_operation(translation, node) : NO_VERTEX;
        if (named != NO_VERTEX)
            return named;
        Value value = cograd_value(translation->model, node);
        return cograd_is_string(value) ? NO_VERTEX : cograd_constant(graph, value);
    }
    if (node->kind == NODE_REFERENCE)
        return translate_reference(translation, node);
    for (const Meaning *meaning = translation->meanings; node->kind == NODE_DUMMY && meaning;
         meaning = meaning->next)
        if (meaning->slot == node->slot)
            return meaning->vertex;
    return translate_operation(translation, node);
}

static void translate_all(void *context)
{
    Translation *translation = context;
    translation->kernel.root = translate(translation, translation->node);
}

/* A constant in a branch that is never taken may have no value. That is no fault of the model's. */
static bool try_translation(Pool *pool, Translation *translation)
{
    return cograd_try_forgiving(pool, translation->model, translate_all, translation, &(bool){true}) &&
           translation->kernel.root != NO_VERTEX;
}

static double position(const Placement *place, const long counters[MAX_RANK])
{
    Column column = {.base = (double)place->base};
    memcpy(column.strides, place->strides, sizeof column.strides);
    return cograd_column_value(&column, counters);
}

/* Copies the values, with SETTLED for those that the kernel gives. Returns how many others there are. */
static long mask(Pool *pool, Model *model, const Kernel *kernel, const double *values, double *masked)
{
    VertexList vertices = cograd_needed_vertices(kernel->graph, pool, &kernel->root, 1);
    double *results = TAKE(pool, double, kernel->graph->vertices.count);
    long counters[MAX_RANK] = {0}, others = 0;
    do {
        for (int k = 0; k < vertices.count; k++) {
            const Vertex *vertex = cograd_vertex(kernel->graph, vertices.at[k]);
            results[vertices.at[k]] =
                vertex->kind == VERTEX_INDEX
                    ? position(&kernel->places.at[vertex->place], counters)
                    : cograd_constant_value(model, kernel->graph, vertices.at[k], results);
        }
        long k = (long)position(kernel->places.at, counters);
        masked[k] = results[kernel->root] == values[k] ? SETTLED : values[k];
        others += masked[k] != SETTLED;
    } while (cograd_next_instance(&kernel->box, cograd_all_dimensions(&kernel->box), counters));
    return others;
}

/* The runs that set what the formula does not, or false if they are no shorter than the series. */
static bool find_exceptions(Pool *pool, Model *model, Kernel *kernel, const Series *series,
                            Series *exceptions)
{
    double *masked = TAKE(pool, double, series->count);
    long others = mask(pool, model, kernel, series->values, masked);
    if (2 * others > series->count && kernel->box.rank == 2) {
        /* Lowering may have exchanged the loops. */
        kernel->places.at[0] = (Placement){.strides = {1, kernel->box.extents[0]}};
        others = mask(pool, model, kernel, series->values, masked);
    }
    if (2 * others > series->count)
        return false;
    *exceptions = (Series){.values = masked, .count = series->count};
    if (!others)
        return true;
    cograd_find_runs(pool, exceptions);
    int kept = 0;
    for (int k = 0; k < exceptions->runs.count; k++)
        if (exceptions->runs.at[k].rule != RULE_CONSTANT || exceptions->runs.at[k].scale != SETTLED)
            exceptions->runs.at[kept++] = exceptions->runs.at[k];
    exceptions->runs.count = kept;
    exceptions->values = series->values;
    return cograd_is_regular(exceptions) && cograd_series_length(exceptions) < cograd_series_length(series);
}

static void write_loops(File *file, Text *text, const Kernel *kernel, const char *array)
{
    Routine routine = {.kernel = kernel, .graph = kernel->graph};
    for (int k = 0; k < kernel->places.count; k++)
        PUSH(file->pool, routine.places, kernel->places.at[k]);
    PUSH(file->pool, routine.outputs, (Output){.vertex = kernel->root});
    Speller speller = cograd_formula_speller(file, &routine);
    speller.text = text;
    cograd_open_loops(&speller, "0", cograd_format(file->pool, "%ld", kernel->box.extents[0]));
    speller.name_count = file->temporaries;
    cograd_declare_temporaries(&speller);
    if (!kernel->box.rank) /* a single value has no block of its own */
        file->temporaries = speller.name_count;
    cograd_line(&speller, "%s[", array);
    cograd_spell_position(&speller, kernel->places.at);
    cograd_append(text, "] = ");
    cograd_spell_vertex(&speller, kernel->root);
    cograd_append(text, ";\n");
    cograd_close_loops(&speller);
}

static bool is_plainer_as_numbers(const Recipe *recipe, const Series *series)
{
    return !cograd_has_named_constant(recipe->node) &&
           (series->count < SHORTEST_TABLE ||
            (cograd_is_regular(series) && cograd_series_length(series) <= SHORT_ENOUGH &&
             series->listed <= 4));
}

bool cograd_write_recipe(File *file, Text *text, const Recipe *recipe, const Series *series,
                         const char *array, long offset)
{
    if (!recipe || cograd_box_size(&recipe->box) != series->count || is_plainer_as_numbers(recipe, series))
        return false;
    Pool *pool = cograd_pool_child(file->pool);
    Translation translation = {.model = file->exported->model,
                               .kernel = {.box = recipe->box, .graph = cograd_graph_create(pool)},
                               .node = recipe->node};
    Kernel *kernel = &translation.kernel;
    Meaning meanings[MAX_RANK];
    PUSH(pool, kernel->places, cograd_dense_place(&recipe->box, 0));
    for (int k = 0; k < recipe->dummy_count; k++) {
        PUSH(pool, kernel->places, recipe->values[k]);
        meanings[k] = (Meaning){translation.meanings, recipe->slots[k],
                                cograd_leaf(kernel->graph, VERTEX_INDEX, 0, k + 1, true)};
        translation.meanings = &meanings[k];
    }
    Series exceptions;
    bool works = try_translation(pool, &translation) &&
                 find_exceptions(pool, translation.model, kernel, series, &exceptions);
    if (works) {
        kernel->places.at[0].base = offset;
        write_loops(file, text, kernel, array);
        cograd_write_fill(text, &exceptions, array, offset);
    }
    cograd_pool_destroy(pool);
    return works;
}

bool cograd_has_whole_axes(Model *model, const Symbol *symbol, Axis axes[MAX_DIMENSION])
{
    if (!symbol->indexing || !cograd_domain(model, symbol)->count ||
        !cograd_set_axes(cograd_domain(model, symbol), axes))
        return false;
    for (int d = 0; d < symbol->arity; d++) {
        const double numbers[] = {axes[d].from, axes[d].step,
                                  axes[d].from + axes[d].step * (double)axes[d].count};
        for (int k = 0; k < COUNT_OF(numbers); k++)
            if (!(fabs(numbers[k]) < 1e9) || numbers[k] != floor(numbers[k]))
                return false;
    }
    return true;
}

bool cograd_declared_recipe(const File *file, const Symbol *symbol, const Node *formula, Recipe *recipe)
{
    Model *model = file->exported->model;
    Axis axes[MAX_DIMENSION] = {0};
    if (!formula || symbol->arity > MAX_RANK ||
        (symbol->indexing && !cograd_has_whole_axes(model, symbol, axes)))
        return false;
    *recipe = (Recipe){.node = formula, .box = {.rank = symbol->arity}, .dummy_count = symbol->arity};
    const Node *dummies[MAX_LIVE_DUMMIES];
    for (int d = 0, count = cograd_bound_dummies(symbol->indexing, dummies); d < count; d++) {
        recipe->slots[d] = dummies[d]->slot;
        recipe->box.names[d] = cograd_dummy_name(model, recipe->slots[d]);
        recipe->box.extents[d] = axes[d].count;
        recipe->values[d].base = (long)axes[d].from;
        recipe->values[d].strides[d] = (long)axes[d].step;
    }
    return true;
}
