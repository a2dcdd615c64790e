/* Uses every function of version 1 of cograd.h. It exits with 0 if each does what that version promised. */
#include "cograd.h"
#include "expect.h"

#include <string.h>

static void remember(void *context, const char *text)
{
    strncat(context, text, 100 - strlen(context));
}

static int solve_there(void *context, CogradModel *model)
{
    (void)context;
    return cograd_solve(model, NULL, NULL) != COGRAD_SOLVED;
}

static void inspect(CogradModel *model)
{
    double objective, gradient[2], ring;
    EXPECT(cograd_variable_count(model) == 2 && cograd_constraint_count(model) == 1);
    EXPECT(!strcmp(cograd_variable_name(model, 1), "x[2]") && cograd_variable_number(model, "x[2]") == 1);
    EXPECT(!strcmp(cograd_constraint_name(model, 0), "ring") && cograd_constraint_number(model, "no") == -1);
    EXPECT(!strcmp(cograd_objective_name(model), "gain") && !cograd_is_fixed(model, 0));
    EXPECT(!strcmp(cograd_input_path(model, 0), "circle.mod") && !cograd_unused_name(model, 0));
    EXPECT(cograd_objective_degree(model) == COGRAD_LINEAR);
    EXPECT(cograd_constraint_degree(model) == COGRAD_QUADRATIC);
    EXPECT(cograd_evaluate(model, NULL, &objective, gradient, &ring) == COGRAD_OK);
    EXPECT(objective == 2 && gradient[1] == 1 && ring == 2 && cograd_check_point(model, NULL) == COGRAD_OK);
    const CogradProblem *problem = cograd_problem(model);
    EXPECT(problem->maximize && problem->objective(problem->context, (double[]){3, 4}, NULL) == 7);
    EXPECT(strstr(cograd_diff(model), "d ring / d x[1]"));
    EXPECT(!strcmp(cograd_backend_name(model), "tcc") && cograd_compile_seconds(model) >= 0);
}

static void solve_and_export(void)
{
    CogradModel *model = cograd_create();
    CogradLoadOptions options = {.size = sizeof options, .backend = COGRAD_BACKEND_TCC, .threads = 1};
    double price;
    CogradResult result = {.size = sizeof result, .multipliers = &price};
    cograd_add_file(model, "circle.mod");
    cograd_keep_tunable(model, "weight");
    EXPECT(cograd_load(model, &options) == COGRAD_OK);
    inspect(model);
    EXPECT(cograd_solve(model, NULL, &result) == COGRAD_SOLVED && near(result.objective, 4) &&
           near(price, 0.25));
    EXPECT(cograd_set_values(model, "weight", (double[]){2, 2}, 2) == COGRAD_OK);
    EXPECT(cograd_solve(model, NULL, &result) == COGRAD_SOLVED && near(result.objective, 8));
    EXPECT(near(cograd_point(model)[0], 2));
    CogradEmitOptions emit = {.size = sizeof emit, .format = COGRAD_FORMAT_C, .name = "p", .solver = 1};
    EXPECT(cograd_emit(model, &emit) == COGRAD_OK && !cograd_emitted_file(model, 2));
    EXPECT(!strcmp(cograd_emitted_file(model, 1)->extension, ".h"));
    EXPECT(strstr(cograd_emitted_file(model, 1)->text, "p_solve("));
    cograd_destroy(model);
}

static void search_and_fit(void)
{
    CogradModel *wells = cograd_create(), *fit = cograd_create();
    CogradResult result = {.size = sizeof result};
    cograd_add_file(wells, "wells.mod");
    EXPECT(cograd_load(wells, NULL) == COGRAD_OK &&
           cograd_multistart(wells, NULL, 20, &result) == COGRAD_SOLVED);
    EXPECT(cograd_minimum(wells, 0)->x[0] < 0 && cograd_minimum(wells, 1)->first_start == 0);
    EXPECT(cograd_minimum(wells, 0)->hits + cograd_minimum(wells, 1)->hits == 20 &&
           !cograd_minimum(wells, 2));
    cograd_add_file(fit, "decay.mod");
    cograd_add_csv(fit, "decay.csv");
    EXPECT(cograd_load(fit, NULL) == COGRAD_OK && cograd_solve(fit, NULL, &result) == COGRAD_SOLVED);
    EXPECT(fabs(cograd_point(fit)[1] - 0.7) < 0.01);
    cograd_destroy(wells);
    cograd_destroy(fit);
}

static void run_a_script_and_fail(void)
{
    char printed[101] = "";
    CogradModel *script = cograd_create(), *faulty = cograd_create();
    CogradLoadOptions options = {
        .size = sizeof options, .context = printed, .print = remember, .at_solve = solve_there};
    cograd_add_text(script, "s",
                    "param a; param b; var x; minimize f: (x - a - b)^2; solve; printf \"%.2f\", x;");
    cograd_set_text(script, "a", "1.5");
    cograd_set_value(script, "b", 2);
    EXPECT(cograd_load(script, &options) == COGRAD_OK && !strcmp(printed, "3.50"));
    cograd_add_file(faulty, "faulty.mod");
    EXPECT(cograd_load(faulty, NULL) == COGRAD_BAD_INPUT && cograd_last_error(faulty) == COGRAD_BAD_INPUT);
    EXPECT(strstr(cograd_message(faulty), "faulty.mod:1:25: error: "));
    cograd_destroy(script);
    cograd_destroy(faulty);
}

int main(void)
{
    EXPECT(*cograd_version());
    solve_and_export();
    search_and_fit();
    run_a_script_and_fail();
    return 0;
}
