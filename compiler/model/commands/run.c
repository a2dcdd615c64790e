/* run.c: running statements in order, with their loops and conditions. */
#include "base/machine.h"
#include "compiler/model/forecast.h"
#include "compiler/model/interpret/interpreter.h"
#include "compiler/model/store/store.h"
#include "compiler/model/commands/commands.h"
#include "compiler/model/problem/problem.h"

typedef struct {
    Model *model;
    const Statement *jump; /* the break, continue, exit or solve that is under way, or NULL */
    int repeat_depth, file_depth;
} Runner;

typedef struct {
    Model *model;
    const Statement *statement;
} Running;

static bool check_one(void *context)
{
    const Running *running = context;
    const Node *condition = running->statement->value;
    if (!cograd_truth(running->model, condition))
        cograd_fail(running->model, condition, "this check fails");
    return true;
}

static void run_check(Model *model, const Statement *statement)
{
    cograd_each(model, statement->indexing, check_one, &(Running){model, statement});
}

void cograd_run_checks(Model *model)
{
    for (int i = 0; i < model->symbols.count; i++)
        if (model->symbols.at[i]->store->active)
            cograd_check_given(model, model->symbols.at[i]);
    for (int i = 0; i < model->checks.count; i++)
        run_check(model, model->checks.at[i]);
}

static void run_command(Runner *run, const Statement *statement);

static void run_block(Runner *run, const Statement *statement)
{
    for (; statement && !run->jump; statement = statement->next)
        run_command(run, statement);
}

/* Runs one pass of a loop, and returns whether the loop goes on. */
static bool run_pass(Runner *run, const Statement *loop)
{
    cograd_spend(run->model, loop->span, 1);
    run_block(run, loop->body);
    const Statement *jump = run->jump;
    if (!jump)
        return true;
    if ((jump->kind != STATEMENT_BREAK && jump->kind != STATEMENT_CONTINUE) ||
        (jump->name && jump->name != loop->name))
        return false;
    run->jump = NULL;
    return jump->kind == STATEMENT_CONTINUE;
}

/* The members are settled before the first pass, since the body may change what they depend on. */
static void run_for(Runner *run, const Statement *loop)
{
    Model *model = run->model;
    Set *members = cograd_indexing_set(model, loop->indexing);
    if (members->count > MAX_LOOP_MEMBERS)
        cograd_fail(model, loop->indexing, "this runs through %.3g members, and the limit is %d",
                    (double)members->count, MAX_LOOP_MEMBERS);
    if (members->count >= FEWEST_FORECAST)
        cograd_refuse_steps(model, loop->indexing, cograd_forecast_command(model, loop));
    for (long position = 0; position < members->count; position++) {
        cograd_bind_member(model, loop->indexing, members, position);
        if (!run_pass(run, loop))
            break;
    }
    cograd_set_release(members);
}

static void run_repeat(Runner *run, const Statement *loop)
{
    Model *model = run->model;
    if (!run->repeat_depth++)
        model->repeats = 0;
    while (!loop->value || cograd_truth(model, loop->value)) {
        if (++model->repeats > MAX_REPEATS)
            cograd_fail_at(model, loop->span, "this loop has not ended after %d passes", MAX_REPEATS);
        if (!run_pass(run, loop) || (loop->target && !cograd_truth(model, loop->target)))
            break;
    }
    run->repeat_depth--;
}

static void solve(Model *model)
{
    model->solves++;
    model->has_solved = true;
    double start = cograd_now();
    model->options.solve(model->options.context, model);
    model->solve_seconds = cograd_now() - start;
    model->total_solve_seconds += model->solve_seconds;
}

static void enter_problem(Model *model, const Symbol *problem, long position)
{
    cograd_enter_subproblem(model, cograd_subproblem(model, problem, position));
}

static void run_switch(Model *model, const Statement *statement)
{
    const EntryName *current = &model->subproblem->name;
    if (statement->target) {
        enter_problem(model, statement->target->symbol, cograd_position(model, statement->target));
    } else if (model->options.print) {
        const char *line = cograd_format(
            model->pool, "problem %s;\n",
            current->symbol ? cograd_spell_entry(model, current->symbol, current->subscripts) : "Initial");
        cograd_begin_output(model, statement);
        cograd_send_output(model, line, strlen(line));
    }
}

static void run_solve(Runner *run, const Statement *statement)
{
    Model *model = run->model;
    const Node *target = statement->target;
    if (target && target->kind == NODE_REFERENCE && target->symbol->kind == SYMBOL_PROBLEM)
        run_switch(model, statement);
    else if (target)
        cograd_change(
            model,
            &(Statement){.kind = STATEMENT_OBJECTIVE, .span = statement->span, .target = statement->target});
    if (model->options.solve)
        solve(model);
    else
        run->jump = statement;
}

static void run_queue(Runner *run, Statements *queue, bool until_solve);

static void run_file(Runner *run, const Statement *statement)
{
    Model *model = run->model;
    Span span = statement->file->span;
    if (++run->file_depth > MAX_INCLUDE_DEPTH)
        cograd_fail_at(model, span, "files are included more than %d deep", MAX_INCLUDE_DEPTH);
    Statements queue = {
        .first = cograd_read_named(model, cograd_input_name(model, statement->file), span,
                                   statement->kind == STATEMENT_RUN_DATA ? READ_DATA : READ_MODEL)};
    run_queue(run, &queue, false);
    run->file_depth--;
}

/* The commands that hold no others and do not end a block. */
static void run_plain_command(Model *model, const Statement *statement)
{
    switch (statement->kind) {
    case STATEMENT_SET_DATA:
    case STATEMENT_PARAM_DATA:
        cograd_load_data(model, statement);
        break;
    case STATEMENT_DISPLAY:
    case STATEMENT_PRINT:
    case STATEMENT_PRINTF:
        cograd_begin_output(model, statement);
        if (model->options.print)
            (statement->kind == STATEMENT_DISPLAY ? cograd_display : cograd_print)(model, statement);
        break;
    case STATEMENT_READ:
        cograd_run_read(model, statement);
        break;
    case STATEMENT_CLOSE:
        cograd_close_files(model, statement->value);
        break;
    case STATEMENT_OPTION:
    case STATEMENT_RESET_OPTIONS:
        cograd_run_option(model, statement);
        break;
    case STATEMENT_SWITCH:
        run_switch(model, statement);
        break;
    case STATEMENT_RESET_DATA:
    case STATEMENT_UPDATE_DATA:
        cograd_reopen_data(model, statement);
        break;
    case STATEMENT_CHECK:
        if (statement->value)
            run_check(model, statement);
        else
            cograd_run_checks(model);
        break;
    default:
        cograd_change(model, statement);
    }
}

static void run_command(Runner *run, const Statement *statement)
{
    Model *model = run->model;
    cograd_spend(model, statement->span, 1);
    switch (statement->kind) {
    case STATEMENT_FOR:
        run_for(run, statement);
        break;
    case STATEMENT_REPEAT:
        run_repeat(run, statement);
        break;
    case STATEMENT_IF:
        run_block(run, cograd_truth(model, statement->value) ? statement->body : statement->otherwise);
        break;
    case STATEMENT_SOLVE:
        run_solve(run, statement);
        break;
    case STATEMENT_RUN_DATA:
    case STATEMENT_RUN_COMMANDS:
        run_file(run, statement);
        break;
    case STATEMENT_BREAK:
    case STATEMENT_CONTINUE:
    case STATEMENT_EXIT:
        run->jump = statement;
        break;
    default:
        run_plain_command(model, statement);
        if (statement->kind < STATEMENT_DISPLAY || statement->kind > STATEMENT_PRINTF)
            cograd_changed(model, model->session);
    }
}

static void load(void *context)
{
    const Running *running = context;
    cograd_load_data(running->model, running->statement);
    cograd_give_back(running->statement->data);
    cograd_changed(running->model, running->model->session);
}

/* An error in one data statement does not hide those in the next. */
static void load_section(Model *model, Statements *queue)
{
    Trap *trap = cograd_pool_trap(model->pool);
    int failures = 0;
    while (queue->first && failures < MAX_ERRORS && !trap->out_of_memory &&
           (queue->first->kind == STATEMENT_SET_DATA || queue->first->kind == STATEMENT_PARAM_DATA)) {
        Running running = {model, queue->first};
        queue->first = queue->first->next;
        failures += !cograd_try(trap, load, &running);
    }
    if (failures)
        cograd_throw(trap);
}

/* A check on data is a declaration, tested before each solve. On variables, or after a solve, it is a command
 * and is tested once. */
static bool is_standing_check(const Model *model, const Statement *statement)
{
    if (statement->stands)
        return true;
    return statement->kind == STATEMENT_CHECK && statement->value &&
           !(statement->value->flags & NODE_VARIABLE) && !model->has_solved;
}

/* Data statements go by name, so a name means the declaration that has run last. */
static void run_declaration(Model *model, const Statement *statement)
{
    Symbol *symbol = statement->name->symbol = statement->symbol;
    symbol->store->active = true;
    symbol->store->home = model->subproblem;
    cograd_changed(model, model->session);
    if (symbol->kind == SYMBOL_PROBLEM && !symbol->indexing)
        enter_problem(model, symbol, 0);
}

static void run_queue(Runner *run, Statements *queue, bool until_solve)
{
    Model *model = run->model;
    for (load_section(model, queue); queue->first && !run->jump; load_section(model, queue)) {
        const Statement *statement = queue->first;
        if (until_solve && cograd_holds_solve(statement))
            return;
        queue->first = statement->next;
        if (statement->symbol)
            run_declaration(model, statement);
        else if (statement->kind >= STATEMENT_DELETE && statement->kind <= STATEMENT_RESET)
            cograd_retire(model, statement);
        else if (is_standing_check(model, statement))
            PUSH(model->pool, model->checks, statement);
        else if (statement->kind >= STATEMENT_LET)
            run_command(run, statement);
        if (run->jump)
            return;
    }
}

static Statements take_queue(Statements *queue)
{
    Statements taken = *queue;
    *queue = (Statements){NULL, NULL};
    return taken;
}

/* Data from outside still reaches a model that the text deletes in the end. */
static void revive_names(Model *model)
{
    for (int i = model->symbols.count - 1; i >= 0; i--) {
        Symbol *symbol = model->symbols.at[i];
        Name *name = symbol->store->deleted && !symbol->retired ? cograd_name_of(model, symbol->name) : NULL;
        if (name && !name->symbol)
            name->symbol = symbol;
    }
}

int cograd_model_run(Model *model)
{
    cograd_require_sound(model);
    revive_names(model);
    cograd_check_options(model);
    Statements data = take_queue(&model->early_data), program = take_queue(&model->program);
    Statements late = take_queue(&model->late_commands);
    bool says_solve = false;
    for (int part = 0; part < 2; part++)
        for (const Statement *statement = part ? late.first : program.first; statement;
             statement = statement->next)
            says_solve = says_solve || cograd_holds_solve(statement);
    Runner run = {.model = model};
    int solves = model->solves;
    run_queue(&run, &data, false);
    run_queue(&run, &program, true);
    if (!run.jump)
        run_queue(&run, &late, false);
    if (!run.jump)
        run_queue(&run, &program, false);
    if (!says_solve && model->solves == solves && model->options.solve)
        solve(model);
    cograd_close_files(model, NULL);
    return model->solves - solves;
}
