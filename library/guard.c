/* guard.c: a model's life, and the boundary at which throws become error codes and the locale becomes "C". */
#include "library/state.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *cograd_version(void)
{
    return COGRAD_VERSION_TEXT;
}

void cograd_adopt_struct(CogradModel *model, const char *type, void *ours, size_t our_size,
                         const void *theirs)
{
    size_t their_size = theirs ? *(const size_t *)theirs : 0;
    if (theirs && their_size <= sizeof their_size)
        cograd_refuse(model, COGRAD_BAD_INPUT, "the field `size` of a %s must hold its sizeof", type);
    for (size_t i = our_size; i < their_size; i++)
        if (((const char *)theirs)[i])
            cograd_refuse(model, COGRAD_BAD_INPUT, "a %s uses a field that is newer than this library", type);
    memset(ours, 0, our_size);
    if (theirs)
        memcpy(ours, theirs, their_size < our_size ? their_size : our_size);
    *(size_t *)ours = our_size;
}

CogradModel *cograd_create(void)
{
    CogradModel *model = calloc(1, sizeof *model);
    if (!model)
        return NULL;
    model->lock = (pthread_mutex_t)PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
    model->pool = cograd_pool_create(&model->trap);
    model->c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!model->pool || !model->c_locale) {
        cograd_destroy(model);
        return NULL;
    }
    model->message = model->name = model->scratch = (Text){.pool = model->pool};
    cograd_diagnostics_start(&model->diagnostics, model->pool);
    return model;
}

void cograd_unload(CogradModel *model)
{
    cograd_forget_factor(&model->loaded.recall);
    cograd_executable_destroy(model->loaded.executable);
    cograd_pool_destroy(model->loaded.pool);
    model->loaded = (Loaded){0};
}

void cograd_destroy(CogradModel *model)
{
    if (!model)
        return;
    cograd_unload(model);
    cograd_pool_destroy(model->pool);
    if (model->c_locale)
        freelocale(model->c_locale);
    free(model);
}

CogradError cograd_last_error(const CogradModel *model)
{
    return model ? model->error : COGRAD_NO_MEMORY;
}

const char *cograd_message(const CogradModel *model)
{
    if (!model)
        return "error: there is not enough memory\n";
    if (model->error == COGRAD_NO_MEMORY || model->error == COGRAD_STOPPED)
        return model->last_words;
    return cograd_text_string(&model->message);
}

void cograd_pass_warnings(CogradModel *model)
{
    if (!model->diagnostics.text.length)
        return;
    if (model->options.warn) {
        uselocale(model->callers_locale);
        model->options.warn(model->options.context, model->diagnostics.text.at);
        uselocale(model->c_locale);
    }
    cograd_forget_messages(&model->diagnostics);
}

/* Allocates nothing, because memory may be what ran out. */
static CogradError record_failure(CogradModel *model)
{
    Text messages = model->diagnostics.text;
    model->diagnostics.text = model->message;
    model->message = messages;
    cograd_forget_messages(&model->diagnostics);
    model->error = model->cause ? model->cause : COGRAD_BAD_INPUT;
    if (model->trap.stopped) {
        model->error = COGRAD_STOPPED;
    } else if (model->trap.out_of_memory) {
        char shortage[ACTIVITY_SIZE + 100];
        cograd_describe_shortage(&model->trap, shortage, sizeof shortage);
        snprintf(model->last_words, sizeof model->last_words, "error: %s\n", shortage);
        model->error = COGRAD_NO_MEMORY;
    }
    model->cause = COGRAD_OK;
    model->trap.out_of_memory = model->trap.stopped = false;
    model->trap.wanted = 0;
    return model->error;
}

typedef struct {
    CogradModel *model;
    Guarded *work;
    void *argument;
    bool needs_loading;
} Call;

static void make_call(void *context)
{
    const Call *call = context;
    if (call->needs_loading && !call->model->loaded.executable)
        cograd_refuse(call->model, COGRAD_BAD_INPUT, "the model is not loaded");
    call->work(call->model, call->argument);
}

static CogradError guard(Call call)
{
    CogradModel *model = call.model;
    if (!model)
        return COGRAD_NO_MEMORY;
    locale_t outer = model->callers_locale;
    model->callers_locale = uselocale(model->c_locale);
    model->trap.activity = (Activity){0};
    CogradError error = cograd_try(&model->trap, make_call, &call) ? COGRAD_OK : record_failure(model);
    cograd_pass_warnings(model);
    uselocale(model->callers_locale);
    model->callers_locale = outer;
    return error;
}

CogradError cograd_guard(CogradModel *model, Guarded *work, void *argument)
{
    return guard((Call){model, work, argument, false});
}

CogradError cograd_guard_loaded(CogradModel *model, Guarded *work, void *argument)
{
    return guard((Call){model, work, argument, true});
}

void cograd_refuse(CogradModel *model, CogradError cause, const char *format, ...)
{
    model->scratch.length = 0;
    va_list arguments;
    va_start(arguments, format);
    cograd_append_list(&model->scratch, format, arguments);
    va_end(arguments);
    model->cause = cause;
    cograd_fatal(&model->diagnostics, NOWHERE, "%s", model->scratch.at);
}

void cograd_refuse_for_memory(CogradModel *model, const char *sentence)
{
    snprintf(model->last_words, sizeof model->last_words, "error: %.300s\n", sentence);
    model->cause = COGRAD_NO_MEMORY;
    cograd_throw(&model->trap);
}

void cograd_require_code(CogradModel *model, ExecutableReport report)
{
    if (report.out_of_memory) {
        model->trap.wanted = report.wanted;
        model->trap.activity = report.activity;
        cograd_pool_exhausted(model->pool);
    }
    if (report.failure)
        cograd_refuse(model, COGRAD_FAILED, "%s", report.failure);
}

void cograd_refuse_point(CogradModel *model, const double *x, const char *otherwise)
{
    Span where = NOWHERE;
    model->scratch.length = 0;
    if (!cograd_explain_not_finite(model->model, x, &model->scratch, &where))
        cograd_append(&model->scratch, otherwise);
    model->cause = COGRAD_NOT_FINITE;
    cograd_fatal(&model->diagnostics, where, "%s", model->scratch.at);
}
