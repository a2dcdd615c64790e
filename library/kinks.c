/* kinks.c: telling the user which of a model's kinks are rewritten, and which one a run has ended on. */
#include "library/state.h"

#include <stdio.h>
#include <string.h>

enum { LONGEST_TERM = 80 };

static Place place_of(CogradModel *model, const Node *node)
{
    return cograd_place(&model->diagnostics, cograd_outermost_span(&model->diagnostics, node->span));
}

int cograd_rewritten_count(const CogradModel *model)
{
    const Program *program = model ? model->loaded.program : NULL;
    return program && program->smooth ? program->smooth->kink_terms.count : 0;
}

static void describe_term(CogradModel *model, void *index)
{
    const KinkTerm *term = &model->loaded.program->smooth->kink_terms.at[*(int *)index];
    Place place = place_of(model, term->node);
    model->name.length = 0;
    cograd_append_source(&model->name, &model->diagnostics, term->node->span, LONGEST_TERM);
    model->loaded.kink =
        (CogradKink){cograd_text_string(&model->name), place.file, place.line, term->instances};
}

const CogradKink *cograd_rewritten_kink(CogradModel *model, int index)
{
    bool listed = index >= 0 && index < cograd_rewritten_count(model);
    return listed && !cograd_guard_loaded(model, describe_term, &index) ? &model->loaded.kink : NULL;
}

typedef struct {
    const Program *smooth;
    const Node *node;
    Lookup lookup;
} Rewritten;

static bool is_wanted_term(const void *context, int number)
{
    const Rewritten *rewritten = context;
    return rewritten->smooth->kink_terms.at[number].node == rewritten->node;
}

static bool is_rewritten(void *context, const Node *node)
{
    Rewritten *rewritten = context;
    rewritten->node = node;
    int found = cograd_lookup_find(&rewritten->lookup, cograd_hash_word(0, (uintptr_t)node), is_wanted_term,
                                   rewritten);
    return found >= 0 && !rewritten->smooth->kink_terms.at[found].partly_kept;
}

static bool takes_smooth_form(const char *method)
{
    const CogradMethodInfo *info;
    for (int k = 0; (info = cograd_method_info(k)); k++)
        if (!strcmp(info->name, method))
            return !strcmp(info->accepts, "any");
    return false;
}

void cograd_blame_kink(CogradModel *model, CogradResult *result)
{
    Pool *pool = cograd_pool_child(model->loaded.pool);
    Rewritten rewritten = {.smooth = model->loaded.program->smooth};
    Text term = {.pool = pool};
    for (int k = 0; k < cograd_rewritten_count(model); k++)
        cograd_lookup_add(pool, &rewritten.lookup,
                          cograd_hash_word(0, (uintptr_t)rewritten.smooth->kink_terms.at[k].node), k);
    KinkQuery query = {takes_smooth_form(result->method) ? is_rewritten : NULL, &rewritten, &term, NULL};
    if (cograd_find_kink(model->model, model->loaded.x, &query)) {
        Place place = place_of(model, query.term);
        const char *advice = is_rewritten(&rewritten, query.term)
                                 ? "the method auto rewrites that term and can go on"
                                 : "this may be the minimum, but no slope can show it, so smooth that term "
                                   "or solve each side of it apart";
        if (result->status == COGRAD_STALLED)
            snprintf(result->message, sizeof result->message,
                     "The run ended on a kink or a jump of %.200s, at line %d of %.100s; %s.", term.at,
                     place.line, basename(place.file), advice);
        else if (!result->warning[0])
            snprintf(result->warning, sizeof result->warning,
                     "The run ended on a kink or a jump of %.130s, at line %d of %.60s.", term.at, place.line,
                     basename(place.file));
    }
    cograd_pool_destroy(pool);
}
