/* Each allocation of reading an .nl file fails in turn. Nothing may crash or leak. */
#include "library/cograd.h"
#include "tests/ampl/samples.h"
#include "tests/support/allocations.h"
#include "tests/support/command.h"

static void reading_survives_a_lack_of_memory(void **state)
{
    (void)state;
    put_file("p.nl", SAMPLE);
    put_file("p.col", "x\ny\n");
    long number = 0;
    for (bool failed = true; failed; number++) {
        fail_allocation(number);
        CogradModel *model = cograd_create();
        cograd_add_file(model, "p.nl");
        CogradError error = cograd_load(model, NULL);
        failed = allocation_failed();
        fail_allocation(-1);
        assert_true(error == COGRAD_OK || (failed && error == COGRAD_NO_MEMORY));
        assert_true(error || cograd_variable_number(model, "y") == 1);
        cograd_destroy(model);
    }
    assert_true(number > 20);
}

int main(void)
{
    const struct CMUnitTest tests[] = {FOLDER_TEST(reading_survives_a_lack_of_memory)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
