/* files.c: the files that commands name: output after > and >>, `read`, and `close`.
 *
 * Output is buffered until the file is closed or the commands end, so it is written whole or not at all. */
#include "compiler/model/commands/commands.h"
#include "compiler/model/interpret/interpreter.h"

enum { DISCARDED = -1 }; /* as a destination */

static const char *name_of_file(const Model *model, int number)
{
    Value name;
    cograd_set_member(model->file_names, number, &name);
    return cograd_value_string(model, name);
}

/* The number of the file that a node names. */
static int file_number(Model *model, const Node *node)
{
    char buffer[NUMBER_SIZE];
    const char *text = cograd_plain_text(model, cograd_value(model, node), buffer);
    if (!*text)
        cograd_fail(model, node, "the name of this file is empty");
    Value name = cograd_string_value(model, text, strlen(text));
    if (cograd_set_add(model, model->file_names, &name, node->span))
        PUSH(model->pool, model->files, (ScriptFile){.text = {.pool = model->pool}});
    return (int)cograd_set_find(model->file_names, &name);
}

/* Without a text this only asks whether the file may be written. */
static void hand_over(Model *model, int number, const char *text)
{
    const ScriptFile *file = &model->files.at[number];
    const char *name = name_of_file(model, number);
    const char *fault =
        model->options.write_file(model->options.context, name, text, file->text.length, file->appends);
    if (fault)
        cograd_fail_at(model, file->opened_at, "cannot write %s: %s", name, fault);
}

static void divert(Model *model, int number, const Statement *statement)
{
    model->files.at[number].diverted = true;
    if (model->warned_of_diverting || !model->options.print)
        return;
    model->warned_of_diverting = true;
    cograd_warning(
        model->diagnostics, statement->file->span,
        "%s is not written: this output, like any other that is redirected, goes to standard output; "
        "--allow-write lets a model write files in the working folder",
        name_of_file(model, number));
}

static bool is_standard_stream(const char *name)
{
    return !strcmp(name, "-") || !strcmp(name, "/dev/stdout") || !strcmp(name, "/dev/stderr");
}

void cograd_begin_output(Model *model, const Statement *statement)
{
    model->destination = 0;
    if (!statement->file)
        return;
    int number = file_number(model, statement->file);
    ScriptFile *file = &model->files.at[number];
    if (!strcmp(name_of_file(model, number), "/dev/null"))
        model->destination = DISCARDED;
    if (model->destination || is_standard_stream(name_of_file(model, number)))
        return;
    if (!model->options.write_file || !model->options.print) {
        divert(model, number, statement);
        return;
    }
    if (!file->open) {
        file->appends = statement->appends;
        file->opened_at = statement->file->span;
        hand_over(model, number, NULL);
        file->open = true;
    }
    model->destination = number + 1;
}

void cograd_send_output(Model *model, const char *text, size_t length)
{
    if (!model->destination)
        model->options.print(model->options.context, text, length);
    if (!model->destination || model->destination == DISCARDED)
        return;
    ScriptFile *file = &model->files.at[model->destination - 1];
    if (model->unwritten_bytes + length > MAX_SOURCE_BYTES)
        cograd_fail_at(
            model, file->opened_at,
            "more than %d MiB wait to be written; close this file in between, and append to it with >>",
            MAX_SOURCE_BYTES >> 20);
    cograd_append_bytes(&file->text, text, length);
    model->unwritten_bytes += length;
}

static void finish_writing(Model *model, int number)
{
    ScriptFile *file = &model->files.at[number];
    if (!file->open)
        return;
    hand_over(model, number, cograd_text_string(&file->text));
    model->unwritten_bytes -= file->text.length;
    cograd_give_back(file->text.at);
    file->text = (Text){.pool = model->pool};
    file->open = false;
}

void cograd_close_files(Model *model, const Node *names)
{
    model->destination = 0;
    cograd_spend(model, NOWHERE, names ? 0 : model->files.count);
    for (int i = 0; i < (names ? names->count : model->files.count); i++) {
        int number = names ? file_number(model, names->kids[i]) : i;
        finish_writing(model, number);
        cograd_give_back(model->files.at[number].data);
        model->files.at[number].data = NULL;
    }
}

static int input_number(Model *model, const Node *node)
{
    int number = file_number(model, node);
    if (model->files.at[number].diverted)
        cograd_fail(
            model, node,
            "%s does not hold what was sent to it, since only `cograd solve --allow-write` writes files",
            name_of_file(model, number));
    finish_writing(model, number);
    return number;
}

const char *cograd_input_name(Model *model, const Node *file)
{
    return name_of_file(model, input_number(model, file));
}

typedef struct {
    Model *model;
    const Node *targets;
    int number;
} FileReader;

/* Each value takes effect at once, so that `read n, {i in 1..n} a[i]` works. */
static void read_value(void *context, const Node *target)
{
    const FileReader *reader = context;
    Model *model = reader->model;
    ScriptFile *file = &model->files.at[reader->number];
    const Datum *datum = &file->data[file->next];
    if (datum->kind == DATUM_END)
        cograd_fail(model, target, "%s has no value left for this", name_of_file(model, reader->number));
    if (datum->kind > DATUM_DOT)
        cograd_fail_at(model, datum->span, "read takes numbers, words and strings, not '%s'",
                       cograd_spell_source(model, datum->span));
    file->next++;
    if (datum->kind != DATUM_DOT)
        cograd_assign_target(model, target,
                             datum->kind == DATUM_NUMBER ? datum->number : cograd_name_value(datum->name),
                             datum->span);
}

static bool read_values(void *context)
{
    const FileReader *reader = context;
    cograd_each_item(reader->model, reader->targets, read_value, context);
    return true;
}

static void open_for_reading(Model *model, int number, Span where)
{
    ScriptFile *file = &model->files.at[number];
    if (is_standard_stream(name_of_file(model, number)))
        cograd_fail_at(model, where, "read takes a file, not a standard stream");
    file->data = cograd_read_data_file(&model->reader, name_of_file(model, number), where);
    file->next = 0;
    const Datum *datum = file->data;
    while (datum->kind != DATUM_END && !datum->after_comma)
        datum++;
    /* Commas between all values are a list; between some, probably decimal commas. */
    if (datum->after_comma && datum > file->data && datum[1].kind == DATUM_NUMBER && !datum[1].after_comma &&
        datum[2].after_comma)
        cograd_warning(model->diagnostics, (Span){datum[-1].span.start, datum->span.end},
                       "this is read as two numbers; a decimal fraction is written with a point");
}

void cograd_run_read(Model *model, const Statement *statement)
{
    FileReader reader = {model, statement->value, input_number(model, statement->file)};
    if (!model->files.at[reader.number].data)
        open_for_reading(model, reader.number, statement->file->span);
    cograd_each(model, statement->indexing, read_values, &reader);
}
