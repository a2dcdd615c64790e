#include "compiler/jit/tcc.h"

#include <libtcc.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* libtcc ends the process if it runs out of memory, so room for it is tried first. */
enum { ROOM_PER_BYTE = 24, ROOM_AT_LEAST = 4 << 20 };

/* libtcc has global state, and sets up its own lock without one. */
static pthread_mutex_t libtcc_lock = PTHREAD_MUTEX_INITIALIZER;

static void lock_libtcc(void)
{
    pthread_mutex_lock(&libtcc_lock);
}

static void unlock_libtcc(void)
{
    pthread_mutex_unlock(&libtcc_lock);
}

/* A fork waits for another thread's compilation, which would never end in the child. */
__attribute__((constructor)) static void prepare_for_forks(void)
{
    pthread_atfork(lock_libtcc, unlock_libtcc, unlock_libtcc);
}

static void keep_first_message(void *context, const char *text)
{
    char *message = context;
    if (!*message)
        snprintf(message, COMPILER_MESSAGE_SIZE, "libtcc failed: %s", text);
}

static void add_function(TCCState *state, const char *name, AnyFunction *function)
{
    const void *address;
    memcpy((void *)&address, (const void *)&function, sizeof address);
    tcc_add_symbol(state, name, address);
}

static void add_functions(TCCState *state, KindSet kinds, const VectorMath *math)
{
    for (const Primitive *primitive = math->primitives.list; primitive->name; primitive++)
        add_function(state, primitive->name, primitive->function);
    for (int kind = 0; kind < VERTEX_KIND_COUNT; kind++) {
        const Operation *operation = cograd_operation((VertexKind)kind);
        if (!(kinds >> kind & 1) || !operation->c_name)
            continue;
        add_function(state, operation->c_name, cograd_scalar_function((VertexKind)kind));
        if (math->functions[kind]) {
            char name[64];
            snprintf(name, sizeof name, "vector_%s", operation->c_name);
            add_function(state, name, math->functions[kind]);
        }
    }
}

static bool has_room(const Unit *unit)
{
    void *volatile room = malloc(ROOM_AT_LEAST + ROOM_PER_BYTE * unit->text.length);
    bool found = room;
    free(room);
    return found;
}

/* Either form of tcc_relocate flushes the instruction cache where the processor needs that. */
#if COGRAD_TCC_OWNS_CODE
/* Since February 2024 libtcc allocates the code, which lasts only as long as its compiler. */
static bool place_code(TccCode *code, TCCState *state)
{
    code->compiler = state;
    return tcc_relocate(state) == 0;
}
#else
/* The code gets pages of its own, so the compiler's memory can go at once and serve the next unit. */
static bool place_code(TccCode *code, TCCState *state)
{
    int size = tcc_relocate(state, NULL);
    if (size <= 0)
        return false;
    void *pages = mmap(NULL, (size_t)size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED)
        return false;
    *code = (TccCode){.pages = pages, .size = (size_t)size};
    return tcc_relocate(state, pages) == 0 && mprotect(pages, code->size, PROT_READ | PROT_EXEC) == 0;
}
#endif

bool cograd_tcc_compile(TccCode *code, const Unit *unit, const VectorMath *math,
                        char message[COMPILER_MESSAGE_SIZE])
{
    *message = '\0';
    if (!has_room(unit))
        return false;
    lock_libtcc();
    TCCState *state = tcc_new();
    tcc_set_error_func(state, message, keep_first_message);
    tcc_set_options(state, "-nostdlib -nostdinc -Wall -Werror");
    tcc_set_output_type(state, TCC_OUTPUT_MEMORY);
    if (tcc_compile_string(state, unit->text.at) == 0) {
        add_functions(state, unit->kinds, math);
        if (place_code(code, state))
            code->routines = (RoutineCode *const *)tcc_get_symbol(state, "routines");
    }
    if (!code->compiler)
        tcc_delete(state);
    unlock_libtcc();
    return code->routines;
}

void cograd_tcc_release(TccCode *code)
{
    if (code->pages)
        munmap(code->pages, code->size);
    if (code->compiler) {
        lock_libtcc();
        tcc_delete(code->compiler);
        unlock_libtcc();
    }
    *code = (TccCode){0};
}
