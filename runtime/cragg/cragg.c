#include "runtime/cragg/cragg.h"

#include "runtime/cragg/cycle.h"
#include "runtime/search/ray.h"

#include <limits.h>
#include <string.h>

/* The thesis allows 20, which is too few for a Newton step where W'' is only rounding. */
enum { CYCLE_HALVINGS = 80 };

static void read_cycle_rules(CogradCycle *cycle)
{
    CogradRun *run = cycle->run;
    CogradCycleRules *rules = &cycle->rules;
    const char *name = run->method->info.name; /* ogr, or cgr- with the class and the version */
    rules->conjugate = strcmp(name, "ogr") != 0;
    rules->second_class = rules->conjugate ? name[4] == '2' : cograd_setting_integer(run, "class", 1, 2) == 2;
    rules->variable_penalty = !rules->conjugate || name[5] == 'b';
    if (!rules->variable_penalty)
        cycle->k = cograd_setting_number(run, "k", 0, DBL_MAX);
    if (rules->second_class || rules->variable_penalty)
        rules->C = cograd_setting_number(run, "C", 0, DBL_MAX);
    if (rules->conjugate && rules->second_class)
        rules->own_test = cograd_setting_choice(run, "stop", "least-squares|own");
    rules->phase_length = cograd_setting_integer(run, "cycle", 0, INT_MAX);
    rules->search = cograd_read_search(run);
    rules->search.halvings = CYCLE_HALVINGS;
}

void cograd_solve_cragg(CogradRun *run)
{
    CogradCycle cycle;
    memset(&cycle, 0, sizeof cycle);
    cycle.run = run;
    read_cycle_rules(&cycle);
    if (run->ended)
        return;

    cograd_cycle_start(&cycle);
    while (cograd_cycle_running(&cycle)) {
        long before = run->iterations;
        int bypassed = cycle.point.P <= cograd_cycle_epsilon(&cycle); /* section 5.3 */
        if (!bypassed)
            cograd_restoration_phase(&cycle);
        cograd_conjugate_phase(&cycle);
        /* P may be small enough to bypass restoration, and still be what keeps R too large. */
        if (run->iterations == before && bypassed && cycle.point.P > cycle.Q && cograd_cycle_running(&cycle))
            cograd_restoration_phase(&cycle);
        if (run->iterations == before && cograd_cycle_running(&cycle))
            cograd_end(run, COGRAD_STALLED,
                       "A whole cycle found no step that lowers the penalty function; try the method auto.");
    }
    cograd_cycle_finish(&cycle);
}
