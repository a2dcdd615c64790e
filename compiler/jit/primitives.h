/* primitives.h: the compiled vector loops that generated code calls, for this processor. */
#ifndef COGRAD_PRIMITIVES_H
#define COGRAD_PRIMITIVES_H

typedef void AnyFunction(void);

typedef struct {
    const char *name;
    AnyFunction *function;
} Primitive;

typedef struct {
    const Primitive *list; /* ends with a NULL name */
    /* How the symbols of glibc's vector functions that vector_map1 and vector_map2 take begin, or NULL. */
    const char *vector_prefix;
} Primitives;

/* Choice 0 is the best instruction set that this processor has, 1 the next, and so on down to plain C; past
 * that the list is NULL. */
Primitives cograd_primitives(int choice);

#endif
