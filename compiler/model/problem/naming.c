/* naming.c: from the number of a variable or a constraint to its name, and back. */
#include "compiler/model/problem/problem.h"

enum { LONGEST_BARE = 400 };
static const char BLANKS[] = " \t";

const Symbol *cograd_locate(const SymbolList *families, int number, long *position)
{
    int low = 0, high = families->count - 1;
    while (low < high) {
        int middle = (low + high + 1) / 2;
        if (families->at[middle]->offset <= number)
            low = middle;
        else
            high = middle - 1;
    }
    const Symbol *symbol = families->at[low];
    *position = cograd_position_of(symbol, number - symbol->offset);
    return symbol;
}

static void append_name(Text *text, Model *model, const SymbolList *families, int number)
{
    long position;
    Value subscripts[MAX_DIMENSION];
    const Symbol *symbol = cograd_locate(families, number, &position);
    cograd_set_member(symbol->store->domain, position, subscripts);
    cograd_append_entry_name(text, model, symbol, subscripts);
}

void cograd_append_variable_name(Text *text, Model *model, int variable)
{
    append_name(text, model, &model->variables, variable);
}

void cograd_append_constraint_name(Text *text, Model *model, int row)
{
    append_name(text, model, &model->constraints, row);
}

/* These two read one subscript and return what follows it, or NULL if the model has no such value. */
static const char *read_quoted(Model *model, const char *at, Value *value)
{
    Text text = {.pool = model->pool};
    char quote = *at++;
    for (; *at && (*at != quote || at[1] == quote); at += *at == quote ? 2 : 1)
        cograd_append_bytes(&text, at, 1);
    const Name *name = *at ? cograd_find_name(&model->reader, cograd_text_string(&text), text.length) : NULL;
    cograd_give_back(text.at);
    if (name)
        *value = cograd_name_value(name);
    return name ? at + 1 : NULL;
}

static const char *read_bare(Model *model, const char *at, Value *value)
{
    char word[LONGEST_BARE + 1] = "";
    size_t length = strcspn(at, ",] \t");
    if (length > LONGEST_BARE)
        return NULL;
    memcpy(word, at, length);
    if (cograd_read_number(model->pool, word, value))
        return at + length;
    const Name *name = cograd_find_name(&model->reader, at, length);
    if (name)
        *value = cograd_name_value(name);
    return name ? at + length : NULL;
}

typedef struct {
    const SymbolList *variables;
    const char *name;
} WholeName;

static bool has_whole_name(const void *key, int variable)
{
    const WholeName *whole = key;
    return !strcmp(whole->variables->at[variable]->name, whole->name);
}

static int find_by_whole_name(Model *model, const char *name)
{
    Lookup *index = &model->variable_index;
    for (int j = index->count; j < model->variables.count; j++) {
        const char *own = model->variables.at[j]->name;
        cograd_lookup_add(model->pool, index, cograd_hash_bytes(0, own, strlen(own)), j);
    }
    return cograd_lookup_find(index, cograd_hash_bytes(0, name, strlen(name)), has_whole_name,
                              &(WholeName){&model->variables, name});
}

int cograd_find_variable(Model *model, const char *name)
{
    if (model->is_scalar)
        return find_by_whole_name(model, name);
    const char *at = name + strspn(name, BLANKS);
    size_t length = strcspn(at, "[ \t");
    const Name *found = cograd_find_name(&model->reader, at, length);
    const Symbol *symbol = found ? found->symbol : NULL;
    if (!symbol || symbol->kind != SYMBOL_VARIABLE || !symbol->store->active)
        return -1;
    Value subscripts[MAX_DIMENSION];
    at += length;
    for (int d = 0; d < symbol->arity; d++) {
        at += strspn(at, BLANKS);
        if (*at++ != (d ? ',' : '['))
            return -1;
        at += strspn(at, BLANKS);
        at = (*at == '\'' || *at == '"' ? read_quoted : read_bare)(model, at, &subscripts[d]);
        if (!at)
            return -1;
    }
    at += strspn(at, BLANKS);
    if ((symbol->arity && *at++ != ']') || at[strspn(at, BLANKS)])
        return -1;
    long position = cograd_set_find(cograd_domain(model, symbol), subscripts);
    return position < 0 ? -1 : symbol->offset + (int)position;
}
