#include "mac/power.h"

#include "phy/mimo/schemes.h"
#include "phy/waveform/cubic_metric.h"

typedef struct {
    const Nti *nti; /* NULL for one antenna in SC-FDMA */
    int qm, runs;
} Signal;

static void *measure(const void *key, const void *data)
{
    const Signal *signal = key;
    const Air *air = data;
    g_autoptr(Nti) plain = signal->nti ? NULL : scheme_named("simo", NULL);
    double metric_db =
        cubic_metric_db(plain ? plain : signal->nti, signal->qm, plain ? SPREAD_WHOLE : air->spreading, signal->runs);
    return g_memdup2(&metric_db, sizeof metric_db);
}

Memo *power_metrics_new(const Air *air)
{
    return memo_new(sizeof(Signal), measure, air, g_free);
}

static double metric_db(const Mac *mac, const Nti *nti, int qm, int runs)
{
    return *(const double *)memo_get(mac->cubic_metrics, &(Signal){nti, qm, runs});
}

/* An amplifier is built to give its full power to QPSK in SC-FDMA. */
double power_backoff_db(const Mac *mac, const Nti *nti, int qm, int runs)
{
    return mac->config.uplink.backs_off ? MAX(metric_db(mac, nti, qm, runs) - metric_db(mac, NULL, 2, 1), 0) : 0;
}
