/* pattern.c: regular expressions for match, sub and gsub.
 *
 * A pattern becomes a small program, run by backtracking. No step is tried twice at one place in the text, so
 * the work is at most the product of the two lengths. The leftmost longest match wins. */
#include "compiler/model/interpret/interpreter.h"

enum { LONGEST_PATTERN = 1000, GROUPS = 10, UNSET = -1 };

typedef enum {
    STEP_NONE,
    STEP_LITERAL,
    STEP_ANY,
    STEP_CLASS,
    STEP_START,
    STEP_END,
    STEP_SAVE,
    STEP_FORK,
    STEP_JUMP
} StepKind;

/* A fork tries the next step, and then the one that is `distance` away. */
typedef struct {
    StepKind kind;
    int distance;     /* or the bound to save */
    const char *text; /* a character, or what follows the [ of a class */
} PatternStep;

typedef struct {
    int step, at;
    int bounds[2 * GROUPS]; /* of the whole match and of the first groups */
} Thread;

typedef struct {
    Model *model;
    Pool *pool;
    const Node *node;
    const char *at, *text;
    int groups, length;
    ARRAY(PatternStep) steps;
    ARRAY(Thread) threads;
    uint8_t *tried; /* a bit for each place and step */
    int furthest;   /* place that has been tried */
} Pattern;

static int character_length(const char *at)
{
    int length = *at != 0;
    while (length && (at[length] & 0xc0) == 0x80)
        length++;
    return length;
}

/* UTF-8 sorts as its code points do. */
static int compare_characters(const char *a, const char *b)
{
    return *a != *b ? (unsigned char)*a - (unsigned char)*b : strncmp(a, b, (size_t)character_length(a));
}

static _Noreturn void refuse_pattern(const Pattern *pattern, const char *fault)
{
    cograd_fail(pattern->model, pattern->node, "this pattern %s", fault);
}

static int add_step(Pattern *pattern, StepKind kind, int distance, const char *text)
{
    PUSH(pattern->pool, pattern->steps, (PatternStep){kind, distance, text});
    return pattern->steps.count - 1;
}

/* Reads one character of a class, which a backslash may quote, and returns it. */
static const char *class_character(const char **at)
{
    const char *character = *at + (**at == '\\' && (*at)[1]);
    *at = character + character_length(character);
    return character;
}

/* Whether a class has a character. Sets *end to the bracket that closes it, or to the end of the pattern. */
static bool class_has(const char *at, const char *character, const char **end)
{
    bool negated = *at == '^', found = false;
    at += negated;
    for (const char *first = at; *at && (*at != ']' || at == first);) {
        const char *low = class_character(&at), *high = low;
        if (at[0] == '-' && at[1] && at[1] != ']') {
            at++;
            high = class_character(&at);
        }
        found |= compare_characters(low, character) <= 0 && compare_characters(character, high) <= 0;
    }
    *end = at;
    return found != negated;
}

static void compile_choice(Pattern *pattern);

static void compile_group(Pattern *pattern)
{
    int group = pattern->groups++;
    add_step(pattern, group < GROUPS ? STEP_SAVE : STEP_NONE, 2 * group, NULL);
    compile_choice(pattern);
    add_step(pattern, group < GROUPS ? STEP_SAVE : STEP_NONE, 2 * group + 1, NULL);
}

static void compile_atom(Pattern *pattern)
{
    const char *at = pattern->at++;
    if (*at == '(') {
        compile_group(pattern);
        if (*pattern->at++ != ')')
            refuse_pattern(pattern, "lacks a ')'");
    } else if (*at == '[') {
        add_step(pattern, STEP_CLASS, 0, at + 1);
        class_has(at + 1, at, &pattern->at);
        if (*pattern->at++ != ']')
            refuse_pattern(pattern, "lacks a ']'");
    } else if (strchr("*+?", *at)) {
        refuse_pattern(pattern, "repeats nothing");
    } else if (strchr(".^$", *at)) {
        add_step(pattern, *at == '.' ? STEP_ANY : *at == '^' ? STEP_START : STEP_END, 0, NULL);
    } else {
        pattern->at = at;
        add_step(pattern, STEP_LITERAL, 0, class_character(&pattern->at));
    }
}

/* An idle step before the atom becomes the fork that skips it. */
static void compile_repetition(Pattern *pattern)
{
    int first = add_step(pattern, STEP_NONE, 0, NULL);
    compile_atom(pattern);
    bool optional = false, repeats = false;
    for (; *pattern->at && strchr("*+?", *pattern->at); pattern->at++) {
        optional |= *pattern->at != '+';
        repeats |= *pattern->at != '?';
    }
    if (repeats) {
        add_step(pattern, STEP_FORK, 2, NULL);
        add_step(pattern, STEP_JUMP, first + 1 - pattern->steps.count, NULL);
    }
    if (optional)
        pattern->steps.at[first] = (PatternStep){STEP_FORK, pattern->steps.count - first, NULL};
}

static void compile_choice(Pattern *pattern)
{
    int first = add_step(pattern, STEP_NONE, 0, NULL);
    while (!strchr("|)", *pattern->at))
        compile_repetition(pattern);
    if (*pattern->at != '|')
        return;
    pattern->at++;
    int jump = add_step(pattern, STEP_JUMP, 0, NULL);
    pattern->steps.at[first] = (PatternStep){STEP_FORK, jump + 1 - first, NULL};
    compile_choice(pattern);
    pattern->steps.at[jump].distance = pattern->steps.count - jump;
}

static bool is_new(Pattern *pattern, const Thread *thread)
{
    long bit = (long)thread->at * (pattern->steps.count + 1) + thread->step;
    bool tried = pattern->tried[bit / 8] >> bit % 8 & 1;
    pattern->tried[bit / 8] |= (uint8_t)(1 << bit % 8);
    if (pattern->furthest < thread->at)
        pattern->furthest = thread->at;
    cograd_spend(pattern->model, pattern->node->span, 1);
    return !tried;
}

/* Returns whether the thread lives on. */
static bool advance(Pattern *pattern, Thread *thread)
{
    PatternStep step = pattern->steps.at[thread->step++];
    const char *character = pattern->text + thread->at, *end;
    switch (step.kind) {
    case STEP_NONE:
        return true;
    case STEP_START:
    case STEP_END:
        return step.kind == STEP_START ? !thread->at : !*character;
    case STEP_SAVE:
        thread->bounds[step.distance] = thread->at;
        return true;
    case STEP_FORK:
        PUSH(pattern->pool, pattern->threads, *thread);
        pattern->threads.at[pattern->threads.count - 1].step += step.distance - 1;
        return true;
    case STEP_JUMP:
        thread->step += step.distance - 1;
        return true;
    default:
        thread->at += character_length(character);
        return *character && (step.kind == STEP_ANY ||
                              (step.kind == STEP_CLASS ? class_has(step.text, character, &end)
                                                       : !compare_characters(step.text, character)));
    }
}

static bool matches_at(Pattern *pattern, int start, Thread *best)
{
    Thread thread = {.at = start};
    for (int k = 0; k < 2 * GROUPS; k++)
        thread.bounds[k] = UNSET;
    best->at = UNSET;
    for (;; thread = pattern->threads.at[--pattern->threads.count]) {
        bool alive = true;
        while (alive && thread.step < pattern->steps.count)
            alive = is_new(pattern, &thread) && advance(pattern, &thread);
        if (alive && thread.at > best->at)
            *best = thread;
        if (!pattern->threads.count)
            return best->at != UNSET;
    }
}

/* What failed from one start fails from the next, so the marks are cleared only between searches. */
static bool search(Pattern *pattern, int from, Thread *found)
{
    long stride = pattern->steps.count + 1, first = from * stride / 8;
    if (pattern->furthest >= from)
        memset(pattern->tried + first, 0, (size_t)((pattern->furthest + 1) * stride / 8 + 1 - first));
    pattern->furthest = from;
    while (!matches_at(pattern, from, found)) {
        if (from == pattern->length)
            return false;
        from += character_length(pattern->text + from);
    }
    return true;
}

/* & and \0 stand for the match, and \1 to \9 for its groups. */
static void append_replacement(Text *result, const char *text, const char *at, const Thread *match)
{
    for (; *at && result->length <= MAX_STRING_BYTES; at++) {
        bool quoted = at[0] == '\\' && at[1];
        at += quoted;
        int group = quoted ? *at - '0' : *at == '&' ? 0 : UNSET;
        const int *bounds = group >= 0 && group < GROUPS ? &match->bounds[2 * group] : NULL;
        if (!bounds)
            cograd_append_bytes(result, at, 1);
        else if (bounds[0] != UNSET && bounds[1] > bounds[0])
            cograd_append_bytes(result, text + bounds[0], (size_t)(bounds[1] - bounds[0]));
    }
}

static Value substitute(Pattern *pattern, const Node *inquiry, const char *replacement)
{
    Text result = {.pool = pattern->model->pool};
    const char *text = pattern->text;
    int copied = 0, last_end = UNSET;
    Thread match;
    for (int from = 0;
         from <= pattern->length && result.length <= MAX_STRING_BYTES && search(pattern, from, &match);) {
        int start = match.bounds[0];
        cograd_append_bytes(&result, text + copied, (size_t)(start - copied));
        if (match.at != last_end) /* an empty match that touches the last is none */
            append_replacement(&result, text, replacement, &match);
        from = copied = last_end = match.at;
        if (inquiry->op == INQUIRY_SUB)
            break;
        if (start == match.at)
            from += text[from] ? character_length(text + from) : 1;
    }
    cograd_append(&result, text + copied);
    return cograd_finish_string(pattern->model, &result, inquiry);
}

static double first_match(Pattern *pattern)
{
    Thread match;
    if (!search(pattern, 0, &match))
        return 0;
    return 1 + cograd_character_count(pattern->text) -
           cograd_character_count(pattern->text + match.bounds[0]);
}

Value cograd_apply_pattern(Model *model, const Node *inquiry)
{
    char buffers[3][NUMBER_SIZE];
    const char *texts[] = {"", "", ""};
    for (int i = 0; i < inquiry->count; i++)
        texts[i] = cograd_plain_text(model, cograd_value(model, inquiry->kids[i]), buffers[i]);
    Pattern pattern = {.model = model,
                       .node = inquiry->kids[1],
                       .at = texts[1],
                       .text = texts[0],
                       .length = (int)strlen(texts[0])};
    if (strlen(pattern.at) > LONGEST_PATTERN)
        cograd_fail(model, pattern.node, "a pattern has at most %d bytes", LONGEST_PATTERN);
    pattern.pool = cograd_pool_child(model->pool);
    compile_group(&pattern);
    if (*pattern.at)
        refuse_pattern(&pattern, "has a ')' that closes nothing");
    pattern.tried = TAKE(pattern.pool, uint8_t, (pattern.length + 1L) * (pattern.steps.count + 1) / 8 + 1);
    Value result =
        inquiry->op == INQUIRY_MATCH ? first_match(&pattern) : substitute(&pattern, inquiry, texts[2]);
    cograd_pool_destroy(pattern.pool);
    return result;
}
