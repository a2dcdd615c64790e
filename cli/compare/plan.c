/* plan.c: from the command line to entrants and tasks. Whatever is wrong there is found before any run. */
#include "cli/compare/study.h"

#include "cli/loading.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_SIZES = 1000, MOST_ENTRANTS = 200, MOST_TRIALS = 1000000 };
static const char *DEFAULT_METHODS[] = {"auto", "lbfgs", "hz", "dk", "prp+"};

/* Complains, and is false. */
#define REFUSE(...) (cograd_complain(__VA_ARGS__), false)

typedef ARRAY(const char *) WordList;

static void split(Pool *pool, WordList *words, const char *text, const char *separators)
{
    for (size_t length;; text += length + 1) {
        text += strspn(text, " ");
        length = strcspn(text, separators);
        PUSH(pool, *words, cograd_take_string(pool, text, length));
        if (!text[length])
            return;
    }
}

static double flat_objective(void *context, const double *x, double *gradient)
{
    (void)context;
    (void)x;
    if (gradient)
        *gradient = 0;
    return 0;
}

/* Only a method can judge its options, so it is shown a problem that needs no step. */
static bool check_settings(const Entrant *entrant)
{
    CogradProblem problem = {.size = sizeof problem, .variables = 1, .objective = flat_objective};
    CogradOptions options = {.size = sizeof options,
                             .method = entrant->method,
                             .settings = entrant->settings.at,
                             .setting_count = entrant->settings.count,
                             .threads = 1};
    CogradResult result = {.size = sizeof result};
    double x = 0;
    if (!entrant->settings.count || cograd_minimize(&problem, &options, &x, &result) != COGRAD_INVALID)
        return true;
    cograd_complain("%s: %s", entrant->label, result.message);
    return false;
}

static bool sets_key(const WordList *settings, const char *setting)
{
    for (int i = 0; i < settings->count; i++)
        if (strncmp(settings->at[i], setting, strcspn(setting, "=") + 1) == 0)
            return true;
    return false;
}

static bool add_entrant(Study *study, const char *label)
{
    WordList parts = {0};
    split(study->pool, &parts, label, ":");
    if (strchr(parts.at[0], '='))
        return REFUSE("'%s' is not a method; join an option to its method by a colon, as in "
                      "cgmse-uc1:theta=spectral",
                      label);
    for (int i = 0; i < study->entrants.count; i++)
        if (strcmp(study->entrants.at[i].label, label) == 0)
            return REFUSE("the method '%s' is given twice", label);
    const Words *common = &study->arguments->settings;
    for (int i = 0; i < common->count; i++)
        if (!sets_key(&parts, common->at[i]))
            PUSH(study->pool, parts, common->at[i]);
    Entrant entrant = {label, parts.at[0], {parts.at + 1, parts.count - 1}};
    PUSH(study->pool, study->entrants, entrant);
    return cograd_check_method(entrant.method) && check_settings(&entrant);
}

static bool plan_entrants(Study *study)
{
    Words labels = study->arguments->methods;
    if (!labels.count)
        labels = (Words){DEFAULT_METHODS, COUNT_OF(DEFAULT_METHODS)};
    if (labels.count > MOST_ENTRANTS)
        return REFUSE("%d methods are more than the limit of %d", labels.count, MOST_ENTRANTS);
    for (int i = 0; i < labels.count; i++)
        if (!add_entrant(study, labels.at[i]))
            return false;
    return true;
}

typedef ARRAY(double) Sizes;

static double read_size(const char *word)
{
    double size = cograd_word_number(word);
    return isfinite(size) ? size : NAN;
}

/* Continues the step between the two latest sizes, up to but not including `last`. */
static bool continue_sizes(Pool *pool, Sizes *sizes, double last)
{
    double from = sizes->count >= 2 ? sizes->at[sizes->count - 1] : NAN;
    double step = sizes->count >= 2 ? from - sizes->at[sizes->count - 2] : NAN;
    double steps = (last - from) / step;
    if (!(steps >= 1 && fabs(steps - round(steps)) < 1e-9))
        return REFUSE("--sizes: '...' needs two sizes before it whose step leads to the one after it, "
                      "as in 1000,2000,...,10000");
    for (int i = 1; i < round(steps) && sizes->count <= MOST_SIZES; i++)
        PUSH(pool, *sizes, from + i * step);
    return true;
}

static bool plan_sizes(Study *study, Sizes *sizes)
{
    const Arguments *arguments = study->arguments;
    WordList words = {0};
    for (int i = 0; i < arguments->sizes.count; i++) {
        const char *list = arguments->sizes.at[i];
        const char *equals = strchr(list, '=');
        const char *name = equals ? cograd_take_string(study->pool, list, (size_t)(equals - list)) : "n";
        if (study->size_name && strcmp(name, study->size_name) != 0)
            return REFUSE("--sizes varies one parameter, not both '%s' and '%s'", study->size_name, name);
        study->size_name = name;
        split(study->pool, &words, equals ? equals + 1 : list, ",");
    }
    for (int i = 0; i < words.count; i++) {
        if (strcmp(words.at[i], "...") == 0) {
            if (!continue_sizes(study->pool, sizes, i + 1 < words.count ? read_size(words.at[i + 1]) : NAN))
                return false;
        } else if (isnan(read_size(words.at[i]))) {
            return REFUSE("--sizes: '%s' is not a number; write 100,1000 or 1000,2000,...,10000 or "
                          "N=10,20",
                          words.at[i]);
        } else {
            PUSH(study->pool, *sizes, read_size(words.at[i]));
        }
    }
    WordList sets = {arguments->sets.at, arguments->sets.count, 0};
    if (study->size_name && sets_key(&sets, cograd_format(study->pool, "%s=", study->size_name)))
        return REFUSE("--set and --sizes both give '%s'", study->size_name);
    return sizes->count <= MOST_SIZES || REFUSE("--sizes: the limit is %d sizes", MOST_SIZES);
}

static bool is_data_file(const char *path, const Arguments *arguments)
{
    return cograd_has_extension(path, ".dat") || cograd_names_table(path, arguments);
}

/* The files' names without their extensions, joined by "+". */
static const char *name_files(Pool *pool, Words files, bool with_folders)
{
    Text name = {.pool = pool};
    for (int i = 0; i < files.count; i++) {
        const char *slash = strrchr(files.at[i], '/');
        const char *start = slash && !with_folders ? slash + 1 : files.at[i];
        cograd_append(&name, i ? "+" : "");
        bool is_known = i || cograd_has_extension(start, ".mod") || cograd_has_extension(start, ".nl");
        cograd_append_bytes(&name, start, is_known ? (size_t)(strrchr(start, '.') - start) : strlen(start));
    }
    return cograd_text_string(&name);
}

typedef ARRAY(StudyTask) Models;

/* Data files go with the model before them. Models keep their folders where their names would clash. */
static void plan_models(Pool *pool, const Arguments *arguments, Models *models)
{
    Words files = arguments->files;
    WordList short_names = {0};
    for (int i = 0, count; i < files.count; i += count) {
        for (count = 1; i + count < files.count && is_data_file(files.at[i + count], arguments);)
            count++;
        PUSH(pool, *models, (StudyTask){.files = {files.at + i, count}});
        PUSH(pool, short_names, name_files(pool, (Words){files.at + i, count}, false));
    }
    for (int i = 0; i < models->count; i++) {
        int namesakes = 0;
        for (int j = 0; j < models->count; j++)
            namesakes += strcmp(short_names.at[i], short_names.at[j]) == 0;
        models->at[i].label = models->at[i].name = name_files(pool, models->at[i].files, namesakes > 1);
    }
}

bool cograd_plan_study(Study *study)
{
    Pool *pool = study->pool;
    Sizes sizes = {0};
    Models models = {0};
    if (!plan_entrants(study) || !plan_sizes(study, &sizes))
        return false;
    plan_models(pool, study->arguments, &models);
    double trials = (double)models.count * fmax(sizes.count, 1) * study->entrants.count;
    if (trials > MOST_TRIALS)
        return REFUSE("%.0f runs are more than the limit of %d", trials, MOST_TRIALS);
    for (int i = 0; i < models.count; i++) {
        StudyTask task = models.at[i];
        if (!sizes.count)
            PUSH(pool, study->tasks, task);
        for (int j = 0; j < sizes.count; j++) {
            task.size = cograd_format(pool, "%.15g", sizes.at[j]);
            task.label = cograd_format(pool, "%s %s=%s", task.name, study->size_name, task.size);
            PUSH(pool, study->tasks, task);
        }
    }
    return true;
}
