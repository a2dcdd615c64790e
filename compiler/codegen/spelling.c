#include "compiler/codegen/spelling.h"

#include "base/digits.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* An expression with more operations than this is broken up by a name. */
enum { LONGEST_EXPRESSION = 14 };

/* How tightly an expression binds. */
typedef enum { AS_SUM, AS_PRODUCT, AS_ATOM } Tightness;

static const char *const SPACE_NAMES[SPACE_COUNT] = {
    "x",     "w",     "derived",   "data",  "tunables", "f",       "c",     "x_dot", "w_dot",
    "x_bar", "w_bar", "w_bar_dot", "f_bar", "c_bar",    "entries", "first", "second"};

static const char *const DEFAULT_COUNTERS[MAX_RANK] = {"i0", "i1", "i2", "i3"};

static const struct {
    const char *name, *definition;
} HELPERS[VERTEX_KIND_COUNT] = {
    [VERTEX_LESS] = {"less", "(double a, double b) { return a < b ? 1.0 : a >= b ? 0.0 : NAN; }"},
    [VERTEX_AT_MOST] = {"at_most", "(double a, double b) { return a <= b ? 1.0 : a > b ? 0.0 : NAN; }"},
    [VERTEX_EQUAL] = {"equal", "(double a, double b) { return a == b ? 1.0 : a < b || a > b ? 0.0 : NAN; }"},
    [VERTEX_SELECT] = {"choose", "(double c, double a, double b) { return c > 0 ? a : c == 0 ? b : c; }"},
};

void cograd_define_helper(Text *text, VertexKind kind)
{
    if (HELPERS[kind].name)
        cograd_appendf(text, "static inline double %s%s\n", HELPERS[kind].name, HELPERS[kind].definition);
}

const char *cograd_space_name(Space space)
{
    return SPACE_NAMES[space];
}

static const Vertex *vertex_at(const Speller *speller, int vertex)
{
    return cograd_vertex(speller->routine->graph, vertex);
}

void cograd_start_spelling(Speller *speller)
{
    const Routine *routine = speller->routine;
    Pool *pool = speller->text->pool;
    for (int d = 0; d < MAX_RANK; d++)
        speller->counters[d] = speller->counters[d] ? speller->counters[d] : DEFAULT_COUNTERS[d];
    speller->vertices = cograd_routine_vertices(routine, pool);
    speller->uses = TAKE(pool, int, routine->graph->vertices.count);
    speller->names = TAKE(pool, int, routine->graph->vertices.count);
    speller->name_count = 0;
    for (int k = 0; k < routine->outputs.count; k++)
        speller->uses[routine->outputs.at[k].vertex]++;
    for (int k = 0; k < speller->vertices.count; k++) {
        const Vertex *vertex = vertex_at(speller, speller->vertices.at[k]);
        for (int j = 0; j < cograd_arity(vertex); j++)
            speller->uses[vertex->operands[j]]++;
    }
}

unsigned cograd_read_spaces(const Speller *speller)
{
    unsigned spaces = 0;
    for (int k = 0; k < speller->vertices.count; k++) {
        const Vertex *vertex = vertex_at(speller, speller->vertices.at[k]);
        spaces |= vertex->kind == VERTEX_LOAD ? 1U << vertex->space : 0;
    }
    return spaces;
}

unsigned cograd_written_spaces(const Routine *routine)
{
    unsigned spaces = 0;
    for (int k = 0; k < routine->outputs.count; k++)
        spaces |= 1U << routine->outputs.at[k].space;
    return spaces;
}

void cograd_line(Speller *speller, const char *format, ...)
{
    for (int k = 0; k < speller->depth; k++)
        cograd_append(speller->text, "    ");
    va_list arguments;
    va_start(arguments, format);
    cograd_append_list(speller->text, format, arguments);
    va_end(arguments);
}

void cograd_spell_constant(Text *text, double value)
{
    char digits[NUMBER_SIZE];
    if (!isfinite(value)) {
        cograd_append(text, isnan(value) ? "NAN" : value > 0 ? "HUGE_VAL" : "-HUGE_VAL");
        return;
    }
    cograd_append(text, value == 0 && signbit(value) ? "-" : "");
    cograd_append(text, cograd_spell_number(value, digits));
    if (!strpbrk(digits, ".e"))
        cograd_append(text, ".0");
}

void cograd_spell_position(Speller *speller, const Placement *place)
{
    Text *text = speller->text;
    bool first = true;
    for (int d = 0; d < MAX_RANK; d++) {
        long stride = place->strides[d];
        if (!stride)
            continue;
        cograd_append(text, first ? (stride < 0 ? "-" : "") : stride < 0 ? " - " : " + ");
        if (labs(stride) != 1)
            cograd_appendf(text, "%ld * ", labs(stride));
        cograd_append(text, speller->counters[d]);
        first = false;
    }
    if (first)
        cograd_appendf(text, "%ld", place->base);
    else if (place->base)
        cograd_appendf(text, " %c %ld", place->base < 0 ? '-' : '+', labs(place->base));
}

void cograd_spell_cast(Speller *speller, const char *type, const Placement *place)
{
    long terms = place->base != 0;
    for (int d = 0; d < MAX_RANK; d++)
        terms += labs(place->strides[d]);
    cograd_appendf(speller->text, terms > 1 ? "(%s)(" : "(%s)", type);
    cograd_spell_position(speller, place);
    cograd_append(speller->text, terms > 1 ? ")" : "");
}

void cograd_spell_element(Speller *speller, Space space, const Placement *place)
{
    if (speller->element) {
        speller->element(speller, space, place);
        return;
    }
    cograd_append(speller->text, SPACE_NAMES[space]);
    cograd_append(speller->text, place->indirect ? "[indices[" : "[");
    cograd_spell_position(speller, place);
    cograd_append(speller->text, place->indirect ? "]]" : "]");
}

static void spell(Speller *speller, int number, Tightness needed);

static bool has_negative_factor(const Speller *speller, int number)
{
    const Vertex *vertex = vertex_at(speller, number);
    if (!speller->names[number] && vertex->kind == VERTEX_MULTIPLY)
        vertex = vertex_at(speller, vertex->operands[0]);
    return vertex->kind == VERTEX_CONSTANT && vertex->value < 0;
}

/* A constant, or a product with a constant factor, without its sign. */
static void spell_magnitude(Speller *speller, const Vertex *vertex)
{
    if (vertex->kind == VERTEX_CONSTANT) {
        cograd_spell_constant(speller->text, fabs(vertex->value));
    } else if (vertex->operands[0] == GRAPH_MINUS_ONE) {
        spell(speller, vertex->operands[1], AS_PRODUCT);
    } else {
        spell_magnitude(speller, vertex_at(speller, vertex->operands[0]));
        cograd_append(speller->text, " * ");
        spell(speller, vertex->operands[1], AS_ATOM);
    }
}

static void spell_call(Speller *speller, const Vertex *vertex)
{
    const char *name = cograd_operation(vertex->kind)->c_name;
    cograd_append(speller->text, name ? name : HELPERS[vertex->kind].name);
    for (int k = 0; k < cograd_arity(vertex); k++) {
        cograd_append(speller->text, k ? ", " : "(");
        spell(speller, vertex->operands[k], AS_SUM);
    }
    cograd_append(speller->text, ")");
}

static void spell_sum(Speller *speller, int a, int b)
{
    spell(speller, a, AS_SUM);
    bool minus = has_negative_factor(speller, b);
    cograd_append(speller->text, minus ? " - " : " + ");
    if (minus)
        spell_magnitude(speller, vertex_at(speller, b));
    else
        spell(speller, b, AS_PRODUCT);
}

static void spell_product(Speller *speller, const Vertex *vertex)
{
    int a = vertex->operands[0], b = vertex->operands[1];
    if (vertex->kind == VERTEX_MULTIPLY && a == GRAPH_MINUS_ONE) {
        cograd_append(speller->text, "-");
    } else {
        spell(speller, a, AS_PRODUCT);
        cograd_append(speller->text, vertex->kind == VERTEX_DIVIDE ? " / " : " * ");
    }
    spell(speller, b, AS_ATOM);
}

static void spell_operation(Speller *speller, const Vertex *vertex)
{
    switch (vertex->kind) {
    case VERTEX_CONSTANT:
        cograd_spell_constant(speller->text, vertex->value);
        break;
    case VERTEX_LOAD:
        cograd_spell_element(speller, (Space)vertex->space, &speller->routine->places.at[vertex->place]);
        break;
    case VERTEX_INDEX:
        cograd_spell_cast(speller, "double", &speller->routine->places.at[vertex->place]);
        break;
    case VERTEX_NAMED:
        cograd_append(speller->text, speller->constant_name(speller, vertex->place));
        break;
    case VERTEX_ADD:
        spell_sum(speller, vertex->operands[0], vertex->operands[1]);
        break;
    case VERTEX_MULTIPLY:
    case VERTEX_DIVIDE:
        spell_product(speller, vertex);
        break;
    default:
        spell_call(speller, vertex);
    }
}

static const char *label_of(const Speller *speller, int vertex)
{
    return speller->labels ? speller->labels[vertex] : NULL;
}

static void spell_name(const Speller *speller, int vertex, int number)
{
    if (label_of(speller, vertex))
        cograd_append(speller->text, label_of(speller, vertex));
    else
        cograd_appendf(speller->text, "t%d", number);
}

static void spell(Speller *speller, int number, Tightness needed)
{
    if (speller->names[number]) {
        spell_name(speller, number, speller->names[number]);
        return;
    }
    const Vertex *vertex = vertex_at(speller, number);
    bool is_product = vertex->kind == VERTEX_MULTIPLY || vertex->kind == VERTEX_DIVIDE;
    Tightness own = vertex->kind == VERTEX_ADD ? AS_SUM : is_product ? AS_PRODUCT : AS_ATOM;
    if (own < needed)
        cograd_append(speller->text, "(");
    spell_operation(speller, vertex);
    if (own < needed)
        cograd_append(speller->text, ")");
}

void cograd_spell_vertex(Speller *speller, int vertex)
{
    spell(speller, vertex, AS_SUM);
}

void cograd_declare_vertex(Speller *speller, int vertex)
{
    cograd_line(speller, "const double ");
    spell_name(speller, vertex, speller->name_count + 1);
    cograd_append(speller->text, " = ");
    cograd_spell_vertex(speller, vertex);
    cograd_append(speller->text, ";\n");
    speller->names[vertex] = ++speller->name_count;
}

void cograd_declare_shared(Speller *speller)
{
    int *lengths = TAKE(speller->text->pool, int, speller->routine->graph->vertices.count);
    /* An output has a statement of its own, so it may be longer. */
    for (int k = 0; k < speller->routine->outputs.count; k++)
        lengths[speller->routine->outputs.at[k].vertex] = -LONGEST_EXPRESSION / 2;
    for (int k = 0; k < speller->vertices.count; k++) {
        int number = speller->vertices.at[k];
        const Vertex *vertex = vertex_at(speller, number);
        int arity = cograd_arity(vertex), length = 1 + (arity ? lengths[number] : 0);
        for (int j = 0; j < arity; j++)
            length += lengths[vertex->operands[j]];
        bool shared =
            arity && (speller->uses[number] > 1 || length > LONGEST_EXPRESSION || label_of(speller, number));
        if (shared && !speller->names[number])
            cograd_declare_vertex(speller, number);
        lengths[number] = speller->names[number] ? 1 : length;
    }
}

void cograd_open_loop(Speller *speller, int dimension, const char *from, const char *to)
{
    const char *i = speller->counters[dimension];
    if (dimension)
        cograd_line(speller, "for (long %s = 0; %s < %ld; %s++) {\n", i, i,
                    speller->routine->kernel->box.extents[dimension], i);
    else if (speller->routine->backward)
        cograd_line(speller, "for (long %s = %s - 1; %s >= %s; %s--) {\n", i, to, i, from, i);
    else
        cograd_line(speller, "for (long %s = %s; %s < %s; %s++) {\n", i, from, i, to, i);
    speller->depth++;
}

void cograd_close_block(Speller *speller)
{
    speller->depth--;
    cograd_line(speller, "}\n");
}

void cograd_open_loops(Speller *speller, const char *from, const char *to)
{
    for (int d = 0; d < speller->routine->kernel->box.rank; d++)
        cograd_open_loop(speller, d, from, to);
}

void cograd_close_loops(Speller *speller)
{
    for (int d = 0; d < speller->routine->kernel->box.rank; d++)
        cograd_close_block(speller);
}
