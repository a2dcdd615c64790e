/* embedded.h: source that exports paste, which embed.cmake makes part of the library when that is built. */
#ifndef COGRAD_EMBEDDED_H
#define COGRAD_EMBEDDED_H

/* The runtime. For each file its path from the root and then its text, each ending in a NUL. An empty path
 * ends the list. One string needs no relocation when the program starts. */
extern const char cograd_runtime_source[];

/* The text of base/special.c. */
extern const char cograd_special_source[];

/* The text of compiler/kernel/combine.h. */
extern const char cograd_combine_source[];

#endif
