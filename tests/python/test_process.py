"""The library in a process that it shares: forks, quotas, other copies of OpenMP, and the layout of its structs."""

import ctypes
import glob
import os
import subprocess
import sys
from pathlib import Path

import pytest
from examples import COMMAND, LARGE, ROOT

from cograd import _library

# Shows a program the files of ./mock in place of its control groups, and notes each thread that it starts.
SHIM = r"""
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <string.h>
#define REAL(name) ((long (*)())dlsym(RTLD_NEXT, #name))
static const char *moved(const char *path, char *room)
{
    return strstr(path, "/cgroup") && *path == '/' && sprintf(room, "mock%s", path) ? room : path;
}
FILE *fopen(const char *path, const char *mode) { return (FILE *)REAL(fopen)(moved(path, (char[5000]){0}), mode); }
int access(const char *path, int mode) { return REAL(access)(moved(path, (char[5000]){0}), mode); }
int pthread_create(void *thread, void *attributes, void *function, void *argument)
{
    fclose(fopen("threaded", "w"));
    return REAL(pthread_create)(thread, attributes, function, argument);
}
"""
# Without Python, which has threads of its own.
CALLER = r"""
#include <cograd.h>
int main(void)
{
    CogradModel *model = cograd_create();
    CogradOptions options = {sizeof options, "hz", .max_iterations = 2};
    cograd_add_file(model, "large.mod");
    return cograd_load(model, 0) ||
           cograd_minimize(cograd_problem(model), &options, cograd_point(model), 0) == COGRAD_INVALID;
}
"""
GROUPS = {
    1: ("3:cpu,cpuacct:/job", {"cpu/job/cpu.cfs_quota_us": "{}", "cpu/job/cpu.cfs_period_us": "100000"}),
    2: ("0::/job", {"job/cpu.max": "{} 100000"}),
}
INCLUDES = [f"-I{ROOT}/library", f"-I{ROOT}/runtime"]


def compile_c(source, *flags):
    subprocess.run(["cc", "-x", "c", "-", "-x", "none", *INCLUDES, *flags], input=source, text=True, check=True)


def put(path, text):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(text + "\n")


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="one core starts no threads anyway")
@pytest.mark.parametrize("version", GROUPS)
def test_a_quota_bounds_the_default_threads(version):
    compile_c(SHIM, "-w", "-shared", "-fPIC", "-o", "shim.so")
    compile_c(CALLER, "-o", "caller", f"-L{COMMAND.parent}", "-lcograd", f"-Wl,-rpath,{COMMAND.parent}")
    put("large.mod", LARGE)
    membership, files = GROUPS[version]
    put("mock/proc/self/cgroup", membership)

    def starts_threads(quota, *command, **more):
        for name, text in files.items():
            put(f"mock/sys/fs/cgroup/{name}", text.format(quota))
        Path("threaded").unlink(missing_ok=True)
        environment = {"LD_PRELOAD": "./shim.so", "PATH": os.environ["PATH"], **more}
        subprocess.run(command, env=environment, check=True, stdout=subprocess.DEVNULL)
        return Path("threaded").exists()

    evaluation = [COMMAND, "eval", "large.mod", "--brief"]
    for command in evaluation, [COMMAND, "solve", ROOT / "models/rosenbrock.mod", "--starts=9"], ["./caller"]:
        assert starts_threads(200000, *command)
        assert not starts_threads(100000, *command)
    assert starts_threads(100000, *evaluation, "--threads=2")
    assert starts_threads(100000, *evaluation, OMP_NUM_THREADS="2")


BESIDE_NUMPY = """
    import multiprocessing, os
    import numpy as np
    import cograd
    from examples import LARGE

    def work():
        matrix = np.random.default_rng(0).normal(size=(300, 300))
        assert np.allclose(np.linalg.inv(matrix) @ matrix, np.eye(300))
        before = len(os.listdir("/proc/self/task"))
        model.gradient(model.start)
        assert len(os.listdir("/proc/self/task")) > before, "it used no threads"
        assert model.solve("hz").success

    model = cograd.loads(LARGE, threads=2, backend="tcc")
    work()
    child = multiprocessing.get_context("fork").Process(target=work, daemon=True)
    child.start()
    child.join(60)
    child.kill()
    assert model.solve("hz").success
    print(child.exitcode, *{line.split()[-1] for line in open("/proc/self/maps") if "omp.so" in line})
"""


def test_a_child_solves_with_threads_beside_numpy_after_its_parent(run_python):
    code, openmp = run_python(BESIDE_NUMPY).split()
    assert code == "0" and "/cograd/" not in openmp


OPENMP = "libomp.so.5" if Path(_library.__file__).with_name("libomp.so.5").exists() else "libgomp.so.1"


@pytest.mark.skipif(Path(sys.prefix, "lib", OPENMP).exists(), reason="this Python always finds its own")
def test_the_package_has_openmp_for_a_machine_that_lacks_it(run_python):
    put(f"lib/{OPENMP}", "not a library")
    code, openmp = run_python(BESIDE_NUMPY, LD_LIBRARY_PATH=str(Path("lib").resolve())).split()
    assert code == "0" and openmp.endswith(f"/cograd/{OPENMP}")


def test_llvms_openmp_may_stand_in_for_gccs_as_under_conda(run_python):
    found = glob.glob("/usr/lib/*/libomp.so.5")
    if not found:
        pytest.skip("LLVM's OpenMP is not installed")
    Path("lib").mkdir()
    Path("lib/libgomp.so.1").symlink_to(found[0])
    assert run_python(BESIDE_NUMPY, LD_LIBRARY_PATH=str(Path("lib").resolve())).split()[0] == "0"


def test_the_structs_are_those_of_the_header():
    structs = [kind for kind in vars(_library).values()
               if isinstance(kind, type) and issubclass(kind, ctypes.Structure) and kind is not ctypes.Structure]
    checks = [f"_Static_assert(offsetof(Cograd{kind.__name__}, {name}) == {getattr(kind, name).offset} && "
              f'sizeof(((Cograd{kind.__name__} *)0)->{name}) == {getattr(kind, name).size}, "{name}");'
              for kind in structs for name, _ in kind._fields_]
    for prefix, names in ("COGRAD_", _library.STATUSES), ("COGRAD_BACKEND_", _library.BACKENDS):
        checks += [f'_Static_assert({prefix}{name.upper()} == {k}, "{name}");' for k, name in enumerate(names)]
    assert len(checks) > 100
    compile_c("\n".join(["#include <cograd.h>", *checks]), "-fsyntax-only")
