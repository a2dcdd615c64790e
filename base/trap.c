#include "base/trap.h"

#include <assert.h>
#include <stdio.h>

bool cograd_try(Trap *trap, void (*body)(void *), void *argument)
{
    jmp_buf landing;
    jmp_buf *outer = trap->landing;
    if (setjmp(landing)) {
        trap->landing = outer;
        return false;
    }
    trap->landing = &landing;
    body(argument);
    trap->landing = outer;
    return true;
}

void cograd_throw(Trap *trap)
{
    assert(trap->landing);
    longjmp(*trap->landing, 1);
}

void cograd_ask_to_go_on(Trap *trap)
{
    trap->unasked = 0;
    if (!trap->should_stop || !trap->should_stop(trap->context))
        return;
    trap->out_of_memory = trap->stopped = true;
    cograd_throw(trap);
}

const char *cograd_spell_activity(const Trap *trap, char text[ACTIVITY_SIZE])
{
    Activity now = trap->activity;
    snprintf(text, ACTIVITY_SIZE, "%s%s%s", now.doing ? now.doing : "working on the model",
             now.name ? " " : "", now.name ? now.name : "");
    return text;
}

void cograd_describe_shortage(const Trap *trap, char *text, size_t size)
{
    static const char *const UNITS[] = {"bytes", "kB", "MB", "GB", "TB", "PB", "EB"};
    char activity[ACTIVITY_SIZE], amount[40] = "";
    double wanted = (double)trap->wanted;
    int unit = 0;
    for (; wanted >= 999.5; unit++)
        wanted /= 1000;
    if (trap->wanted)
        snprintf(amount, sizeof amount, " for %.3g %s more", wanted, UNITS[unit]);
    snprintf(text, size, "there is not enough memory%s while %s", amount,
             cograd_spell_activity(trap, activity));
}
