#include "cli/interrupt.h"

#include "base/pool.h"

#include <signal.h>
#include <stdatomic.h>
#include <time.h>

/* `timeout` and shells signal both the process and its group, so a repeat this soon counts as the same. */
enum { ECHO_MILLISECONDS = 500 };

static const int SIGNALS[] = {SIGINT, SIGTERM, SIGHUP};
static struct sigaction former_actions[COUNT_OF(SIGNALS)];
static bool catching;
static volatile sig_atomic_t first_signal;
static atomic_long first_time;

static void die_by(int number)
{
    struct sigaction action = {.sa_handler = SIG_DFL};
    sigaction(number, &action, NULL);
    raise(number);
}

static void note_signal(int number)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    long milliseconds = now.tv_sec * 1000 + now.tv_nsec / 1000000;
    if (!first_signal) {
        first_time = milliseconds;
        first_signal = number;
    } else if (milliseconds - first_time > ECHO_MILLISECONDS) {
        die_by(number);
    }
}

void cograd_catch_interrupts(void)
{
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    for (int i = 0; !catching && i < COUNT_OF(SIGNALS); i++) {
        sigaction(SIGNALS[i], NULL, &former_actions[i]);
        bool under_nohup = SIGNALS[i] == SIGHUP && former_actions[i].sa_handler == SIG_IGN;
        if (!under_nohup)
            sigaction(SIGNALS[i], &action, NULL);
    }
    catching = true;
}

void cograd_release_interrupts(void)
{
    for (int i = 0; catching && i < COUNT_OF(SIGNALS); i++)
        sigaction(SIGNALS[i], &former_actions[i], NULL);
    catching = false;
    if (first_signal)
        die_by(first_signal);
}

const volatile int *cograd_interrupt_flag(void)
{
    return &first_signal;
}

bool cograd_interrupted(void)
{
    return first_signal != 0;
}
