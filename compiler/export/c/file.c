/* file.c: templates, and the frame and the prototype of each function. */
#include "compiler/export/c/file.h"

#include <string.h>

void cograd_append_template(const File *file, Text *text, const char *pattern)
{
    while (*pattern) {
        size_t length = strcspn(pattern, "@$~");
        cograd_append_bytes(text, pattern, length);
        pattern += length;
        if (!*pattern)
            break;
        cograd_append(text, *pattern == '@' ? file->prefix : *pattern == '$' ? file->capitals : file->form);
        pattern++;
    }
}

void cograd_begin_function(File *file)
{
    file->function_number++;
    file->temporaries = 0;
    file->aliases = file->body = (Text){.pool = file->pool};
}

/* Whether code has an identifier outside its comments. */
static bool mentions(const char *code, const char *word, size_t length)
{
    while (*code) {
        size_t found = cograd_word_length(code);
        if (found == length && !strncmp(code, word, length))
            return true;
        code = strncmp(code, "/*", 2) ? code + (found ? found : 1) : strstr(code, "*/");
    }
    return false;
}

void cograd_end_function(File *file, const char *signature)
{
    Text *text = &file->functions;
    const char *aliases = cograd_text_string(&file->aliases), *body = cograd_text_string(&file->body);
    cograd_append_template(file, text, signature);
    cograd_appendf(text, "\n{\n%s", aliases);
    size_t declarations_end = text->length - strlen(aliases);
    int unused = 0;
    for (const char *at = strchr(signature, '('); *at;) {
        size_t length = cograd_word_length(at);
        if (length && strchr(",)", at[length]) && at[-1] != '(' && !mentions(aliases, at, length) &&
            !mentions(body, at, length))
            cograd_appendf(text, "%s(void)%.*s", unused++ ? ", " : "    ", (int)length, at);
        at += length ? length : 1;
    }
    cograd_append(text, unused ? ";\n" : "");
    cograd_append(text, text->length == declarations_end && *body == '\n' ? body + 1 : body);
    cograd_append(text, "}\n\n");
    cograd_give_back(file->aliases.at);
    cograd_give_back(file->body.at);
}

void cograd_add_prototype(File *file, const char *comment, const char *signature)
{
    cograd_append(&file->prototypes, "\n");
    cograd_append_template(file, &file->prototypes, comment);
    cograd_append(&file->prototypes, "\n");
    cograd_append_template(file, &file->prototypes, signature);
    cograd_append(&file->prototypes, ";\n");
}

void cograd_publish(File *file, const char *comment, const char *signature)
{
    if (*file->form)
        cograd_append(&file->functions, "static ");
    else
        cograd_add_prototype(file, comment, signature);
    cograd_end_function(file, signature);
}
