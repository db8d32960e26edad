// Linked into the native program on linux-x64, which is compiled for x86-64-v3. On an older processor the .NET runtime would
// abort before any of our C# runs, so this goes first, and starts the portable build that is published beside the program.
#include <cpuid.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BAD_USAGE = 2 };

static int is_x86_64_v3(void)
{
    unsigned a, b, c, d;
    __builtin_cpu_init();
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")
        && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2")
        && __get_cpuid(1, &a, &b, &c, &d) && (c & bit_MOVBE)
        && __get_cpuid(0x80000001, &a, &b, &c, &d) && (c & bit_LZCNT);
}

// Returns only if there is no dotnet to start.
static void run_with_dotnet(char *assembly, int argc, char **argv)
{
    char **words = calloc(argc + 2, sizeof *words), host[PATH_MAX];
    const char *root = getenv("DOTNET_ROOT");
    if (!words)
        return;
    words[0] = "dotnet";
    words[1] = assembly;
    for (int i = 1; i < argc; i++)
        words[i + 1] = argv[i];
    if (root && *root && snprintf(host, sizeof host, "%s/dotnet", root) < PATH_MAX)
        execv(host, words);
    execvp("dotnet", words);
}

// glibc hands a constructor the program's arguments.
__attribute__((constructor(101))) static void check_processor(int argc, char **argv)
{
    static const char portable[] = "/portable/Chopsim.Cli.dll";
    static char path[PATH_MAX + sizeof portable];
    if (is_x86_64_v3())
        return;
    const char *advice = "Copy the folder 'portable' that was published with the program to stand beside it, and install .NET 10.";
    char *name = readlink("/proc/self/exe", path, PATH_MAX) > 0 ? strrchr(path, '/') : NULL;
    if (name && strcpy(name, portable) && access(path, R_OK) == 0) {
        run_with_dotnet(path, argc, argv);
        advice = "Install the .NET 10 runtime from https://dotnet.microsoft.com/download, and put dotnet on PATH.";
    }
    fprintf(stderr, "error: This processor lacks AVX2, which Chopsim's native build needs, and the portable build cannot start.\n"
        "%s\n", advice);
    _exit(BAD_USAGE);
}
