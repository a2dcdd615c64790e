/* chain_rule.c: pastes kernel/combine.h, from its first definition on and without its directives. */
#include "compiler/export/c/embedded.h"
#include "compiler/export/c/file.h"

#include <string.h>

void cograd_paste_chain_rule(Text *text)
{
    const char *line = strstr(cograd_combine_source, "\n\n") + strlen("\n\n");
    for (size_t length = 0; *line; line += length) {
        length = strcspn(line, "\n") + 1;
        if (*line != '#')
            cograd_append_bytes(text, line, length);
    }
}
