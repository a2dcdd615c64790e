/* CPU quotas, on mock folders of control groups. */
#include "base/quota.h"
#include "tests/support/command.h"

#include <limits.h>

static void put_limit(const char *folder, const char *name, const char *text)
{
    assert_exit(shell("mkdir -p 'groups/%s' && echo '%s' > 'groups/%s/%s'", folder, text, folder, name), 0);
}

static void put_old_limit(const char *folder, const char *time, const char *period)
{
    put_limit(folder, "cpu.cfs_quota_us", time);
    put_limit(folder, "cpu.cfs_period_us", period);
}

static int cores_of(const char *membership)
{
    put_file("membership", membership);
    return cograd_quota_cores("membership", "groups");
}

static void version_2_rounds_up_and_heeds_the_groups_above(void **state)
{
    (void)state;
    put_limit("a/b c", "cpu.max", "max 100000");
    assert_int_equal(cores_of("0::/a/b c\n"), INT_MAX);
    put_limit("a/b c", "cpu.max", "350000 100000");
    assert_int_equal(cores_of("0::/a/b c\n"), 4);
    put_limit("a", "cpu.max", "100000 50000");
    assert_int_equal(cores_of("0::/a/b c\n"), 2);
    assert_int_equal(cores_of("0::/\n"), INT_MAX);
    put_limit("", "cpu.max", "1000 100000");
    assert_int_equal(cores_of("0::/\n"), 1);
    assert_int_equal(cores_of("0::/a/b c"), 1);
}

static void version_1_follows_the_cpu_controller_alone(void **state)
{
    (void)state;
    put_old_limit("cpu", "-1", "100000");
    put_old_limit("cpu/job", "300000", "100000");
    put_old_limit("cpu/other", "100000", "100000");
    assert_int_equal(cores_of("4:cpuset:/other\n3:cpuacct,cpu:/job\n2:name=cpu:/other\n0::/\n"), 3);
    assert_int_equal(cores_of("3:cpu:/\n"), INT_MAX);
}

static void a_container_may_know_its_group_by_the_hosts_path(void **state)
{
    (void)state;
    put_old_limit("cpu", "600000", "100000");
    put_old_limit("cpu/inner", "200000", "100000");
    assert_int_equal(cores_of("3:cpu,cpuacct:/docker/1f0e\n"), 6);
    assert_int_equal(cores_of("3:cpu,cpuacct:/docker/1f0e/inner\n"), 2);
}

static void what_cannot_be_read_is_no_limit(void **state)
{
    (void)state;
    assert_int_equal(cograd_quota_cores("absent", "groups"), INT_MAX);
    assert_int_equal(cores_of("0::/a\n"), INT_MAX);
    const char *const limits[] = {"", "100000", "100000 0", "-5 -5", "99999999999999999999 1"};
    for (size_t k = 0; k < sizeof limits / sizeof *limits; k++) {
        put_limit("a", "cpu.max", limits[k]);
        assert_int_equal(cores_of("0::/a\n"), INT_MAX);
    }
    put_limit("a", "cpu.max", "1 1");
    assert_int_equal(cores_of("\nnonsense\n0:\n0::a\n0::/../a\n"), INT_MAX);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FOLDER_TEST(version_2_rounds_up_and_heeds_the_groups_above),
        FOLDER_TEST(version_1_follows_the_cpu_controller_alone),
        FOLDER_TEST(a_container_may_know_its_group_by_the_hosts_path),
        FOLDER_TEST(what_cannot_be_read_is_no_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
