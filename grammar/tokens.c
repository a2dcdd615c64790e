/* tokens.c: the tokens that the parser gets, and the directives that never reach it. */
#include "grammar/keywords.h"

#include <string.h>

static Statement *scan_data_statement(Parser *parser, Token first)
{
    return cograd_scan_data_statement(parser, first.kind == SET ? STATEMENT_SET_DATA : STATEMENT_PARAM_DATA,
                                      first.span);
}

/* Whether what follows `set`, `param` or `var` can only be data. */
static bool cannot_declare(Parser *parser)
{
    Input *input = parser->input;
    const char *start = cograd_skip_blanks(parser);
    Token next = cograd_scan(parser);
    input->cursor = start;
    return next.kind == ':' ||
           (next.kind == NAME && (next.name->declared || !strcmp(next.name->text, "default")));
}

static void skip_semicolon(Parser *parser)
{
    if (*cograd_skip_blanks(parser) == ';')
        parser->input->cursor++;
}

/* data [FILE]; model [FILE]; include FILE */
static void switch_input(Parser *parser, Token word)
{
    bool data_mode = word.kind == INCLUDE ? parser->input->data_mode : word.kind == DATA;
    const char *start = cograd_skip_blanks(parser), *path = cograd_scan_path(parser);
    Span span = cograd_span_from(parser, start);
    const char *after = cograd_text_at(parser->input, word.span.end);
    if (path && word.kind != INCLUDE && memchr(after, '\n', (size_t)(start - after))) {
        cograd_error(parser->diagnostics, word.span, "expected ';' after '%s'", word.name->text);
        parser->input->cursor = start;
        path = NULL;
    }
    skip_semicolon(parser);
    if (path)
        cograd_include(parser, path, span);
    else if (word.kind == INCLUDE)
        cograd_error(parser->diagnostics, word.span, "expected a file name after '%s'", word.name->text);
    parser->input->data_mode = data_mode;
    parser->input->had_data = false;
}

/* A file is read when its command runs if its name is computed, or if it is data inside another command. */
static bool defers_input(Parser *parser, Token *word)
{
    const char *next = cograd_skip_blanks(parser);
    bool inside = parser->blocks || parser->previous.kind == THEN || parser->previous.kind == ELSE ||
                  parser->after_loop_head;
    if (*next != '(' && *next != '$' && !(word->kind == DATA && inside && *next != ';'))
        return false;
    word->kind = word->kind == DATA ? RUN_DATA : RUN_COMMANDS;
    return true;
}

static void refuse(const Parser *parser, Token word)
{
    cograd_error(parser->diagnostics, word.span, "'%s' is not supported: %s", word.name->text,
                 cograd_keyword(word.name)->refusal);
}

static bool scan_reset(Parser *parser, Token *word)
{
    bool reset = !strcmp(word->name->text, "reset");
    const char *start = cograd_skip_blanks(parser);
    Token next = cograd_scan(parser);
    const char *object = next.kind == NAME ? next.name->text : "";
    if (!strcmp(object, "data")) {
        word->kind = reset ? RESET_DATA : UPDATE_DATA;
        return true;
    }
    if (reset && (!strcmp(object, "options") || !strcmp(object, "option"))) {
        word->kind = RESET_OPTIONS;
        return true;
    }
    parser->input->cursor = start;
    if (reset && next.kind == ';') {
        word->kind = RESET_ALL;
        return true;
    }
    refuse(parser, *word);
    cograd_skip_statement(parser);
    return false;
}

/* Carries out a directive. Returns whether it left a token for the parser. */
static bool obey(Parser *parser, Token *word)
{
    switch (word->kind) {
    case COMPLEMENTS:
        refuse(parser, *word);
        word->kind = YYerror;
        return true;
    case RESET:
        return scan_reset(parser, word);
    case END:
        parser->input->cursor += strlen(parser->input->cursor);
        return false;
    case REFUSED:
        refuse(parser, *word);
        break;
    case SKIPPED:
        if (!parser->reader->warned_of_skipping)
            cograd_warning(parser->diagnostics, word->span,
                           "'%s' is skipped, as write, show, expand and xref are wherever they follow",
                           word->name->text);
        parser->reader->warned_of_skipping = true;
        break;
    default:
        if (defers_input(parser, word))
            return true;
        switch_input(parser, *word);
        return false;
    }
    cograd_skip_statement(parser);
    word->kind = ';'; /* an empty statement, for `if ... then option ...;` */
    return true;
}

/* Whether `function` is followed by NAME(...) and a formula. */
static bool defines_function(Parser *parser)
{
    Input *input = parser->input;
    const char *start = input->cursor;
    while (!strchr(");", *cograd_skip_blanks(parser)))
        input->cursor++;
    bool closed = *input->cursor == ')';
    input->cursor += closed;
    const char *next = cograd_skip_blanks(parser);
    input->cursor = start;
    return closed && next[*next == ':'] == '=';
}

/* Remembers sum(i in 1..n), for the syntax error that follows it. */
static void note_unbraced(Parser *parser, const Keyword *keyword, Token word)
{
    const char *next = cograd_skip_blanks(parser);
    if (word.name->declared || (*next != '(' && *next != '['))
        return;
    bool is_function = keyword->token == MIN || keyword->token == MAX;
    size_t length = strcspn(next, "{}),;");
    if (!is_function || memmem(next, length, " in ", 4))
        parser->unbraced = word;
}

/* A declared suffix's direction has no effect, so it is read as the comma that may stand there. */
static bool is_suffix_direction(const Parser *parser, const char *word)
{
    return parser->opener.kind == SUFFIX_WORD && parser->length > 1 &&
           (!strcmp(word, "IN") || !strcmp(word, "OUT") || !strcmp(word, "INOUT") || !strcmp(word, "LOCAL"));
}

static Token scanned_token(Parser *parser)
{
    bool wants_file = parser->wants_file;
    parser->wants_file = false;
    if (wants_file)
        return cograd_scan_file_name(parser);
    return parser->opener.kind == OPTION && !parser->depth ? cograd_scan_option_word(parser)
                                                           : cograd_scan(parser);
}

static Token classified_token(Parser *parser)
{
    Token token = scanned_token(parser);
    if (token.kind != NAME)
        return token;
    const Keyword *keyword = cograd_keyword(token.name);
    if (keyword && cograd_is_keyword(parser, keyword, token.name))
        token.kind = keyword->token;
    else if (cograd_precedes_new_name(parser->previous.kind))
        token.name->declared = true;
    else if (is_suffix_direction(parser, token.name->text))
        token.kind = ',';
    else if (keyword && keyword->reach == BEFORE_BRACE)
        note_unbraced(parser, keyword, token);
    if (token.kind == FUNCTION && !defines_function(parser))
        token.kind = REFUSED;
    if (token.kind == READ && !strncmp(cograd_skip_blanks(parser), "table ", 6)) {
        token = cograd_scan(parser);
        token.kind = REFUSED;
    }
    return token;
}

/* MathProg allows a comma before a constraint's relation. */
static bool is_idle_comma(Parser *parser, Token token)
{
    if (token.kind != ',' || parser->depth ||
        (parser->opener.kind != SUBJECT_TO && parser->opener.kind != NAME))
        return false;
    const char *next = cograd_skip_blanks(parser);
    return *next == '=' || ((*next == '<' || *next == '>') && next[1] == '=');
}

static Token parser_token(Parser *parser)
{
    for (;;) {
        Token token = classified_token(parser);
        Input *input = parser->input;
        if (token.kind == YYEOF && input > parser->inputs) {
            parser->input--;
            continue;
        }
        if (cograd_takes_data(token.kind) &&
            (input->data_mode || (input->had_data && cannot_declare(parser)))) {
            Statement *statement = scan_data_statement(parser, token);
            input->data_mode = true;
            return (Token){.kind = DATA_STATEMENT, .span = statement->span, .statement = statement};
        }
        if (input->data_mode && token.kind != ';' && token.kind != INCLUDE) {
            input->data_mode = false;
            input->had_data = true;
        }
        if ((token.kind < DATA && !is_idle_comma(parser, token)) ||
            (token.kind >= DATA && obey(parser, &token)))
            return token;
    }
}

/* Retypes the semicolon between the lists of a piecewise-linear term, and supplies one missing before }. */
static Token punctuated(Parser *parser, Token token)
{
    if (token.kind == ';' && parser->open_breakpoints) {
        parser->open_breakpoints--;
        token.kind = BEFORE_SLOPES;
    } else if (token.kind == '}' && parser->opener.kind && parser->blocks && !parser->depth) {
        parser->input->cursor--;
        token.kind = ';';
    }
    parser->open_breakpoints += token.kind == OPEN_PIECES;
    parser->open_slopes +=
        (token.kind == BEFORE_SLOPES) - (token.kind == CLOSE_PIECES && parser->open_slopes);
    return token;
}

/* Follows the braces of loops and blocks. MathProg allows a colon after a loop's indexing. */
static void follow_blocks(Parser *parser, int kind)
{
    parser->after_loop_head = kind == '}' && parser->blocks && parser->blocks == parser->loop_head;
    if (kind == FOR)
        parser->loop_head = parser->blocks + 1;
    parser->blocks += (kind == '{') - (kind == '}' && parser->blocks);
    if (!parser->after_loop_head)
        return;
    parser->loop_head = 0;
    if (*cograd_skip_blanks(parser) == ':')
        parser->input->cursor++;
}

static void follow_statement(Parser *parser, Token token)
{
    int kind = token.kind, previous = parser->previous.kind;
    bool top_level_name = kind == NAME && (!previous || previous == ';' || previous == DATA_STATEMENT);
    if (!parser->opener.kind)
        follow_blocks(parser, kind);
    if (!parser->opener.kind && ((kind >= SET && kind <= EXIT) || top_level_name))
        parser->opener = token;
    if (parser->opener.kind) {
        parser->length++;
        parser->depth +=
            (kind == '(' || kind == '[' || kind == '{') - (kind == ')' || kind == ']' || kind == '}');
    }
    /* After these, `param p` declares p afresh. */
    for (Input *input = parser->inputs;
         (kind == REDECLARE || (kind >= DELETE && kind <= RESET_ALL)) && input <= parser->input; input++)
        input->had_data = input->data_mode = false;
}

Token cograd_next_token(Parser *parser)
{
    parser->previous = parser->token;
    if (parser->previous.kind == ';' || parser->previous.kind == DATA_STATEMENT)
        parser->opener.kind = parser->unbraced.kind = parser->length = parser->depth = parser->open_slopes =
            0;
    parser->token = punctuated(parser, parser_token(parser));
    follow_statement(parser, parser->token);
    return parser->token;
}

/* Reads a command word, if one is next. Nothing else is scanned, so nothing is reported. */
static Token skim_word(Parser *parser)
{
    const char *start = cograd_skip_blanks(parser);
    if (*start < 'a' || *start > 'z')
        return (Token){.kind = NAME};
    Token word = cograd_scan(parser);
    if (word.kind == NAME && word.name->keyword)
        word.kind = cograd_keyword(word.name)->token;
    return word;
}

void cograd_skim_for_data(Parser *parser)
{
    Statements data = {0};
    bool data_mode = false;
    for (const char *next; *(next = cograd_skip_blanks(parser));) {
        if (*next == ';' || *next == '}') {
            parser->input->cursor++;
            continue;
        }
        Token word = skim_word(parser);
        if (word.kind == RESET) /* what follows replaces data, for a later solve */
            return;
        if (word.kind == END)
            break;
        if (data_mode && cograd_takes_data(word.kind) && cannot_declare(parser)) {
            cograd_add_statement(&data, scan_data_statement(parser, word));
            continue;
        }
        if (!data_mode || !cograd_takes_data(word.kind)) {
            data_mode = word.kind == DATA && *cograd_skip_blanks(parser) == ';';
            if (!data_mode)
                data = (Statements){0};
        }
        cograd_skip_statement(parser);
    }
    parser->statements.last->next = data.first;
}
