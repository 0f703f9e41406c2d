#include "cli/memory.h"

#include <malloc.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "cli/command.h"

/* Fitted to the peaks that bench/campaign.sh prints. Most of a run is the fading of each UE's strongest links. */
#define PROGRAM_MIB 10.0
#define UE_KIB 12.0
#define PATH_KIB 0.03          /* between any UE and any cell */
#define LINK_KIB 0.6           /* one with fading of its own */
#define CLUSTERED_LINK_KIB 8.5 /* one of TR 38.901, which keeps its many rays */
#define ANTENNA_PAIR_KIB 0.8   /* of such a link */
#define GRID_KIB_PER_MHZ 60.0  /* of each antenna whose signal is really made, by each thread */

static gboolean starts_with(const Params *params, const char *key, const char *text)
{
    g_autoptr(Value) value = params_get(params, key);
    return value && g_str_has_prefix(value->text, text);
}

Census memory_census(const Point *point)
{
    return g_str_equal(point->experiment->kind->name, "system") ? network_census(point->params) : (Census){1, 1};
}

int memory_estimate_mib(const Point *point, int threads)
{
    const Params *params = point->params;
    Census census = memory_census(point);
    double cells = census.cells, ues = census.ues;
    double links = fmin(cells, 1 + params_number(params, "phy.interferers"));
    double antennas = params_number(params, "enb.antennas"), pairs = antennas * params_number(params, "ue.antennas");
    double link_kib = starts_with(params, "channel.fading", "38.901") ? CLUSTERED_LINK_KIB : LINK_KIB;
    double kib = ues * (UE_KIB + cells * PATH_KIB + links * (link_kib + pairs * ANTENNA_PAIR_KIB));
    if (starts_with(params, "direction", "both"))
        kib *= 2;
    if (starts_with(params, "phy.model", "bit-true") || params_number(params, "phy.audit") > 0)
        kib += fmin(threads, ceil(cells / 2)) * cells * antennas * params_number(params, "carrier.bandwidth_mhz") *
               GRID_KIB_PER_MHZ;
    return (int)fmin(ceil(PROGRAM_MIB + kib / 1024), G_MAXINT);
}

void memory_warn(const GArray *jobs, int workers, int threads)
{
    int most_mib = 0, to_run = 0;
    const Point *last = NULL;
    for (guint i = 0; i < jobs->len; i++) {
        const Job *job = &g_array_index(jobs, Job, i);
        to_run += !job->stored;
        if (!job->stored && job->point != last) {
            int mib = memory_estimate_mib(last = job->point, threads);
            most_mib = MAX(most_mib, mib);
        }
    }
    double machine_mib = (double)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE) / (1 << 20);
    int at_once = MIN(workers, to_run);
    if ((double)at_once * most_mib > machine_mib)
        complain("warning: %d runs at a time may take %d MiB each, and this machine has %.0f; --jobs sets how many",
                 at_once, most_mib, machine_mib);
}

/* The heap grows by address space alone, and keeps it. Only what is touched takes memory. */
void memory_use_huge_pages(void)
{
#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)
    enum { RESERVED_BYTES = 512 << 20, USUAL_MMAP_MAX = 65536, LARGEST_ON_HEAP = 32 << 20 };
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    void *reserved = NULL;
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, 2 * RESERVED_BYTES);
    if (posix_memalign(&reserved, page, RESERVED_BYTES) == 0)
        madvise(reserved, RESERVED_BYTES, MADV_HUGEPAGE);
    free(reserved);
    mallopt(M_MMAP_MAX, USUAL_MMAP_MAX);
    mallopt(M_MMAP_THRESHOLD, LARGEST_ON_HEAP);
#endif
}
