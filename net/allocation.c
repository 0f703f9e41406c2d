#include "net/allocation.h"

#include "mac/air.h"
#include "phy/mimo/modes.h"
#include "phy/mimo/schemes.h"

typedef struct {
    int carrier_prbs, runs, scheme_clusters;
    Spreading spreading;
} Rules;

int allocation_carrier_prbs(const Params *params)
{
    return lte_prbs(params_number(params, "carrier.bandwidth_mhz"));
}

int allocation_size(const Params *params)
{
    g_autoptr(Value) prbs = params_get(params, "prbs");
    return prbs ? (int)prbs->number : allocation_carrier_prbs(params);
}

GPtrArray *allocation_schemes(const Params *params)
{
    g_autoptr(Value) mode = params_get(params, "mimo.mode");
    if (mode->type == VALUE_SCHEMES)
        return g_ptr_array_ref(mode->object);
    GPtrArray *schemes = scheme_list_new();
    Nti *named = mode_named(mode->text) ? NULL : scheme_named(mode->text, NULL);
    if (named)
        scheme_list_add(schemes, named);
    return schemes;
}

int allocation_scheme_clusters(const Params *params)
{
    g_autoptr(GPtrArray) schemes = allocation_schemes(params);
    int clusters = 1;
    for (guint i = 0; i < schemes->len; i++)
        clusters = MAX(clusters, ((const Nti *)schemes->pdata[i])->clusters);
    return clusters;
}

static int dfts_of(const Rules *rules)
{
    return rules->spreading != SPREAD_PER_CLUSTER ? 1 : MAX(rules->scheme_clusters, rules->runs);
}

/* NULL for a valid number of PRBs. */
static char *fault_of(const Rules *rules, int prbs)
{
    if (prbs + rules->runs - 1 > rules->carrier_prbs)
        return g_strdup_printf("the carrier has %d PRBs%s", rules->carrier_prbs,
                               rules->runs > 1 ? ", and two clusters need one between them" : "");
    int clusters = prbs % rules->runs ? rules->runs : rules->scheme_clusters;
    if (prbs % clusters)
        return g_strdup_printf("%d PRBs do not make %d equal clusters", prbs, clusters);
    if (rules->spreading != SPREAD_NOT && !spreading_fits(prbs / dfts_of(rules)))
        return g_strdup_printf("a DFT cannot span %d PRBs, since that number has a prime factor above 5",
                               prbs / dfts_of(rules));
    return NULL;
}

/* 0 if there is none. */
static int next_valid(const Rules *rules, int prbs, int step)
{
    for (prbs += step; prbs > 0 && prbs <= MAX_PRBS; prbs += step) {
        g_autofree char *fault = fault_of(rules, prbs);
        if (!fault)
            return prbs;
    }
    return 0;
}

static gboolean check_size(const Params *params, const Rules *rules, int prbs, GError **error)
{
    g_autofree char *fault = fault_of(rules, prbs);
    if (!fault)
        return TRUE;
    const char *keys = "prbs waveform.clusters waveform.spreading carrier.bandwidth_mhz mimo.mode";
    int below = next_valid(rules, prbs, -1), above = next_valid(rules, prbs, 1);
    if (below && above)
        return params_refuse(params, keys, error, "%s; the nearest valid choices are prbs = %d and %d", fault, below,
                             above);
    if (below || above)
        return params_refuse(params, keys, error, "%s; the nearest valid choice is prbs = %d", fault, below + above);
    return params_refuse(params, keys, error, "%s; no number of this carrier's PRBs suits the scheme", fault);
}

static gboolean check_second(const Params *params, const Rules *rules, int each, int second, GError **error)
{
    int nearest = CLAMP(second, each + 1, rules->carrier_prbs - each);
    if (nearest == second)
        return TRUE;
    const char *fault = second < each    ? "overlaps the first"
                        : second == each ? "touches the first, which makes them one"
                                         : "ends beyond the carrier";
    return params_refuse(params, "waveform.second_prb prbs carrier.bandwidth_mhz", error,
                         "the second cluster, PRBs %d to %d, %s; the nearest valid choice is waveform.second_prb = %d",
                         second, second + each - 1, fault, nearest);
}

gboolean allocation_find(const Params *params, Allocation *allocation, GError **error)
{
    Rules rules = {allocation_carrier_prbs(params), params_int(params, "waveform.clusters"),
                   allocation_scheme_clusters(params), params_choice(params, "waveform.spreading")};
    int prbs = allocation_size(params), each = prbs / rules.runs, second = params_int(params, "waveform.second_prb");
    if (!check_size(params, &rules, prbs, error) ||
        (rules.runs > 1 && !check_second(params, &rules, each, second, error)))
        return FALSE;
    *allocation = (Allocation){rules.spreading, .count = prbs};
    for (int i = 0; i < prbs; i++)
        allocation->prbs[i] = (uint8_t)(i < each ? i : second + i - each);
    return TRUE;
}
