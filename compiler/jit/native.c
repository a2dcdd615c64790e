#include "compiler/jit/native.h"

#include "base/machine.h"

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

/* Beyond this many vertices the optimiser's time would grow out of proportion to what it saves. */
enum { MOST_OPTIMISED_VERTICES = 20000 };
/* A compiler that hangs must not hang the run. */
static const double SECONDS_TO_COMPILE = 300, SECONDS_TO_STOP = 2;

/* The source comes on standard input and the shared object goes to standard output. The shell has a process
 * group of its own and removes the folder itself, so that happens even if this process is killed. */
static const char SCRIPT[] = "folder=$1; shift\n"
                             "trap 'trap \"\" TERM; command -p rm -rf -- \"$folder\"' EXIT\n"
                             "trap exit TERM\n"
                             "TMPDIR=$folder ${CC:-cc} -o \"$folder/unit.so\" \"$@\" >&2 &&\n"
                             "command -p cat -- \"$folder/unit.so\"\n";

/* Every aarch64 has vectors and fused multiply-adds, and there some compilers refuse -march=native. */
#ifdef __x86_64__
#define PROCESSOR_FLAGS "-march=native", "-mprefer-vector-width=512",
#else
#define PROCESSOR_FLAGS
#endif

static bool fail(char *message, const char *action, const char *object, int error)
{
    char buffer[128];
    snprintf(message, COMPILER_MESSAGE_SIZE, "cannot %s%.200s: %s", action, object,
             strerror_r(error, buffer, sizeof buffer));
    return false;
}

static bool write_all(int file, const Text *text)
{
    for (size_t done = 0; done < text->length;) {
        ssize_t count = pwrite(file, text->at + done, text->length - done, (off_t)done);
        if (count < 0 && errno != EINTR)
            return false;
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

static bool make_folder(NativeCode *code, char *message)
{
    const char *parent = getenv("TMPDIR"); /* NOLINT(concurrency-mt-unsafe) */
    parent = parent && *parent ? parent : "/tmp";
    if (asprintf(&code->folder, "%s/cograd-XXXXXX", parent) < 0)
        code->folder = NULL;
    if (code->folder && mkdtemp(code->folder))
        return true;
    fail(message, "make a temporary folder in ", parent, errno);
    free(code->folder);
    code->folder = NULL;
    return false;
}

/* For a shell that was stopped before it could do this. */
static void remove_folder(NativeCode *code)
{
    DIR *listing = code->folder ? opendir(code->folder) : NULL;
    if (listing) {
        for (const struct dirent *entry; (entry = readdir(listing));) /* NOLINT(concurrency-mt-unsafe) */
            unlinkat(dirfd(listing), entry->d_name, 0);
        closedir(listing);
        rmdir(code->folder);
    }
    free(code->folder);
    code->folder = NULL;
}

static int spawn_with(NativeCode *code, const char *const *arguments, posix_spawn_file_actions_t *files,
                      posix_spawnattr_t *attributes)
{
    sigset_t all, none;
    sigfillset(&all);
    sigemptyset(&none);
    posix_spawnattr_setsigdefault(attributes, &all);
    posix_spawnattr_setsigmask(attributes, &none);
    posix_spawnattr_setflags(attributes,
                             POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK);
    if (posix_spawn_file_actions_adddup2(files, code->source, STDIN_FILENO) ||
        posix_spawn_file_actions_adddup2(files, code->object, STDOUT_FILENO) ||
        posix_spawn_file_actions_adddup2(files, code->log, STDERR_FILENO))
        return ENOMEM;
    return posix_spawn(&code->compiler, "/bin/sh", files, attributes, (char *const *)arguments, environ);
}

bool cograd_native_optimises(const Unit *unit)
{
    return unit->vertex_count <= MOST_OPTIMISED_VERTICES;
}

static int spawn_compiler(NativeCode *code, const Unit *unit)
{
    /* clang-format off */
    const char *const arguments[] = {
        "sh", "-c", SCRIPT, "sh", code->folder,
        cograd_native_optimises(unit) ? "-O2" : "-O0", PROCESSOR_FLAGS
        "-fopenmp-simd", "-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math", "-fno-builtin",
        "-w", "-pipe", "-fPIC", "-shared", "-nostdlib", "-x", "c", "-", "-lm", NULL};
    /* clang-format on */
    posix_spawn_file_actions_t files;
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_init(&files);
    posix_spawnattr_init(&attributes);
    int error = spawn_with(code, arguments, &files, &attributes);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    if (error)
        code->compiler = 0;
    return error;
}

bool cograd_native_start(NativeCode *code, const Unit *unit, char message[COMPILER_MESSAGE_SIZE])
{
    *code = (NativeCode){.started = true, .owner = getpid()};
    code->source = memfd_create("unit.c", MFD_CLOEXEC);
    code->object = memfd_create("unit.so", MFD_CLOEXEC);
    code->log = memfd_create("unit.log", MFD_CLOEXEC);
    if (code->source < 0 || code->object < 0 || code->log < 0 || !write_all(code->source, &unit->text))
        return fail(message, "hand the code to the C compiler", "", errno);
    if (!make_folder(code, message))
        return false;
    int error = spawn_compiler(code, unit);
    return !error || fail(message, "start the C compiler", "", error);
}

static bool ends_within(NativeCode *code, double seconds)
{
    double deadline = cograd_now() + seconds;
    while (code->compiler && waitpid(code->compiler, NULL, WNOHANG) == 0) {
        if (cograd_now() > deadline)
            return false;
        nanosleep(&(struct timespec){.tv_nsec = 500000}, NULL);
    }
    code->compiler = 0;
    return true;
}

bool cograd_native_ends_by(NativeCode *code, double deadline)
{
    return deadline - cograd_now() > SECONDS_TO_COMPILE || ends_within(code, deadline - cograd_now());
}

static void end_compiler(NativeCode *code, double patience)
{
    if (!ends_within(code, patience))
        kill(-code->compiler, SIGTERM);
    if (!ends_within(code, SECONDS_TO_STOP))
        kill(-code->compiler, SIGKILL);
    ends_within(code, SECONDS_TO_STOP);
    remove_folder(code);
}

static void report_failure(const NativeCode *code, char *message)
{
    char log[200] = "";
    if (pread(code->log, log, sizeof log - 1, 0) <= 0)
        snprintf(log, sizeof log, "it made nothing that can be loaded");
    log[strcspn(log, "\n")] = '\0';
    snprintf(message, COMPILER_MESSAGE_SIZE,
             "the C compiler failed (%s); set CC to one that works, or use the tcc back end", log);
}

static void supply_imports(const NativeCode *code, const VectorMath *math)
{
    for (const Import *import = dlsym(code->library, "imports"); import && import->name; import++) {
        AnyFunction *function = cograd_imported_function(math, import->name);
        memcpy(import->pointer, (const void *)&function, sizeof function);
    }
}

bool cograd_native_finish(NativeCode *code, const VectorMath *math, char message[COMPILER_MESSAGE_SIZE])
{
    end_compiler(code, SECONDS_TO_COMPILE);
    /* dlopen tells libraries apart by name, so the file keeps its descriptor while it is loaded. */
    char path[64];
    snprintf(path, sizeof path, "/proc/self/fd/%d", code->object);
    code->library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    code->routines = code->library ? (RoutineCode *const *)dlsym(code->library, "routines") : NULL;
    if (code->routines)
        supply_imports(code, math);
    else
        report_failure(code, message);
    return code->routines;
}

bool cograd_native_is_inherited(const NativeCode *code)
{
    return code->compiler && code->owner != getpid();
}

void cograd_native_release(NativeCode *code)
{
    if (!code->started)
        return;
    if (cograd_native_is_inherited(code))
        free(code->folder);
    else
        end_compiler(code, 0);
    if (code->library)
        dlclose(code->library);
    const int files[] = {code->source, code->object, code->log};
    for (int k = 0; k < COUNT_OF(files); k++)
        if (files[k] >= 0)
            close(files[k]);
    *code = (NativeCode){0};
}
