#include "mac/power.h"

#include "phy/mimo/schemes.h"
#include "phy/waveform/cubic_metric.h"

enum { MODULATIONS = 4, MAX_RUNS = 2 };

/* Zero until it is known; no waveform has exactly that. */
static double metric_db(const Mac *mac, const Nti *nti, int qm, int runs)
{
    double(*known)[MAX_RUNS] = g_hash_table_lookup(mac->backoffs, nti);
    if (!known)
        g_hash_table_insert(mac->backoffs, (void *)nti, known = g_malloc0(MODULATIONS * sizeof *known));
    double *metric = &known[qm / 2 - 1][runs - 1];
    if (*metric == 0) {
        g_autoptr(Nti) plain = nti ? NULL : scheme_named("simo", NULL);
        *metric = nti ? cubic_metric_db(nti, qm, mac->config.air.spreading, runs)
                      : cubic_metric_db(plain, qm, SPREAD_WHOLE, runs);
    }
    return *metric;
}

/* An amplifier is built to give its full power to QPSK in SC-FDMA. */
double power_backoff_db(const Mac *mac, const Nti *nti, int qm, int runs)
{
    return mac->config.uplink.backs_off ? MAX(metric_db(mac, nti, qm, runs) - metric_db(mac, NULL, 2, 1), 0) : 0;
}
