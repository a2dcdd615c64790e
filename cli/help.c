/* help.c: the table of commands, and the help that is made from it. */
#include "cli/flags.h"

#include <string.h>

static const Command COMMANDS[] = {
    {"solve", FOR_SOLVE, cograd_run_solve, "MODEL [DATA...]", "solve a model and report",
     "  cograd solve models/rosenbrock.mod\n"
     "  cograd solve fit.mod --csv measurements.csv --output fitted.csv\n"
     "  cograd solve fit.mod --csv measurements.csv --report fit.html\n"
     "  cograd solve chain.mod --set N=1000 --method cgr-2b --trace steps.csv\n"
     "  cograd solve cluster.mod --starts 100 --seed 7\n"
     "  cograd solve plan.mod june.dat --start may.json --output june.json\n"},
    {"eval", FOR_EVAL, cograd_run_eval, "MODEL [DATA...]",
     "objective, gradient and constraints at the start point",
     "  cograd eval models/rosenbrock.mod\n"
     "  cograd eval plan.mod june.dat --start june.json --json\n"
     "  cograd eval chain.mod --set N=1000000 --backend native --time --brief\n"},
    {"check", FOR_CHECK, cograd_run_check, "MODEL [DATA...]",
     "sizes, problem class, unused names and a test of the derivatives",
     "  cograd check models/rosenbrock.mod\n"
     "  cograd check fit.mod --csv measurements.csv --json\n"},
    {"diff", FOR_DIFF, cograd_run_diff, "MODEL [DATA...]",
     "the symbolic derivatives, in the model's own notation", "  cograd diff models/rosenbrock.mod\n"},
    {"emit", FOR_EMIT, cograd_run_emit, "MODEL [DATA...]", "standalone C, or an AMPL .nl file",
     "  cograd emit models/rosenbrock.mod -o problem.c\n"
     "  cograd emit models/rosenbrock.mod --solver --main -o solve.c && cc solve.c -lm && ./a.out\n"
     "  cograd emit fit.mod --csv measurements.csv --tunable y --prefix fit -o fit.c\n"
     "  cograd emit plan.mod june.dat --format nl -o plan.nl\n"},
    {"compare", FOR_COMPARE, cograd_run_compare, "MODEL...", "several methods over several models",
     "  cograd compare models/unconstrained/*.mod --methods hz,prp+,lbfgs --report report.html\n"
     "  cograd compare models/unconstrained/ext-*.mod --sizes 1000,2000,...,10000 -o runs.csv \\\n"
     "      --methods cgmse-uc1:theta=spectral,cgmse-uc1:theta=anticipative\n"},
    {"methods", FOR_METHODS, cograd_run_methods, "[NAME...]",
     "each method with its options and the problems it accepts",
     "  cograd methods\n"
     "  cograd methods hz lbfgs --json\n"},
};

const Command *cograd_command_at(int index)
{
    return index < COUNT_OF(COMMANDS) ? &COMMANDS[index] : NULL;
}

const Command *cograd_find_command(const char *name)
{
    Suggestion guess = {.word = name};
    for (int i = 0; i < COUNT_OF(COMMANDS); i++) {
        if (!strcmp(COMMANDS[i].name, name))
            return &COMMANDS[i];
        cograd_consider_word(&guess, COMMANDS[i].name);
    }
    cograd_consider_word(&guess, "--help");
    cograd_consider_word(&guess, "--version");
    if (strchr(name, '.'))
        cograd_complain("a command comes first; did you mean `cograd solve %s`?", name);
    else if (guess.best)
        cograd_complain("unknown command '%s'; did you mean '%s'?", name, guess.best);
    else if (*name == '-')
        cograd_complain("a command comes before %s; `cograd --help` lists the commands", name);
    else
        cograd_complain("unknown command '%s'; `cograd --help` lists the commands", name);
    return NULL;
}

static void print_overview(FILE *stream)
{
    fputs("cograd: from a formula to a verified minimum\n\n"
          "Usage: cograd COMMAND MODEL [DATA...] [FLAGS]\n"
          "       cograd STUB -AMPL [KEY=VALUE...]\n\n"
          "Commands:\n",
          stream);
    for (int i = 0; i < COUNT_OF(COMMANDS); i++)
        fprintf(stream, "  %-9s %s\n", COMMANDS[i].name, COMMANDS[i].summary);
    fputs("\nExample:\n"
          "  echo 'var x; var y; minimize f: (x - 1)^2 + (y - x^2)^2;' > first.mod\n"
          "  cograd solve first.mod\n\n"
          "A MODEL may also be an AMPL .nl file. The second form is how Pyomo, JuMP and AMPL call a solver:\n"
          "it reads STUB.nl and writes STUB.sol, and `cograd -=` lists its options.\n"
          "`cograd COMMAND --help` shows a command's flags, and `cograd --version` the version.\n"
          "The exit code is 0 when done, 1 when not solved or not evaluated, and 2 for bad input.\n",
          stream);
}

void cograd_print_help(FILE *stream, const Command *command)
{
    if (!command) {
        print_overview(stream);
        return;
    }
    fprintf(stream, "cograd %s: %s\n\nUsage: cograd %s %s [FLAGS]\n\nFlags:\n", command->name,
            command->summary, command->name, command->operands);
    const Flag *flag;
    for (int i = 0; (flag = cograd_flag_at(i)); i++)
        if ((flag->commands & command->bit) && flag->help)
            fprintf(stream, "  %s %-*s %s\n", flag->name, 20 - (int)strlen(flag->name),
                    flag->value_name ? flag->value_name : "", flag->help);
    fprintf(stream, "\nExamples:\n%s", command->examples);
}
