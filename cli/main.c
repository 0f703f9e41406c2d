#include <cblas.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "cli/command.h"
#include "core/version.h"

static const char HELP[] =
    "Usage: ntisim COMMAND ...\n"
    "\n"
    "A multi-cell MIMO and LTE simulator: scenarios in Lua, results in SQLite.\n"
    "\n"
    "  ntisim run SCENARIO [-o FILE.db] [--set KEY=VALUE]... [--sweep KEY=A,B,C]... [--only EXPERIMENT]...\n"
    "                      [--jobs N] [--threads N] [--shard K/N] [--until-ci95 WIDTH] [--max-drops N]\n"
    "                      [--replace] [--dry-run] [--quiet]\n"
    "  ntisim query FILE.db SQL [--format table|csv|json|markdown]\n"
    "  ntisim report FILE.db [-o FILE.html] [--figures FOLDER]\n"
    "  ntisim plot FILE.db SQL -o FILE.svg|pdf|png [OPTION]...\n"
    "  ntisim merge OUT.db IN.db...\n"
    "  ntisim redo FILE.db [-o NEW.db] [--only EXPERIMENT]... [--jobs N] [--restore] [--quiet]\n"
    "  ntisim list scenarios|schemes|params [PREFIX] [--format table|csv|json|markdown]\n"
    "  ntisim --help | --version\n"
    "\n"
    "Start with 'ntisim run case1'. Each command has its own --help.\n"
    "Exit status: 0 done, 2 the input is wrong, 1 anything else, 130 interrupted.\n"
    "NTISIM_ISA=baseline|avx2|avx512 forces a set of vector kernels.\n";

/* OpenBLAS starts a thread for each core before main does anything, and they spin while they wait for work. It reads
 * the variable only as it loads, so the program starts itself again. */
static void keep_blas_to_one_thread(char **argv)
{
    if (g_strcmp0(g_getenv("OPENBLAS_NUM_THREADS"), "1") == 0)
        return;
    g_autofree char *self = g_file_read_link("/proc/self/exe", NULL);
    if (self && g_setenv("OPENBLAS_NUM_THREADS", "1", TRUE))
        execv(self, argv);
    openblas_set_num_threads(1);
}

/* Whatever has something to tidy up blocks the signal, and takes it in its own time. */
static void on_interrupt(int number G_GNUC_UNUSED)
{
    _exit(STATUS_INTERRUPTED);
}

static Status dispatch(char **arguments)
{
    static const struct {
        const char *name;
        Status (*perform)(char **arguments);
    } commands[] = {{"run", command_run},   {"query", command_query}, {"report", command_report},
                    {"plot", command_plot}, {"merge", command_merge}, {"redo", command_redo},
                    {"list", command_list}};
    const char *name = arguments[0];
    if (!name) {
        fputs(HELP, stderr);
        return STATUS_WRONG_INPUT;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
        if (g_str_equal(name, commands[i].name))
            return commands[i].perform(arguments);
    if (g_str_equal(name, "--help") || g_str_equal(name, "-h") || g_str_equal(name, "help")) {
        fputs(HELP, stdout);
        return STATUS_DONE;
    }
    if (g_str_equal(name, "--version")) {
        printf("ntisim %s\n", NTISIM_VERSION);
        return STATUS_DONE;
    }
    complain("ntisim %s has no command '%s'; it has run, query, report, plot, merge, redo and list", NTISIM_VERSION,
             name);
    return STATUS_WRONG_INPUT;
}

int main(int argc G_GNUC_UNUSED, char **argv)
{
    keep_blas_to_one_thread(argv);
    signal(SIGINT, on_interrupt);
    signal(SIGTERM, on_interrupt);
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size then fails a write, as a full disk does */
    Status status = dispatch(argv + 1);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == STATUS_DONE) {
        complain("cannot write to standard output");
        return STATUS_FAILED;
    }
    return status;
}
