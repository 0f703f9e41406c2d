/* A worker's rows go to its spool. All else goes down a pipe, as lines of words between tabs:
 *
 *     progress SHARE        warning KIND MESSAGE        error CODE MESSAGE        done SIMULATED_S CPU_S WALL_S */
#include "cli/worker.h"

#include <errno.h>
#include <fcntl.h>
#include <glib-unix.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

#include "cli/memory.h"
#include "core/error.h"
#include "db/spool.h"
#include "net/records.h"

enum { MESSAGES, OUTPUT };
#define PROGRESS_STEP 0.005

struct Worker {
    Job job;
    int threads;
    pid_t process; /* 0 once it has been waited for */
    int spool, pipes[WORKER_PIPES];
    GString *unread[WORKER_PIPES];
    double progress;
    gboolean done;
    RunRecord times;
    GError *failure;
};

static void send_text(int pipe, const char *type, const char *word, const char *text)
{
    g_autofree char *escaped = g_strescape(text, NULL);
    dprintf(pipe, "%s\t%s\t%s\n", type, word, escaped);
}

static void send_warning(void *data, const TracePoint *point G_GNUC_UNUSED, const Field row[])
{
    send_text(((const Worker *)data)->pipes[MESSAGES], "warning", row[0].text, row[1].text);
}

static void send_progress(void *data, const TracePoint *point G_GNUC_UNUSED, const Field row[])
{
    Worker *worker = data;
    if (row[0].real < worker->progress + PROGRESS_STEP)
        return;
    worker->progress = row[0].real;
    dprintf(worker->pipes[MESSAGES], "progress\t%f\n", worker->progress);
}

static gboolean simulate(Worker *worker, Script *script, double *simulated_s, GError **error)
{
    const Point *point = worker->job.point;
    g_autoptr(Trace) trace = trace_new(TRACE_POINTS);
    Spool *spool = spool_new(worker->spool);
    for (int i = 0; TRACE_POINTS[i].name; i++) {
        const char *key = TRACE_POINTS[i].switch_key;
        if (TRACE_POINTS[i].table && (!key || params_int(point->params, key)))
            trace_subscribe(trace, i, spool_add, spool);
    }
    trace_subscribe(trace, TRACE_WARNING, send_warning, worker);
    trace_subscribe(trace, TRACE_PROGRESS, send_progress, worker);
    RunRequest request = {point->experiment, point->params, worker->job.drop_index, worker->threads, trace};
    gboolean ran = point->experiment->kind->run(script, &request, simulated_s, error);
    script_emit_inputs(script, spool_add, spool);
    return spool_finish(spool, ran ? error : NULL) && ran;
}

/* A fork shares the position in each open file. Without one of its own, a run that reads from a file which the top
 * level opened would get what the other runs had left. */
static void reopen_input_files(void)
{
    g_autoptr(GDir) files = g_dir_open("/proc/self/fd", 0, NULL);
    for (const char *name; files && (name = g_dir_read_name(files));) {
        int file = (int)g_ascii_strtoll(name, NULL, 10);
        struct stat about;
        if (fstat(file, &about) != 0 || !S_ISREG(about.st_mode) || (fcntl(file, F_GETFL) & O_ACCMODE) != O_RDONLY)
            continue;
        g_autofree char *path = g_strconcat("/proc/self/fd/", name, NULL);
        int own = open(path, O_RDONLY);
        if (own < 0)
            continue;
        lseek(own, lseek(file, 0, SEEK_CUR), SEEK_SET);
        dup2(own, file);
        close(own);
    }
}

/* Ctrl-C reaches the workers too. They leave it to the parent, which would otherwise take their end for a failure.
 * Unlike SIG_IGN, a handler is not passed on to the programs that a script starts. */
static void on_interrupt(int number G_GNUC_UNUSED)
{
}

G_NORETURN static void work(Worker *worker, Script *script, pid_t parent)
{
    int64_t start_us = g_get_monotonic_time();
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent)
        _exit(EXIT_FAILURE);
    signal(SIGINT, on_interrupt);
    signal(SIGTERM, SIG_DFL);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    dup2(worker->pipes[OUTPUT], STDOUT_FILENO);
    reopen_input_files();
    memory_use_huge_pages();

    double simulated_s = 0;
    GError *error = NULL;
    if (simulate(worker, script, &simulated_s, &error)) {
        dprintf(worker->pipes[MESSAGES], "done\t%.17g\t%f\t%f\n", simulated_s, (double)clock() / CLOCKS_PER_SEC,
                (double)(g_get_monotonic_time() - start_us) / G_USEC_PER_SEC);
    } else {
        gboolean input = g_error_matches(error, NTISIM_ERROR, NTISIM_ERROR_INPUT);
        send_text(worker->pipes[MESSAGES], "error", input ? "input" : "other", error->message);
        g_error_free(error);
    }
    fflush(NULL);
#ifdef __SANITIZE_ADDRESS__
    __lsan_do_leak_check();
#endif
    _exit(EXIT_SUCCESS); /* what libraries do at exit, MPI above all, is the parent's to do */
}

static gboolean open_pipes(Worker *worker, int writing[WORKER_PIPES], GError **error)
{
    for (int i = 0; i < WORKER_PIPES; i++) {
        int ends[2];
        if (!g_unix_open_pipe(ends, FD_CLOEXEC, error))
            return FALSE;
        worker->pipes[i] = ends[0];
        writing[i] = ends[1];
        g_unix_set_fd_nonblocking(ends[0], TRUE, NULL);
    }
    return TRUE;
}

static void close_all(int files[], int count)
{
    for (int i = 0; i < count; i++)
        if (files[i] >= 0)
            close(files[i]);
}

Worker *worker_start(Script *script, const Job *job, int threads, GError **error)
{
    Worker *worker = g_new(Worker, 1);
    *worker = (Worker){*job, threads, .spool = spool_file_new(error), .pipes = {-1, -1},
                       .unread = {g_string_new(NULL), g_string_new(NULL)}};
    int writing[WORKER_PIPES] = {-1, -1};
    if (worker->spool >= 0 && open_pipes(worker, writing, error)) {
        pid_t parent = getpid();
        fflush(NULL); /* or the child would write out its copy of our buffers */
        worker->process = fork();
        if (worker->process == 0) {
            close_all(worker->pipes, WORKER_PIPES);
            memcpy(worker->pipes, writing, sizeof writing);
            work(worker, script, parent);
        }
        if (worker->process < 0)
            g_set_error(error, NTISIM_ERROR, NTISIM_ERROR_FAILED, "cannot start a process: %s", g_strerror(errno));
    }
    close_all(writing, WORKER_PIPES);
    if (worker->process <= 0)
        g_clear_pointer(&worker, worker_free);
    return worker;
}

void worker_free(Worker *worker)
{
    if (worker->process > 0) {
        kill(worker->process, SIGKILL);
        waitpid(worker->process, NULL, 0);
    }
    close_all(&worker->spool, 1);
    close_all(worker->pipes, WORKER_PIPES);
    for (int i = 0; i < WORKER_PIPES; i++)
        g_string_free(worker->unread[i], TRUE);
    g_clear_error(&worker->failure);
    g_free(worker);
}

const Job *worker_job(const Worker *worker)
{
    return &worker->job;
}

double worker_progress(const Worker *worker)
{
    return worker->progress;
}

void worker_watch(const Worker *worker, struct pollfd pipes[WORKER_PIPES])
{
    for (int i = 0; i < WORKER_PIPES; i++)
        pipes[i] = (struct pollfd){.fd = worker->pipes[i], .events = POLLIN};
}

static void take_message(Worker *worker, const char *line, const RunListener *listener)
{
    g_auto(GStrv) words = g_strsplit(line, "\t", -1);
    guint count = g_strv_length(words);
    g_autofree char *text = count == 3 ? g_strcompress(words[2]) : NULL;
    if (count == 2 && g_str_equal(words[0], "progress")) {
        worker->progress = g_ascii_strtod(words[1], NULL);
    } else if (text && g_str_equal(words[0], "warning")) {
        listener->warn(listener->data, words[1], text);
    } else if (text && g_str_equal(words[0], "error")) {
        int code = g_str_equal(words[1], "input") ? NTISIM_ERROR_INPUT : NTISIM_ERROR_FAILED;
        g_set_error_literal(&worker->failure, NTISIM_ERROR, code, text);
    } else if (count == 4 && g_str_equal(words[0], "done")) {
        worker->times = (RunRecord){.simulated_s = g_ascii_strtod(words[1], NULL),
                                    .cpu_s = g_ascii_strtod(words[2], NULL),
                                    .wall_s = g_ascii_strtod(words[3], NULL)};
        worker->done = TRUE;
    }
}

/* Reads one block, so that a talkative worker cannot hold up the others. Returns whether there was one. */
static gboolean read_block(Worker *worker, int which)
{
    char block[1 << 16];
    ssize_t size = worker->pipes[which] < 0 ? -1 : read(worker->pipes[which], block, sizeof block);
    if (size > 0)
        g_string_append_len(worker->unread[which], block, size);
    if (size == 0) {
        close(worker->pipes[which]);
        worker->pipes[which] = -1;
    }
    return size > 0;
}

gboolean worker_read(Worker *worker, const RunListener *listener)
{
    GString *messages = worker->unread[MESSAGES], *output = worker->unread[OUTPUT];
    read_block(worker, MESSAGES);
    for (char *end; (end = strchr(messages->str, '\n')); g_string_erase(messages, 0, end + 1 - messages->str)) {
        *end = '\0';
        take_message(worker, messages->str, listener);
    }
    gboolean running = worker->pipes[MESSAGES] >= 0;
    while (read_block(worker, OUTPUT) && !running)
        continue;
    size_t whole = output->len;
    while (running && whole > 0 && output->str[whole - 1] != '\n')
        whole--;
    if (whole > 0)
        listener->print(listener->data, output->str, whole);
    g_string_erase(output, 0, whole);
    return running;
}

int worker_result(Worker *worker, RunRecord *record, GError **error)
{
    int status = 0;
    waitpid(worker->process, &status, 0);
    worker->process = 0;
    if (worker->failure) {
        g_propagate_error(error, g_steal_pointer(&worker->failure));
    } else if (WIFSIGNALED(status)) {
        g_set_error(error, NTISIM_ERROR, NTISIM_ERROR_FAILED, "its process was ended by signal %d (%s)",
                    WTERMSIG(status), g_strsignal(WTERMSIG(status)));
    } else if (!worker->done || WEXITSTATUS(status) != EXIT_SUCCESS) {
        g_set_error(error, NTISIM_ERROR, NTISIM_ERROR_FAILED, "its process exited with status %d%s",
                    WEXITSTATUS(status), worker->done ? "" : " before the run was over");
    } else {
        *record = worker->times;
        return worker->spool;
    }
    return -1;
}
