#include "library/nl.h"

#include "grammar/reader.h"
#include "library/state.h"

#include <limits.h>
#include <math.h>
#include <string.h>

/* The file has no parameters. The one thing that can be set, as AMPL's solvers name it, is the objective. */
static int chosen_objective(CogradModel *model)
{
    static const char KEY[] = "objno=";
    int objective = DEFAULT_OBJECTIVE;
    for (int i = 0; i < model->overrides.count; i++) {
        const char *assignment = model->overrides.at[i], *value = strchr(assignment, '=') + 1;
        if (strncmp(assignment, KEY, strlen(KEY)) != 0)
            cograd_refuse(model, COGRAD_BAD_INPUT,
                          "--set %s: an .nl file has no parameters; only objno, which chooses its objective, "
                          "can be set",
                          assignment);
        double number;
        if (!cograd_read_number(model->pool, value, &number) || !(number >= 0 && number <= INT_MAX) ||
            number != floor(number))
            cograd_refuse(model, COGRAD_BAD_INPUT,
                          "objno is the number of an objective, or 0 for none, not '%s'", value);
        objective = (int)number;
    }
    return objective;
}

void cograd_load_nl(CogradModel *model, char *bytes, size_t length)
{
    const ModelInput *inputs = model->inputs.at;
    if (model->inputs.count > 1)
        cograd_refuse(model, COGRAD_BAD_INPUT,
                      "%s is a whole model with its data, so %s cannot be added to it", inputs[0].name,
                      inputs[1].name);
    NlInput input = {inputs[0].name, bytes, length, chosen_objective(model), inputs[0].kind == INPUT_FILE};
    cograd_read_nl(model->pool, model->model, input);
}

const NlHeader *cograd_loaded_nl_header(const CogradModel *model)
{
    return model ? cograd_nl_header(&model->diagnostics) : NULL;
}
