/* main.c: choosing the command, and what the whole process sets up and checks. */
#include "cli/ampl/ampl.h"
#include "cli/flags.h"
#include "cli/heap.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    Pool *pool;
    int count;
    char **words;
    int code;
} Invocation;

static bool is_help(const char *word)
{
    return !strcmp(word, "--help") || !strcmp(word, "-h");
}

static int run_command(Pool *pool, const Command *command, int count, char **words)
{
    for (int i = 0; i < count && strcmp(words[i], "--") != 0; i++) {
        if (is_help(words[i])) {
            cograd_print_help(stdout, command);
            return EXIT_DONE;
        }
    }
    Arguments arguments = {0};
    return cograd_parse_flags(pool, command, count, words, &arguments) ? command->run(&arguments)
                                                                       : EXIT_BAD_INPUT;
}

static int dispatch(Pool *pool, int count, char **words)
{
    if (count < 1) {
        cograd_print_help(stderr, NULL);
        return EXIT_BAD_INPUT;
    }
    if (cograd_is_ampl_call(pool, count, words))
        return cograd_run_as_ampl_solver(pool, count, words);
    if (!strcmp(words[0], "--version") || !strcmp(words[0], "-V") || !strcmp(words[0], "version")) {
        printf("cograd %s\n", cograd_version());
        return EXIT_DONE;
    }
    if (is_help(words[0]) || !strcmp(words[0], "help")) {
        const Command *topic = count > 1 ? cograd_find_command(words[1]) : NULL;
        if (count > 1 && !topic)
            return EXIT_BAD_INPUT;
        cograd_print_help(stdout, topic);
        return EXIT_DONE;
    }
    const Command *command = cograd_find_command(words[0]);
    return command ? run_command(pool, command, count - 1, words + 1) : EXIT_BAD_INPUT;
}

static void invoke(void *context)
{
    Invocation *invocation = context;
    invocation->code = dispatch(invocation->pool, invocation->count, invocation->words);
}

/* Otherwise the first file that we open would take a closed stream's number, and its text. */
static void occupy_closed_streams(void)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0 && open("/dev/null", O_RDONLY) < 0)
            return;
}

static int finish_standard_output(int code)
{
    int error = cograd_flush_output();
    if (!error)
        return code;
    cograd_complain("cannot write to standard output: %s", strerror(error));
    return code == EXIT_DONE ? EXIT_UNSOLVED : code;
}

/* OpenMP's threads wait for each other by spinning for milliseconds, which is ruinous when other programs
 * want the cores. The priority runs this before the statically linked OpenMP reads its settings. */
__attribute__((constructor(101))) static void shorten_spinning(void)
{
    if (!getenv("OMP_WAIT_POLICY"))
        setenv("GOMP_SPINCOUNT", "10000", 0);
}

int main(int argc, char **argv)
{
    cograd_prepare_heap();
    /* These become errors of the write that caused them, so files are still finished or dropped. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    occupy_closed_streams();

    Trap trap = {0};
    Invocation invocation = {cograd_pool_create(&trap), argc - 1, argv + 1, EXIT_DONE};
    if (!invocation.pool || !cograd_try(&trap, invoke, &invocation))
        invocation.code = cograd_report_error(NULL, COGRAD_NO_MEMORY);
    cograd_pool_destroy(invocation.pool);
    return finish_standard_output(invocation.code);
}
