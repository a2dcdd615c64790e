/* tcc_streams.c: Debian's libtcc is compiled for executables, and reaches three variables of the C library in
 * a way that a shared library cannot. In libcograd.so it is made to refer to these copies. */
#include <stdio.h>
#include <unistd.h>

__attribute__((visibility("hidden"))) FILE *cograd_tcc_stdout, *cograd_tcc_stderr;
__attribute__((visibility("hidden"))) char **cograd_tcc_environ;

__attribute__((constructor)) static void copy_streams(void)
{
    cograd_tcc_stdout = stdout;
    cograd_tcc_stderr = stderr;
    cograd_tcc_environ = environ;
}
