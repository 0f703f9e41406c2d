#include "net/loop.h"

#include <math.h>
#include <string.h>

#include "net/ways.h"
#include "phy/bittrue/detector.h"
#include "phy/modem/modem.h"

#define LEAST_PERIOD_S 1e-9 /* the clock's step; a shorter period counts as none */

struct Loop {
    GArray *choices;
    int index_bits, antennas;
    double period_s, delay_s, bit_error_rate;
    gboolean serial;
    double spacing[MODEM_MAX_QM + 1]; /* the least squared distance of each modulation */
    Receiver receiver;
    Detector *detector;
    RandomKey key;
    int64_t trams;
};

static gboolean have_same_units(const Nti *a, const Nti *b)
{
    return a->length == b->length && a->symbols == b->symbols &&
           memcmp(a->placement, b->placement, a->length * sizeof(Placement)) == 0;
}

/* Every way for two codewords to carry the bits that they have with `qm` each. */
static void add_splits(GArray *choices, const Nti *nti, int qm)
{
    int firsts = mask_count(nti->codeword_symbols[0]);
    for (int first = 1; first <= MODEM_MAX_QM; first++)
        for (int second = 1; second <= MODEM_MAX_QM; second++) {
            if (!modem_has(first) || !modem_has(second) ||
                first * firsts + second * (nti->symbols - firsts) != qm * nti->symbols)
                continue;
            LoopChoice choice = {nti, {0}};
            for (int symbol = 0; symbol < nti->symbols; symbol++)
                choice.qm[symbol] = nti->codeword_symbols[0] & BIT(symbol) ? first : second;
            g_array_append_val(choices, choice);
        }
}

static GArray *list_choices(const Params *params, const GPtrArray *schemes, int qm)
{
    GArray *choices = g_array_new(FALSE, FALSE, sizeof(LoopChoice));
    for (guint i = 0; i < schemes->len; i++) {
        const Nti *nti = schemes->pdata[i];
        LoopChoice choice = {nti, {0}};
        for (int symbol = 0; symbol < nti->symbols; symbol++)
            choice.qm[symbol] = qm;
        if (params_number(params, "loop.rate_control"))
            add_splits(choices, nti, qm);
        else
            g_array_append_val(choices, choice);
    }
    return choices;
}

static gboolean check_entries(const Params *params, const GPtrArray *schemes, GError **error)
{
    gboolean splits = params_number(params, "loop.rate_control") != 0;
    const Nti *first = schemes->pdata[0];
    for (guint i = 0; i < schemes->len; i++) {
        const Nti *nti = schemes->pdata[i];
        if (!have_same_units(first, nti))
            return params_refuse(params, "mimo.mode mimo.rank air", error,
                                 "an uncoded link has a fixed rate, so it takes one scheme, or several of one rank, "
                                 "length and placement, which '%s' and '%s' are not",
                                 first->name, nti->name);
        if (splits && nti->codewords != 2)
            return params_refuse(params, "loop.rate_control mimo.mode", error,
                                 "rate control shares the bits between two codewords, and '%s' has %d", nti->name,
                                 nti->codewords);
    }
    return !splits || !receiver_at(params_choice(params, receiver_key(params))).searches ||
           params_refuse(params, is_uplink(params) ? "loop.rate_control enb.receiver" : "loop.rate_control ue.receiver",
                         error, "rate control goes by each codeword's SINR, and maximum likelihood has none");
}

gboolean loop_check(const Params *params, const GPtrArray *schemes, int qm, GError **error)
{
    static const char *const keys[] = {"loop.bit_error_rate", "loop.period_ms", "loop.delay_ms", "loop.serial"};
    if (!check_entries(params, schemes, error))
        return FALSE;
    g_autoptr(GArray) choices = list_choices(params, schemes, qm);
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
        if (params_number(params, keys[i]) == 0)
            continue;
        if (choices->len == 1)
            return params_refuse(params, keys[i], error,
                                 "with one scheme there is nothing to feed back; give mimo.mode a list");
        if (i > 0 && !medium_has_memory(params))
            return params_refuse(params, keys[i], error,
                                 "timing needs fading that moves; set ue.speed_kmh or channel.doppler_hz");
    }
    return !params_number(params, "loop.serial") || params_number(params, "loop.period_ms") > 0 ||
           params_refuse(params, "loop.serial loop.period_ms", error, "one bit in each report needs a period");
}

static double least_squared_distance(int qm)
{
    double least = INFINITY;
    for (int label = 1; label < 1 << qm; label++)
        least = fmin(least, squared_magnitude(modem_point(qm, label) - modem_point(qm, 0)));
    return least;
}

Loop *loop_new(const Trial *trial, const GPtrArray *schemes, int qm)
{
    const Params *params = trial->params;
    Loop *loop = g_new(Loop, 1);
    *loop = (Loop){.choices = list_choices(params, schemes, qm),
                   .antennas = params_int(params, receive_antennas_key(params)),
                   .period_s = params_number(params, "loop.period_ms") / 1000,
                   .delay_s = params_number(params, "loop.delay_ms") / 1000,
                   .bit_error_rate = params_number(params, "loop.bit_error_rate"),
                   .serial = params_number(params, "loop.serial") != 0,
                   .receiver = receiver_at(params_choice(params, receiver_key(params))),
                   .detector = detector_new(trial->isa),
                   .key = trial->key};
    loop->receiver.searches = FALSE;
    loop->index_bits = (int)g_bit_storage(loop->choices->len - 1);
    for (int bits = 1; bits <= MODEM_MAX_QM; bits++)
        loop->spacing[bits] = modem_has(bits) ? least_squared_distance(bits) : 0;
    return loop;
}

void loop_free(Loop *loop)
{
    g_array_unref(loop->choices);
    detector_free(loop->detector);
    g_free(loop);
}

/* The least distance between constellation points, over the noise, of the weakest symbol: it makes most of the errors.
 */
static void judge(Loop *loop, const LoopChoice *choice, const Observed units[], int planes, double merit[])
{
    const Nti *nti = choice->nti;
    const Observed *own = detector_begin(loop->detector, loop->receiver, nti, loop->antennas, PLANE_POINTS);
    for (int unit = 0; unit < nti->length; unit++)
        memcpy(own[unit].received, units[unit].received, planes * sizeof(Plane));
    for (int point = 0; point < PLANE_POINTS; point++)
        merit[point] = INFINITY;
    Mask present = mask_of_first(nti->symbols);
    for (int codeword = 0; present; codeword++) {
        Mask taken = loop->receiver.cancels ? nti->codeword_symbols[codeword] : present;
        detector_run(loop->detector, present, choice->qm, TRUE);
        FOR_EACH_BIT (symbol, taken) {
            const Plane *sinr = detector_sinr(loop->detector, symbol);
            for (int point = 0; point < PLANE_POINTS; point++)
                merit[point] = MIN(merit[point], sinr->at[point] * loop->spacing[choice->qm[symbol]]);
        }
        present &= ~taken;
    }
}

static void find_best(Loop *loop, Medium *medium, const double times_s[], unsigned best[])
{
    const Observed *units = medium_look(medium, times_s);
    double highest[PLANE_POINTS], merit[PLANE_POINTS];
    for (guint i = 0; i < loop->choices->len; i++) {
        judge(loop, &g_array_index(loop->choices, LoopChoice, i), units, medium_planes(medium), merit);
        for (int point = 0; point < PLANE_POINTS; point++)
            if (i == 0 || merit[point] > highest[point]) {
                highest[point] = merit[point];
                best[point] = i;
            }
    }
}

static unsigned wrong_bits(const Loop *loop, int64_t report)
{
    Random random = random_stream(loop->key, RANDOM_FEEDBACK, (uint64_t)report);
    unsigned wrong = 0;
    for (int bit = 0; loop->bit_error_rate > 0 && bit < loop->index_bits; bit++)
        wrong |= (unsigned)(random_uniform(&random) < loop->bit_error_rate) << bit;
    return wrong;
}

/* Adds to each index the bits of the report that is `age` older than the latest to have arrived. Without a period each
 * TRAM has a report of its own. */
static void take_reports(Loop *loop, Medium *medium, const double times_s[], int age, unsigned indices[])
{
    gboolean periodic = loop->period_s >= LEAST_PERIOD_S;
    int64_t reports[PLANE_POINTS];
    double measured_s[PLANE_POINTS];
    unsigned best[PLANE_POINTS] = {0};
    for (int point = 0; point < PLANE_POINTS; point++) {
        double sent_s = times_s[point] - loop->delay_s;
        reports[point] = periodic ? (int64_t)floor(sent_s / loop->period_s) - age : loop->trams + point;
        measured_s[point] = periodic ? (double)reports[point] * loop->period_s : sent_s;
    }
    find_best(loop, medium, measured_s, best);
    for (int point = 0; point < PLANE_POINTS; point++) {
        int64_t turn = (reports[point] % loop->index_bits + loop->index_bits) % loop->index_bits;
        indices[point] |= (best[point] ^ wrong_bits(loop, reports[point])) & (loop->serial ? 1U << turn : ~0U);
    }
}

void loop_choose(Loop *loop, Medium *medium, const double times_s[PLANE_POINTS], const LoopChoice *chosen[PLANE_POINTS])
{
    unsigned indices[PLANE_POINTS] = {0}, count = loop->choices->len;
    for (int age = 0; count > 1 && age < (loop->serial ? loop->index_bits : 1); age++)
        take_reports(loop, medium, times_s, age, indices);
    for (int point = 0; point < PLANE_POINTS; point++)
        chosen[point] =
            &g_array_index(loop->choices, LoopChoice, indices[point] < count ? indices[point] : indices[point] - count);
    loop->trams += PLANE_POINTS;
}
