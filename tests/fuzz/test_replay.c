/* The fuzzers' seeds must be accepted, and nothing that they once found may break a target again. */
#include "tests/support/testing.h"

#include "tests/fuzz/targets.h"

#include <glob.h>
#include <stdio.h>

enum { LARGEST_INPUT = 1 << 16 };

typedef bool Target(const char *bytes, size_t length);

/* Returns how many files there were. */
static size_t replay(Target *target, const char *folder, bool must_accept)
{
    static char bytes[LARGEST_INPUT];
    char pattern[4096];
    glob_t found = {0};
    snprintf(pattern, sizeof pattern, "%s/tests/fuzz/%s/*", SOURCE_FOLDER, folder);
    glob(pattern, 0, NULL, &found);
    size_t count = found.gl_pathc;
    for (size_t i = 0; i < count; i++) {
        FILE *file = fopen(found.gl_pathv[i], "rb");
        assert_non_null(file);
        size_t length = fread(bytes, 1, sizeof bytes, file);
        fclose(file);
        if (!target(bytes, length) && must_accept)
            fail_msg("%s was refused", found.gl_pathv[i]);
    }
    globfree(&found);
    return count;
}

static void seeds_are_accepted(void **state)
{
    (void)state;
    assert_true(replay(fuzz_model, "seeds/model", true));
    assert_true(replay(fuzz_data, "seeds/data", true));
    assert_true(replay(fuzz_csv, "seeds/csv", true));
    assert_true(replay(fuzz_json, "seeds/json", true));
    assert_true(replay(fuzz_nl, "seeds/nl", true));
    assert_true(replay(fuzz_code, "seeds/code", true));
    assert_true(replay(fuzz_code, "seeds/model", true));
}

static void findings_stay_fixed(void **state)
{
    (void)state;
    replay(fuzz_model, "findings/model", false);
    replay(fuzz_data, "findings/data", false);
    replay(fuzz_csv, "findings/csv", false);
    replay(fuzz_code, "findings/code", false);
    replay(fuzz_json, "findings/json", false);
    replay(fuzz_nl, "findings/nl", false);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(seeds_are_accepted),
                                       cmocka_unit_test(findings_stay_fixed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
