#include "mac/csi.h"

#include <stdlib.h>
#include <string.h>

#include "core/planes_kernel.h"
#include "core/units.h"
#include "phy/abstract/reception.h"

enum { MODULATIONS = 4, WHOLE_BAND = -1 };

struct CsiMeter {
    /* The mean of each codeword's symbols' information per bit, for each modulation, once someone has asked. */
    Plane per_bit[MAX_CODEWORDS][MODULATIONS];
    Plane sinr[NTI_MAX_SYMBOLS]; /* of the entry being reported */
    float wide_per_bit[MAX_CODEWORDS][MODULATIONS];
    gboolean known[MAX_CODEWORDS][MODULATIONS];

    const Air *air;
    const ReportFormat *format;
    const CqiScale *scale;
    const Information *information;
    const PlaneKernels *kernels;
    Reception *reception;
    int points, band_points, max_qm;

    float error; /* of this UE */
};

CsiMeter *csi_meter_new(const Air *air, const CqiScale *scale, const PhySetup *setup)
{
    CsiMeter *meter = planes_allocate(sizeof(CsiMeter));
    meter->air = air;
    meter->scale = scale;
    meter->max_qm = air_max_qm(air);
    meter->information = setup->information;
    meter->kernels = ISA_PICK(setup->isa, plane_kernels);
    meter->reception = reception_new(air->grid, setup->isa);
    reception_estimate_with(meter->reception, setup->wiener);
    return meter;
}

void csi_meter_free(CsiMeter *meter)
{
    reception_free(meter->reception);
    free(meter);
}

typedef struct {
    int first, count;
} Points;

static Points points_of(const CsiMeter *meter, int band)
{
    if (band == WHOLE_BAND)
        return (Points){0, meter->points};
    return (Points){band * meter->band_points, MIN(meter->band_points, meter->points - band * meter->band_points)};
}

static float mean_over(const CsiMeter *meter, const Plane *plane, int band)
{
    if (band == WHOLE_BAND)
        return meter->kernels->total(plane, meter->points) / (float)meter->points;
    Points points = points_of(meter, band);
    float sum = 0;
    for (int point = points.first; point < points.first + points.count; point++)
        sum += plane->at[point];
    return sum / (float)points.count;
}

/* What one entry would carry, in payload bits on a resource element. */
typedef struct {
    double wide, band[MAX_GROUPS];
} Worth;

/* Beyond the highest CQI, information saturates. A trifle for the weakest SINR then still ranks the precoders. */
static double efficiency_over(const CsiMeter *meter, float bits, const Plane *sinr, int band)
{
    const CqiScale *scale = meter->scale;
    double efficiency = cqi_efficiency_of_bits(scale, bits);
    if (efficiency <= scale->efficiency[scale->count])
        return efficiency;
    Points points = points_of(meter, band);
    float weakest = INFINITY;
    for (int point = points.first; point < points.first + points.count; point++)
        weakest = MIN(weakest, sinr->at[point]);
    return efficiency + 1e-3 * log1pf(weakest);
}

static void appraise(CsiMeter *meter, const Entry *entry, gboolean by_band, Worth *worth)
{
    const Plane *sinr = reception_expected_sinr(meter->reception, entry->nti);
    worth->wide = 0;
    memset(worth->band, 0, by_band ? sizeof worth->band : 0);
    for (int codeword = 0; codeword < entry->nti->codewords; codeword++) {
        Mask symbols = entry->nti->codeword_symbols[codeword];
        Plane bits;
        float wide_bits = information_best_mean(meter->information, meter->max_qm, sinr, symbols, meter->points, &bits);
        double layers = entry->layers[codeword] * entry->elements;
        const Plane *first = &sinr[mask_first(symbols)];
        worth->wide += layers * efficiency_over(meter, wide_bits, first, WHOLE_BAND);
        for (int band = 0; by_band && band < meter->format->bands; band++)
            worth->band[band] += layers * efficiency_over(meter, mean_over(meter, &bits, band), first, band);
    }
}

/* The best entries of one family. */
typedef struct {
    Worth worth;
    int wide_entry, band_entry[MAX_GROUPS];
} Leaders;

/* An entry must lead by more than rounding, so that the first of equals wins on every instruction set. */
static gboolean leads(double worth, double best)
{
    return worth > best * (1 + 1e-5);
}

/* Trying every one of a large family would take too long. As the codebook intends, i1 is chosen by the power that its
 * beams get over the whole band. */
static int best_first_index(CsiMeter *meter, const Codebook *codebook, const Family *family)
{
    int n = codebook->entries[family->first].nti->antennas, best = -1;
    float gain[MAX_ANTENNAS * MAX_ANTENNAS], most = 0;
    const Plane *planes = reception_gain(meter->reception);
    for (int i = 0; i < n * n; i++) /* an element off the diagonal stands for its mirror too */
        gain[i] = mean_over(meter, &planes[i], WHOLE_BAND) * (i % (n + 1) == 0 ? 1.0F : 2.0F);
    for (const Entry *entry = &codebook->entries[family->first];
         entry < codebook->entries + family->first + family->size; entry++) {
        float power = 0;
        for (int codeword = 0; codeword < entry->nti->codewords; codeword++)
            for (int i = 0; i < n * n; i++)
                power += gain[i] * entry->nti->covariances[codeword * n * n + i];
        if (entry->suggestible && (best < 0 || leads(power, most))) {
            best = entry->pmi / family->seconds;
            most = power;
        }
    }
    return best;
}

/* -1 if the UE may suggest none of it. */
static double lead_family(CsiMeter *meter, const Codebook *codebook, int family, Premise premise, Leaders *leaders)
{
    const Family *members = &codebook->families[family];
    int first_index = premise.fixes == FIXES_RANK        ? codebook->entries[premise.entry].pmi / members->seconds
                      : members->size > members->seconds ? best_first_index(meter, codebook, members)
                                                         : 0;
    gboolean by_band = meter->format->band_entry, first = TRUE;
    for (int index = members->first; index < codebook->count; index++) {
        const Entry *entry = &codebook->entries[index];
        if (entry->family != family || !entry->suggestible || entry->pmi / members->seconds != first_index)
            continue;
        Worth worth;
        appraise(meter, entry, by_band, &worth);
        if (first || leads(worth.wide, leaders->worth.wide)) {
            leaders->worth.wide = worth.wide;
            leaders->wide_entry = index;
        }
        for (int band = 0; by_band && band < meter->format->bands; band++)
            if (first || leads(worth.band[band], leaders->worth.band[band])) {
                leaders->worth.band[band] = worth.band[band];
                leaders->band_entry[band] = index;
            }
        first = FALSE;
    }
    double total = 0;
    for (int band = 0; by_band && band < meter->format->bands; band++)
        total += leaders->worth.band[band] * points_of(meter, band).count / meter->points;
    return first ? -1 : by_band ? total : leaders->worth.wide;
}

static void choose_entries(CsiMeter *meter, const Codebook *codebook, Premise premise, Report *report)
{
    double best = -1, best_open = -1;
    report->open_entry = premise.fixes != FIXES_ENTRY && codebook->count == 1 && codebook->adds_open_loop ? 0 : -1;
    report->entry = premise.entry;
    for (int band = 0; band < meter->format->bands; band++)
        report->band_entry[band] = premise.entry;
    for (int family = 0; premise.fixes != FIXES_ENTRY && codebook->count > 1 && family < codebook->family_count;
         family++) {
        Leaders leaders = {0};
        gboolean allowed = premise.fixes == FIXES_NOTHING || family == codebook->entries[premise.entry].family;
        double worth = allowed ? lead_family(meter, codebook, family, premise, &leaders) : -1;
        if (worth < 0)
            continue;
        if (leads(worth, best)) {
            best = worth;
            report->entry = leaders.wide_entry;
            for (int band = 0; band < meter->format->bands; band++)
                report->band_entry[band] = meter->format->band_entry ? leaders.band_entry[band] : leaders.wide_entry;
        }
        if (codebook->adds_open_loop && codebook->entries[leaders.wide_entry].open_loop &&
            leads(leaders.worth.wide, best_open)) {
            best_open = leaders.worth.wide;
            report->open_entry = leaders.wide_entry;
        }
    }
}

/* Takes down the SINR of one entry on some points, as the UE believes it to be. */
static void take_sinr(CsiMeter *meter, const Nti *nti, Points points)
{
    const Plane *sinr = reception_expected_sinr(meter->reception, nti);
    for (int symbol = 0; symbol < nti->symbols; symbol++) {
        Plane believed;
        meter->kernels->accumulate(&sinr[symbol], meter->error, TRUE, meter->points, &believed);
        memcpy(meter->sinr[symbol].at + points.first, believed.at + points.first, points.count * sizeof(float));
    }
    memset(meter->known, 0, sizeof meter->known);
}

/* The symbols that one CQI speaks for. */
typedef struct {
    int index;
    Mask symbols;
} Subject;

static double information_of(CsiMeter *meter, Subject subject, int qm, int band)
{
    Plane *mean = &meter->per_bit[subject.index][qm / 2 - 1];
    gboolean *known = &meter->known[subject.index][qm / 2 - 1];
    float *wide = &meter->wide_per_bit[subject.index][qm / 2 - 1];
    if (!*known)
        *wide = information_mean(meter->information, qm, meter->sinr, subject.symbols, meter->points, mean);
    *known = TRUE;
    return band == WHOLE_BAND ? *wide : mean_over(meter, mean, band);
}

/* The highest CQI from `most` down that the band supports, but not below `least`. */
static int highest_cqi(CsiMeter *meter, Subject subject, int band, int least, int most)
{
    const CqiScale *scale = meter->scale;
    double per_bit = 0;
    int cqi = most;
    for (; cqi > least; cqi--) {
        if (cqi == most || scale->qm[cqi] != scale->qm[cqi + 1])
            per_bit = information_of(meter, subject, scale->qm[cqi], band);
        if (per_bit >= scale->per_bit[cqi])
            break;
    }
    return cqi;
}

/* Only a format that is exact sends this. */
static float exact_db(CsiMeter *meter, Subject subject, int band, int cqi)
{
    if (!meter->format->exact)
        return 0;
    int qm = meter->scale->qm[cqi];
    return (float)to_db(information_sinr(meter->information, qm, information_of(meter, subject, qm, band)));
}

static void report_codeword(CsiMeter *meter, Subject subject, int codeword, Report *report)
{
    const ReportFormat *format = meter->format;
    int top = meter->scale->count, wide = highest_cqi(meter, subject, WHOLE_BAND, 0, top);
    report->cqi[codeword] = wide;
    report->wide_db[codeword] = exact_db(meter, subject, WHOLE_BAND, wide);
    /* There is no need to look beyond what an offset from the wideband CQI can say. */
    gboolean in_full = format->exact || format->parts;
    int least = in_full ? 0 : MAX(wide - 1, 0), most = in_full ? top : MIN(wide + 2, top);
    for (int band = 0; band < format->bands; band++) {
        int cqi = format->band_cqi ? highest_cqi(meter, subject, band, least, most) : wide;
        report->band_cqi[codeword][band] = (int8_t)cqi;
        report->band_db[codeword][band] = exact_db(meter, subject, band, cqi);
        report->usable_bands |= cqi > 0 || wide > 0 ? BIT(band) : 0;
    }
}

static int best_band(const CsiMeter *meter, const Entry *entry, Mask bands, const Report *report)
{
    int best = -1;
    double most = 0;
    FOR_EACH_BIT (band, bands) {
        double rate = 0;
        for (int codeword = 0; codeword < entry->nti->codewords; codeword++)
            rate += entry->layers[codeword] * meter->scale->efficiency[report->band_cqi[codeword][band]];
        best = best < 0 || rate > most ? band : best;
        most = MAX(most, rate);
    }
    return best;
}

static void report_open_loop(CsiMeter *meter, const Nti *nti, Report *report)
{
    Subject all = {0, mask_of_first(nti->symbols)};
    take_sinr(meter, nti, points_of(meter, WHOLE_BAND));
    report->open_cqi = highest_cqi(meter, all, WHOLE_BAND, 0, meter->scale->count);
    report->open_db = exact_db(meter, all, WHOLE_BAND, report->open_cqi);
}

void csi_look(CsiMeter *meter, const Scene *scene, const Ether *ether, const uint8_t prbs[], double error_db)
{
    meter->points = reception_begin(meter->reception, scene, ether, prbs ? prbs : meter->air->prb_at, meter->air->prbs);
    meter->error = (float)from_db(error_db);
}

static int group_points(const CsiMeter *meter)
{
    return meter->air->group_prbs * meter->points / meter->air->prbs;
}

void csi_report(CsiMeter *meter, const Codebook *codebook, const ReportFormat *format, Premise premise, int part,
                Report *report)
{
    meter->format = format;
    meter->band_points = format->band_groups * group_points(meter);
    choose_entries(meter, codebook, premise, report);

    const Nti *nti = codebook->entries[report->entry].nti;
    for (int band = 0; meter->format->band_entry && band < meter->format->bands; band++)
        take_sinr(meter, codebook->entries[report->band_entry[band]].nti, points_of(meter, band));
    if (!meter->format->band_entry)
        take_sinr(meter, nti, points_of(meter, WHOLE_BAND));
    report->usable_bands = 0;
    for (int codeword = 0; codeword < nti->codewords; codeword++) {
        Subject own = {codeword, nti->codeword_symbols[codeword]}, all = {0, mask_of_first(nti->symbols)};
        report_codeword(meter, codebook->shared_cqi ? all : own, codeword, report);
    }
    if (format->parts)
        report->best_band = best_band(meter, &codebook->entries[report->entry], report_part(format, part), report);
    if (report->open_entry >= 0)
        report_open_loop(meter, codebook->entries[report->open_entry].nti, report);
}

MatchedChannel csi_matched_channel(CsiMeter *meter)
{
    return (MatchedChannel){reception_gain(meter->reception), meter->points, group_points(meter), meter->error};
}
