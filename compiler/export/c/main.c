/* main.c: a main function that solves, and prints the outcome and every variable by its name. */
#include "compiler/export/c/file.h"
#include "compiler/model/evaluate.h"

#include <math.h>

static const char MAIN[] = "\nint main(void)\n"
                           "{\n"
                           "    @workspace *work = (@workspace *)malloc(sizeof *work);\n"
                           "    double *point = (double *)calloc($VARIABLES + 1, sizeof *point);\n"
                           "    @result result;\n"
                           "    int solved = 0;\n"
                           "    if (work && point) {\n"
                           "        @initialize(work);\n"
                           "        @start(point);\n"
                           "        solved = @solve(point, NULL, &result, work);\n"
                           "        printf(\"status %s\\n\", result.status);\n"
                           "        printf(\"objective %.17g\\n\", result.objective);\n"
                           "        printf(\"optimality %.3g\\n\", result.optimality);\n"
                           "        printf(\"violation %.3g\\n\", result.violation);\n"
                           "        printf(\"iterations %ld\\n\", result.iterations);\n"
                           "        printf(\"message %s\\n\", result.message);\n"
                           "        if (result.warning[0])\n"
                           "            printf(\"warning %s\\n\", result.warning);\n"
                           "        @print_point(point);\n"
                           "    } else {\n"
                           "        fputs(\"There is not enough memory.\\n\", stderr);\n"
                           "    }\n"
                           "    free(point);\n"
                           "    free(work);\n"
                           "    return solved && fflush(stdout) == 0 ? 0 : 1;\n"
                           "}\n";

static void write_counted(Text *text, const Symbol *symbol, const Axis *axes)
{
    for (int d = 0; d < symbol->arity; d++)
        cograd_appendf(text, "%*sfor (long i%d = %.0f; i%d != %.0f; i%d += %.0f)\n", 4 * d + 4, "", d,
                       axes[d].from, d, axes[d].from + axes[d].step * (double)axes[d].count, d, axes[d].step);
    cograd_appendf(text, "%*sprintf(\"  %%s", 4 * symbol->arity + 4, "");
    for (int d = 0; d < symbol->arity; d++)
        cograd_append(text, d ? ",%ld" : "[%ld");
    cograd_append(text, "] = %.17g\\n\", ");
    cograd_append_literal(text, symbol->name);
    for (int d = 0; d < symbol->arity; d++)
        cograd_appendf(text, ", i%d", d);
    cograd_append(text, ", *point++);\n");
}

static void write_listed(const File *file, Text *text, int first, int end)
{
    if (first == end)
        return;
    Text name = {.pool = file->pool};
    cograd_append(text, "    {\n        static const char *const names[] = {\n");
    for (int j = first; j < end; j++) {
        name.length = 0;
        cograd_append_variable_name(&name, file->exported->model, j);
        cograd_append(text, "            ");
        cograd_append_literal(text, name.at);
        cograd_append(text, ",\n");
    }
    cograd_appendf(text,
                   "        };\n        for (long k = 0; k < %d; k++)\n"
                   "            printf(\"  %%s = %%.17g\\n\", names[k], *point++);\n    }\n",
                   end - first);
}

void cograd_write_main(File *file, Text *text)
{
    const Instance *instance = file->exported->instance;
    cograd_append_template(
        file, text,
        "\n#include <stdio.h>\n#include <stdlib.h>\n\nstatic void @print_point(const double *point)\n{\n");
    int printed = 0;
    for (int k = 0; k < instance->variable_families.count; k++) {
        const Symbol *symbol = instance->variable_families.at[k];
        Axis axes[MAX_DIMENSION];
        if (!cograd_has_whole_axes(file->exported->model, symbol, axes))
            continue;
        write_listed(file, text, printed, symbol->offset);
        write_counted(text, symbol, axes);
        printed = symbol->offset + symbol->size;
    }
    write_listed(file, text, printed, instance->variables);
    cograd_append(text, instance->variables ? "}\n" : "    (void)point;\n}\n");
    cograd_append_template(file, text, MAIN);
}
