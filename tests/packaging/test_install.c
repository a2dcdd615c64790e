/* What `cmake --install` delivers, used from a prefix that has since been moved. */
#include "tests/support/command.h"

#include <string.h>

#define CONSUMER "\"$SOURCE\"/tests/packaging/consumer"

/* Naming the component keeps install_manifest.txt, which the user may need in order to uninstall. */
static void install(void)
{
    assert_exit(shell("'" CMAKE_PROGRAM "' --install '" BUILD_FOLDER
                      "' --component Unspecified --prefix \"$PWD/first\""
                      " && mv first prefix"),
                0);
}

static void assert_consumers_run(const char *folder)
{
    assert_string_equal(shell("%s/from_model", folder).out, "0.600 0.800\n");
    assert_string_equal(shell("%s/from_shared", folder).out, "0.600 0.800\n");
    assert_contains(shell("readelf -d %s/from_shared", folder).out, "[libcograd.so.0]");
    assert_null(strstr(shell("readelf -d %s/from_model", folder).out, "libcograd"));
    assert_string_equal(shell("%s/from_callbacks", folder).out, "solved 3.000\n");
}

static void the_command_solves_an_installed_model(void **state)
{
    (void)state;
    install();
    assert_exit(shell("prefix/bin/cograd solve prefix/share/cograd/models/rosenbrock.mod"), 0);
    assert_contains(file_text("prefix/share/doc/cograd/copyright"), "the cograd authors");
}

static void only_public_functions_are_visible(void **state)
{
    (void)state;
    install();
    const char *symbols =
        "nm --extern-only --defined-only prefix/lib*/lib%s.a | awk 'NF == 3 {print $3}' | sort";
    const char *declared = "grep -oh 'cograd_[a-z0-9_]*(' prefix/include/%s | tr -d '(' | sort -u";
    assert_contains(shell(symbols, "cograd").out, "cograd_load\n");
    assert_string_equal(shell(symbols, "cograd").out, shell(declared, "*.h").out);
    assert_string_equal(shell(symbols, "cograd-solver").out, shell(declared, "cograd_solver.h").out);
    assert_string_equal(
        shell("nm --dynamic --defined-only prefix/lib*/libcograd.so | awk '{print $3}' | sort").out,
        shell(declared, "*.h").out);
    assert_null(strstr(shell("nm prefix/lib*/libcograd-solver.a").out, "tcc_"));
}

static void cmake_finds_every_library(void **state)
{
    (void)state;
    install();
    assert_exit(shell("CC='" BUILD_COMPILER "' CFLAGS='" BUILD_FLAGS "' '" CMAKE_PROGRAM "' -S " CONSUMER
                      " -B user -DCMAKE_PREFIX_PATH=\"$PWD/prefix\" && '" CMAKE_PROGRAM "' --build user"),
                0);
    assert_consumers_run("user");
}

static void pkg_config_finds_every_library(void **state)
{
    (void)state;
    install();
    const char *compile = "'" BUILD_COMPILER "' " BUILD_FLAGS " " CONSUMER "/%s.c -o %s "
                          "$(PKG_CONFIG_PATH=$(echo prefix/lib*/pkgconfig) pkg-config --cflags --libs %s)";
    assert_exit(shell(compile, "from_model", "from_model", "cograd"), 0);
    assert_exit(shell(compile, "from_callbacks", "from_callbacks", "cograd-solver"), 0);
    assert_exit(
        shell(compile, "from_model", "from_shared -Wl,-rpath,$(echo $PWD/prefix/lib*)", "cograd-shared"), 0);
    assert_consumers_run(".");
}

static void the_man_page_has_every_flag_and_method(void **state)
{
    (void)state;
    install();
    Ran page = shell("groff -man -ww -Tascii -rLL=200n -P-cbou prefix/share/man/man1/cograd.1");
    assert_string_equal(page.err, "");
    const char *parts[] = {"cograd emit MODEL [DATA...] [FLAGS]",
                           "--time-limit SECONDS\n",
                           "--tunable NAME\n",
                           "--sizes [NAME=]A,B,...\n",
                           "cograd solve models/rosenbrock.mod\n",
                           "cgr-2b",
                           "EXIT STATUS"};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        assert_contains(page.out, parts[i]);

    put_file("page", page.out);
    assert_exit(
        shell("for command in solve eval check diff emit compare methods; do cograd $command --help; done |"
              "grep -o -e '--[a-z-]*' | while read -r flag; do grep -q -e $flag page || exit 1; done"),
        0);
}

/* What Tab offers after these words, the last of which is being typed. */
static const char *offers(const char *words)
{
    put_file("tab", ". \"$SOURCE/packaging/completion.bash\"\n"
                    "COMP_WORDS=(cograd \"$@\") COMP_CWORD=$#\n"
                    "_cograd cograd \"${COMP_WORDS[-1]}\" \"${COMP_WORDS[-2]}\"\n"
                    "printf '%s' \"${COMPREPLY[*]}\"\n");
    return shell("bash tab %s", words).out;
}

static void completion_follows_the_command(void **state)
{
    (void)state;
    put_file("my model.mod", "");
    assert_string_equal(offers("e"), "eval emit");
    assert_string_equal(offers("help so"), "solve");
    assert_string_equal(offers("solve my"), "my model.mod");
    assert_string_equal(offers("solve --json my"), "my model.mod");
    assert_string_equal(offers("solve --csv my"), "my model.mod");
    assert_string_equal(offers("solve --tol my"), "");
    assert_string_equal(offers("solve --tu"), "");
    assert_string_equal(offers("emit --tu"), "--tunable");
    assert_string_equal(offers("emit --format ''"), "c nl");
    assert_string_equal(offers("solve --backend n"), "native");
    assert_string_equal(offers("solve --method cgr-2"), "cgr-2a cgr-2b");
    assert_string_equal(offers("compare --methods hz,lb"), "hz,lbfgs");
    assert_string_equal(offers("solve --method cgr-1a --option k"), "k=");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FOLDER_TEST(the_command_solves_an_installed_model),
        FOLDER_TEST(only_public_functions_are_visible),
        FOLDER_TEST(cmake_finds_every_library),
        FOLDER_TEST(pkg_config_finds_every_library),
        FOLDER_TEST(the_man_page_has_every_flag_and_method),
        FOLDER_TEST(completion_follows_the_command),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
