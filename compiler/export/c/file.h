/* file.h: the state that the writers of one C file share.
 *
 * source.c lays the file out and functions.c writes its interface. loops.c spells a plan with the names that
 * arrays.c gives, matrices.c adds sparsity and the chain rule, and solver.c and main.c add the solver. Of the
 * files below, each calls only those that come before it. */
#ifndef COGRAD_FILE_H
#define COGRAD_FILE_H

#include "compiler/codegen/spelling.h"
#include "compiler/export/c/series.h"
#include "compiler/export/c/words.h"
#include "compiler/export/export.h"
#include "compiler/model/set.h"

/* The caller's workspace: the members besides its arrays, and the statements that fill its tables. */
typedef struct {
    Text members, fills, constants; /* the last declares the scalar parameters that the fills use */
} Workspace;

/* One form's patterns, exactly as its functions give them. A Hessian that is left out has the count -1. */
typedef struct {
    CogradPattern jacobian, hessian;
} Patterns;

typedef struct {
    const char *wish, *name;
} LocalName;

typedef ARRAY(LocalName) LocalNames;

/* A part of an array that has a name in the model. */
typedef struct {
    long first, count;
    const char *name;
    bool scalar;
    const Recipe *recipe;             /* of data, or NULL */
    const char *constant;             /* for its offset; NULL until it is needed */
    const char *aliases[SPACE_COUNT]; /* likewise */
    int declared_in[SPACE_COUNT];     /* the latest function that has had that alias */
    LocalNames labels;                /* of its elements, where those are temporaries */
} Family;

typedef ARRAY(Family) Families;

typedef enum {
    OF_VARIABLES,
    OF_CONSTRAINTS,
    OF_INTERMEDIATES,
    OF_TUNABLES,
    OF_DATA,
    FAMILY_KINDS
} FamilyKind;

/* A scalar parameter, as a constant at the top of the functions that use it. */
typedef struct {
    const char *name;
    int declared_in; /* the latest function that has had it */
    bool in_fills;
} NamedConstant;

/* A table of the program's data or indices that has been written. */
typedef struct {
    bool whole;
    long first, last;
    const char *name;
} WrittenTable;

typedef struct {
    Pool *pool;
    const Exported *exported;
    Program *program; /* a copy, which gains tables */
    const SourceOptions *options;
    const char *prefix, *capitals; /* each ends in an underscore */
    const char *form;              /* "smooth_" while `program` is the smooth form; otherwise "" */
    Identifiers identifiers;
    const Place *places;  /* by symbol */
    NamedConstant *named; /* by symbol */
    Families families[FAMILY_KINDS];
    ARRAY(WrittenTable) written;
    Lookup written_lookup;
    LocalNames counters;

    /* Parts of the file. */
    Text offsets, prototypes, constants, tables, functions;
    Workspace work;
    long sizes[SPACE_COUNT], row_size; /* of the workspace's arrays */
    bool helpers[VERTEX_KIND_COUNT], needs_chain_rule;
    Patterns patterns; /* of the model as written */

    /* The function that is being written. */
    int function_number, temporaries;
    Text aliases, body;
    const char *arrays[SPACE_COUNT];
} File;

/* file.c */

/* Appends a template, with the prefix for each @, that in capitals for each $, and the form for each ~. */
void cograd_append_template(const File *file, Text *text, const char *pattern);
void cograd_begin_function(File *file);
/* Adds the function to the file. Parameters that its body does not use are marked so. */
void cograd_end_function(File *file, const char *signature);
/* Adds a prototype, under its comment, to the header. */
void cograd_add_prototype(File *file, const char *comment, const char *signature);
/* Ends a function that the header offers, unless it is the smooth form's. */
void cograd_publish(File *file, const char *comment, const char *signature);

/* locals.c */

/* The identifier that `names` has for a wish, which is claimed on first use. */
const char *cograd_local_name(File *file, LocalNames *names, const char *wish);
/* A speller for the current function's body, of a routine that loads from no array. */
Speller cograd_formula_speller(File *file, const Routine *routine);
/* Writes the temporaries of a routine's outputs, and notes the helpers that those call. */
void cograd_declare_temporaries(Speller *speller);

/* recipe.c */

/* Like cograd_write_fill, but by the recipe's formula. Returns false, having written nothing, if there is no
 * recipe, if it cannot be spelled, or if the series is as short without it. */
bool cograd_write_recipe(File *file, Text *text, const Recipe *recipe, const Series *series,
                         const char *array, long offset);
/* The recipe of a declaration's start value or bound, which may be NULL. False if it has none. */
bool cograd_declared_recipe(const File *file, const Symbol *symbol, const Node *formula, Recipe *recipe);
/* Whether a declaration's subscripts are ranges of whole numbers, which loops can count. */
bool cograd_has_whole_axes(Model *model, const Symbol *symbol, Axis axes[MAX_DIMENSION]);

/* arrays.c */

void cograd_list_families(File *file);
/* Writes a table, or the loops that fill it, and returns the expression for it. The recipe may be NULL. */
const char *cograd_add_table(File *file, const char *wish, Series series, const Recipe *recipe);
/* Appends the element that a place names, as the offset into the whole of its array. */
void cograd_append_offset(Speller *speller, const Placement *place);
/* The name of the table of indices whose `count` elements an indirect place reads in turn. */
const char *cograd_index_table(File *file, const Placement *place, long count);
/* Like cograd_formula_speller, for any routine: it names elements as the model does. */
Speller cograd_file_speller(File *file, const Routine *routine);
/* The defined variable that holds an intermediate, or NULL. */
Family *cograd_family_of_intermediate(const File *file, long intermediate);

/* loops.c */

/* Starts a paragraph of the body with a declaration of the model. */
void cograd_cite(File *file, const Symbol *symbol, const char *addition);
/* Writes a plan's clearing and its actions. */
void cograd_write_plan(File *file, const Plan *plan);
/* Writes statements that set array[offset + k] to element k. The recipe may be NULL. */
void cograd_fill(File *file, Text *text, const char *array, long offset, Series series, const Recipe *recipe);

/* matrices.c */

/* Each writes a matrix's two functions. A Hessian is left out if it or its text would be too large. */
CogradPattern cograd_write_jacobian(File *file);
CogradPattern cograd_write_hessian(File *file);

/* functions.c */

/* Writes the functions of the problem, but for @initialize, which has to wait for every table. */
void cograd_write_functions(File *file);
/* Turns the file to the program's smooth form, and writes the same functions of that, as static ones. */
Patterns cograd_write_smooth_functions(File *file);
void cograd_write_initialize(File *file);

/* chain_rule.c: defines what kernel/combine.h does. */
void cograd_paste_chain_rule(Text *text);

/* special.c: defines the functions of base/special.h that the file calls, as static ones. */
void cograd_paste_special(const File *file, Text *text);

/* runtime.c: the runtime's own source for a method, with the prefix on its external names. */
Text cograd_paste_runtime(File *file);

/* solver.c: the callbacks and @solve, which come after the runtime. */
Text cograd_write_solver(File *file);

/* main.c: a main function, which comes after the solver. */
void cograd_write_main(File *file, Text *text);

#endif
