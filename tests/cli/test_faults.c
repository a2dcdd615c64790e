/* What the machine and the user may do to a run: signals, full disks, closed pipes, a missing compiler. */
#include "base/pool.h"
#include "tests/support/command.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static const char QUICK[] = "var x {1..2000}; minimize f: sum {i in 1..2000} (x[i] - i / 7)^2;\n";
/* Steepest descent needs hours for this. */
static const char SLOW[] =
    "var x {0..20000}; minimize f: (x[0] - 1)^2 + sum {i in 1..20000} (x[i] - x[i-1])^2;\n";
#define SLOW_FLAGS "--method sd --max-iter 1e12 --tol 1e-15 --time-limit 60"

/* Sends a signal once the solve has certainly begun, which the first rows of its trace show. */
static Ran signal_a_solve(const char *signal, const char *flags)
{
    put_file("m.mod", SLOW);
    put_file("out.json", "old");
    return shell("mkdir -p tmp; mkfifo trace\n"
                 "TMPDIR=$PWD/tmp cograd solve m.mod " SLOW_FLAGS " --trace trace --output out.json %s &\n"
                 "{ head -c 1 >/dev/null; kill -%s $!; cat >/dev/null; } < trace; rm trace; wait $!",
                 flags, signal);
}

static void a_signal_returns_the_best_point(void **state)
{
    (void)state;
    static const char *const SIGNALS[] = {"INT", "TERM"};
    for (int i = 0; i < COUNT_OF(SIGNALS); i++) {
        Ran ran = signal_a_solve(SIGNALS[i], "--json --brief");
        assert_exit(ran, 1);
        assert_string_equal(string_at(ran.out, "status"), "interrupted");
        assert_true(number_at(ran.out, "objective") < 0.5);
        assert_string_equal(shell("ls -A . tmp | tr '\\n' ' '").out, ".: m.mod out.json tmp  tmp: ");
        assert_near(number_at(shell("cograd eval m.mod --start out.json --json --brief").out, "objective"),
                    number_at(ran.out, "objective"), 1e-12);
    }
}

static void a_second_signal_ends_a_run_that_is_stuck(void **state)
{
    (void)state;
    put_file("m.mod", SLOW);
    Ran ran = shell("mkfifo unread; exec 3<>unread\n"
                    "cograd solve m.mod --max-iter 1 --backend tcc --output unread &\n"
                    "head -c 1 <&3; kill $!; sleep 0.7; kill -0 $! && echo survived; kill $!; wait $!");
    assert_exit(ran, 128 + SIGTERM);
    assert_contains(ran.out, "survived");
}

static void a_killed_run_leaves_the_old_output_and_nothing_else(void **state)
{
    (void)state;
    assert_exit(signal_a_solve("KILL", "--backend tcc"), 128 + SIGKILL);
    assert_string_equal(file_text("out.json"), "old");
    assert_string_equal(shell("ls -A | tr '\\n' ' '").out, "m.mod out.json tmp ");
}

/* Reads what a terminal shows until `part` has appeared. */
static void await_text(int terminal, const char *part)
{
    char shown[16384] = "";
    for (size_t length = 0; !strstr(shown, part);) {
        assert_int_equal(poll(&(struct pollfd){terminal, POLLIN, 0}, 1, 60000), 1);
        ssize_t count = read(terminal, shown + length, sizeof shown - 1 - length);
        if (count <= 0)
            fail_msg("no \"%s\" in: %s", part, shown);
        length += (size_t)count;
    }
}

static void a_terminal_shows_progress_until_ctrl_c(void **state)
{
    (void)state;
    put_file("m.mod", SLOW);
    static const char *const CASES[][2] = {{"", " step "}, {"--starts 3", " start 0/3 "}};
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        int terminal = posix_openpt(O_RDWR | O_NOCTTY), status = 0;
        assert_true(terminal >= 0 && !grantpt(terminal) && !unlockpt(terminal));
        pid_t child = fork();
        if (!child) {
            setsid();
            execl("/bin/sh", "sh", "-c",
                  "exec <>$1 >&0 2>&0; TERM=xterm exec \"$0\" solve m.mod " SLOW_FLAGS " $2", COGRAD_COMMAND,
                  ptsname(terminal), CASES[i][0], (char *)NULL);
            _exit(127);
        }
        await_text(terminal, CASES[i][1]);
        assert_int_equal(write(terminal, "\003", 1), 1);
        await_text(terminal, "\r\033[Kinterrupted: ");
        assert_int_equal(waitpid(child, &status, 0), child);
        assert_true(WIFEXITED(status) && WEXITSTATUS(status) == 1);
        close(terminal);
    }
    assert_string_equal(shell("cograd solve m.mod " SLOW_FLAGS " --time-limit 0.5").err, "");
}

static void an_input_is_never_an_output(void **state)
{
    (void)state;
    static const char *const COMMANDS[] = {"solve m.mod --output m.mod",
                                           "solve m.mod --trace ./part.mod",
                                           "solve m.mod --plot link",
                                           "solve m.mod --output late.run",
                                           "solve m.mod a.dat --output a.dat",
                                           "solve m.mod --csv t.csv --output t.csv",
                                           "solve m.mod --start s.json -o s.json",
                                           "emit m.mod -o m.mod",
                                           "diff m.mod -o part.mod",
                                           "emit m.mod twin.h -o twin.c"};
    put_file("m.mod", "include part.mod;\nsolve;\ninclude late.run;\n");
    put_file("part.mod", "param a default 1; var x; minimize f: (x - a)^2;\n");
    put_file("late.run", "display x;\n");
    put_file("twin.h", "\n");
    put_file("a.dat", "param a := 2;\n");
    put_file("t.csv", "a\n3\n");
    put_file("s.json", "{\"variables\": {}}");
    const char *before = shell("ln -s m.mod link; cksum *").out;
    for (int i = 0; i < COUNT_OF(COMMANDS); i++) {
        Ran ran = shell("cograd %s", COMMANDS[i]);
        assert_contains(ran.err, "is an input");
        assert_exit(ran, 2);
    }
    assert_contains(shell("cograd solve m.mod --output o.csv --trace ./o.csv").err, "two outputs");
    assert_string_equal(shell("cksum *").out, before);
}

static void a_bad_output_path_is_refused_before_solving(void **state)
{
    (void)state;
    put_file("m.mod", SLOW);
    Ran ran = shell("cograd solve m.mod " SLOW_FLAGS " --trace t.csv --output missing/o.json");
    assert_exit(ran, 2);
    assert_string_equal(ran.err, "cograd: error: cannot write missing/o.json: No such file or directory\n");
    assert_string_equal(shell("ls -A").out, "m.mod\n");
}

static void a_full_disk_is_reported_and_loses_nothing(void **state)
{
    (void)state;
    put_file("m.mod", QUICK);
    put_file("o.csv", "old");
    Ran ran = shell("ulimit -f 8; cograd solve m.mod --output o.csv");
    assert_exit(ran, 1);
    assert_contains(ran.err, "cannot write o.csv: File too large");
    assert_contains(ran.out, "solved");
    assert_exit(shell("ulimit -f 8; cograd emit m.mod --solver -o o.csv"), 1);
    assert_string_equal(shell("ls -A; cat o.csv").out, "m.mod\no.csv\nold");
    static const char *const COMMANDS[] = {"solve m.mod", "solve m.mod --json", "eval m.mod --json",
                                           "emit m.mod", "--help"};
    for (int i = 0; i < COUNT_OF(COMMANDS); i++) {
        ran = shell("cograd %s > /dev/full", COMMANDS[i]);
        assert_contains(ran.err, "cannot write to standard output: No space left on device");
        assert_exit(ran, 1);
    }
}

static void a_closed_stream_does_not_stop_the_files(void **state)
{
    (void)state;
    put_file("m.mod", QUICK);
    Ran ran = shell("mkfifo pipe; exec 3<>pipe 4>pipe 3<&-; cograd solve m.mod --output a.json >&4");
    assert_exit(ran, 1);
    assert_contains(ran.err, "Broken pipe");
    assert_exit(shell("cograd solve m.mod --output b.json >&- 2>&-"), 1);
    assert_int_equal(count_at(file_text("a.json"), "variables"), 2000);
    assert_int_equal(count_at(file_text("b.json"), "variables"), 2000);
    assert_contains(shell("echo kept; cograd solve m.mod --trace /dev/stdout").out, "kept\n");
}

static void without_a_compiler_auto_goes_on_and_native_says_why(void **state)
{
    (void)state;
    static const char *const MACHINES[][2] = {{"CC=no-such-compiler", "C compiler"},
                                              {"CC=false", "C compiler"},
                                              {"TMPDIR=/no/such/folder", "temporary folder"}};
    put_file("m.mod", QUICK);
    for (int i = 0; i < COUNT_OF(MACHINES); i++) {
        static const char *const COMMANDS[] = {"solve", "solve --starts 3", "eval", "check"};
        for (int k = 0; k < COUNT_OF(COMMANDS); k++) {
            assert_exit(shell("%s cograd %s m.mod", MACHINES[i][0], COMMANDS[k]), 0);
            Ran ran = shell("%s cograd %s m.mod --backend native", MACHINES[i][0], COMMANDS[k]);
            assert_exit(ran, 1);
            assert_contains(ran.err, MACHINES[i][1]);
            assert_string_equal(ran.out, "");
        }
    }
}

static void a_long_multistart_goes_native_if_it_can(void **state)
{
    (void)state;
    /* A time limit would not wait for the compiler, so a signal ends the run once that has begun. */
    static const char COMMAND[] = "rm -f begun; printf '#!/bin/sh\\ntouch %%s/begun\\nexec %s \"$@\"\\n' "
                                  "\"$PWD\" >compile; chmod +x compile\n"
                                  "CC=$PWD/compile cograd solve $SOURCE/models/lennard_jones.mod --starts "
                                  "1000000 --time-limit 100 --json --brief &\n"
                                  "while [ ! -e begun ] && kill -0 $!; do sleep 0.05; done; kill $!; wait";
    assert_string_equal(string_at(shell(COMMAND, "cc").out, "backend"), "native");
    assert_string_equal(string_at(shell(COMMAND, "false").out, "backend"), "tcc");
}

int main(void)
{
    const struct CMUnitTest tests[] = {FOLDER_TEST(a_signal_returns_the_best_point),
                                       FOLDER_TEST(a_second_signal_ends_a_run_that_is_stuck),
                                       FOLDER_TEST(a_killed_run_leaves_the_old_output_and_nothing_else),
                                       FOLDER_TEST(a_terminal_shows_progress_until_ctrl_c),
                                       FOLDER_TEST(an_input_is_never_an_output),
                                       FOLDER_TEST(a_bad_output_path_is_refused_before_solving),
                                       FOLDER_TEST(a_full_disk_is_reported_and_loses_nothing),
                                       FOLDER_TEST(a_closed_stream_does_not_stop_the_files),
                                       FOLDER_TEST(a_long_multistart_goes_native_if_it_can),
                                       FOLDER_TEST(without_a_compiler_auto_goes_on_and_native_says_why)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
