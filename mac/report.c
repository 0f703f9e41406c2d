#include "mac/report.h"

#include "mac/capabilities.h"

enum { BAND_OFFSET_BITS = 2, SPATIAL_OFFSET_BITS = 3, STEP_BITS = 3 };

ReportFormat report_format_at(int index, const Air *air)
{
    static const ReportFormat formats[] = {
        {"pusch-3-1", .band_cqi = TRUE},
        {"pusch-1-2", .band_entry = TRUE},
        {"pucch-1-1", .on_pucch = TRUE, .later = LATER_FROM_FIRST},
        {"pucch-2-1", .band_cqi = TRUE, .on_pucch = TRUE, .later = LATER_FROM_FIRST},
        {"ideal", .band_cqi = TRUE, .band_entry = TRUE, .exact = TRUE},
        {"explicit", .band_cqi = TRUE},
        {"full", .later = LATER_PADDED},
        {"incremental", .later = LATER_BY_STEPS},
        {"averaged", .later = LATER_BY_MEAN_STEP},
        {"mode-selection", .by_mode = TRUE},
        {"sounding", .band_cqi = TRUE, .exact = TRUE},
    };
    ReportFormat format = formats[index];
    gboolean by_group = (format.exact || index == REPORT_EXPLICIT) && air->subband_groups >= 0;
    format.cqi_bits = air->cqi_bits;
    format.adjacent = air->grid.layout == LAYOUT_ADJACENT;
    format.band_cqi &= by_group || air->subband_groups > 0;
    format.band_entry &= by_group || air->subband_groups > 0;
    format.band_groups = by_group ? 1 : format.band_cqi || format.band_entry ? air->subband_groups : air->groups;
    format.bands = (air->groups + format.band_groups - 1) / format.band_groups;
    format.parts = format.on_pucch && format.band_cqi ? MIN(air->bandwidth_parts, format.bands) : 0;
    return format;
}

/* TS 36.213 7.2.2: the first parts have one band more, where the bands do not divide evenly. */
Mask report_part(const ReportFormat *format, int part)
{
    int each = format->bands / format->parts, longer = format->bands % format->parts;
    return mask_of_first(each + (part < longer)) << (part * each + MIN(part, longer));
}

/* The RI, and with eight ports i1: what holds for the whole band. Gives the first entry that has them. */
static int code_rank(Wire *wire, const Codebook *codebook, int entry)
{
    if (codebook->knowledge == KNOWS_SOUNDING)
        return codebook->diversity;
    int rank = 1 + wire_field(wire, (int)nti_rank(codebook->entries[entry].nti) - 1, codebook->rank_bits);
    const Family *family = codebook_of_rank(codebook, rank);
    int first_index = codebook->entries[entry].pmi / family->seconds;
    return family->first + family->seconds * wire_field(wire, first_index, bits_for(family->size / family->seconds));
}

/* `kin` is an entry with the same RI and i1. */
static int code_precoder(Wire *wire, const Codebook *codebook, int kin, int entry)
{
    if (codebook->rank_bits < 0)
        return wire_field(wire, entry, bits_for(codebook->count));
    int seconds = codebook->knowledge == KNOWS_SOUNDING ? 1 : codebook_family(codebook, kin)->seconds;
    int first = kin - codebook->entries[kin].pmi % seconds;
    return first + wire_field(wire, entry - first, bits_for(seconds));
}

/* With a precoder for each band there is no wideband one. The commonest stands in for it. */
static int commonest(const int entries[], int count)
{
    int best = 0, most = 0;
    for (int i = 0; i < count; i++) {
        int same = 0;
        for (int k = i; k < count; k++)
            same += entries[k] == entries[i];
        best = same > most ? entries[i] : best;
        most = MAX(most, same);
    }
    return best;
}

static void code_precoders(Wire *wire, const ReportFormat *format, const Codebook *codebook, int kin, Report *report)
{
    if (format->by_mode)
        report->entry = mode_selection_code(wire, codebook, format->adjacent, report->entry);
    else if (!format->band_entry)
        report->entry = code_precoder(wire, codebook, kin, report->entry);
    for (int band = 0; band < format->bands; band++)
        report->band_entry[band] =
            format->band_entry ? code_precoder(wire, codebook, kin, report->band_entry[band]) : report->entry;
    if (format->band_entry)
        report->entry = commonest(report->band_entry, format->bands);
}

static int cqi_count(const Codebook *codebook, int entry)
{
    return codebook->shared_cqi ? 1 : codebook->entries[entry].nti->codewords;
}

/* `cqis` has those of the earlier codewords as they were told. */
static int code_cqi(Wire *wire, const ReportFormat *format, int codeword, int count, const int cqis[], int cqi)
{
    int top = (1 << format->cqi_bits) - 1, most = (1 << STEP_BITS) - 1;
    if (codeword == 0 || format->later == LATER_IN_FULL || format->later == LATER_PADDED)
        return wire_field(wire, cqi, format->cqi_bits);
    if (format->later == LATER_FROM_FIRST)
        return cqis[0] - wire_signed(wire, cqis[0] - cqi, SPATIAL_OFFSET_BITS);
    if (format->later == LATER_BY_MEAN_STEP && codeword > 1)
        return MIN(cqis[codeword - 1] + cqis[1] - cqis[0], top);
    int step = format->later == LATER_BY_STEPS ? cqi - cqis[codeword - 1]
                                               : (int)lround((cqis[count - 1] - cqis[0]) / (count - 1.0));
    step = wire_field(wire, CLAMP(step, 0, most), STEP_BITS);
    return MIN(cqis[codeword - 1] + step, top);
}

/* Table 7.2.1-2: the values 0 to 3 stand for offsets of 0, 1, 2 or more, and -1 or less. */
static int code_band_cqi(Wire *wire, int wide, int cqi)
{
    int value = wire_field(wire, CLAMP(cqi - wide, -1, 2), BAND_OFFSET_BITS);
    return wide + (value == 3 ? -1 : value);
}

static void code_cqis(Wire *wire, const ReportFormat *format, const Codebook *codebook, int entry, Report *report)
{
    for (int codeword = 0, count = cqi_count(codebook, entry); codeword < count; codeword++) {
        int wide = report->cqi[codeword] = code_cqi(wire, format, codeword, count, report->cqi, report->cqi[codeword]);
        int8_t *bands = report->band_cqi[codeword];
        for (int band = 0; band < format->bands && !format->parts; band++)
            bands[band] = (int8_t)(format->band_cqi ? code_band_cqi(wire, wide, bands[band]) : wide);
    }
}

/* The last CQI that is not zero gives the number of codewords. */
static void code_padded(Wire *wire, const ReportFormat *format, const Codebook *codebook, Report *report)
{
    int count = cqi_count(codebook, report->entry);
    report->entry = 0;
    for (int codeword = 0; codeword < codebook->max_codewords; codeword++) {
        int cqi = wire_field(wire, codeword < count ? report->cqi[codeword] : 0, format->cqi_bits);
        report->band_cqi[codeword][0] = (int8_t)(report->cqi[codeword] = cqi);
        report->entry = cqi > 0 ? codeword : report->entry;
    }
    report->band_entry[0] = report->entry;
}

static void code_open_loop(Wire *wire, const ReportFormat *format, const Codebook *codebook, Report *report)
{
    int count = 0, place = 0;
    for (int i = 0; i < codebook->count; i++) {
        place = i == report->open_entry ? count : place;
        count += codebook->entries[i].open_loop;
    }
    place = wire_field(wire, place, bits_for(count));
    for (report->open_entry = 0; !codebook->entries[report->open_entry].open_loop || place-- > 0;)
        report->open_entry++;
    report->open_cqi = wire_field(wire, report->open_cqi, format->cqi_bits);
}

static void code_subband(Wire *wire, const ReportFormat *format, const Codebook *codebook, int part, Report *report)
{
    int cqis[MAX_CODEWORDS] = {0}, count = cqi_count(codebook, report->entry),
        first = mask_first(report_part(format, part));
    for (int codeword = 0; codeword < count; codeword++)
        cqis[codeword] = code_cqi(wire, format, codeword, count, cqis, report->band_cqi[codeword][report->best_band]);
    report->best_band =
        first + wire_field(wire, report->best_band - first, bits_for(mask_count(report_part(format, 0))));
    for (int codeword = 0; codeword < count; codeword++)
        report->band_cqi[codeword][report->best_band] = (int8_t)cqis[codeword];
}

/* The standard's order is RI, CQI, PMI. An index that replaces RI and PMI tells how many CQIs follow, so it leads. */
void report_code(Wire *wire, const ReportFormat *format, const Codebook *codebook, Fields fields, int part,
                 Report *report)
{
    if (fields == FIELDS_SUBBAND) {
        code_subband(wire, format, codebook, part, report);
    } else if (fields == FIELDS_RANK) {
        report->entry = code_rank(wire, codebook, report->entry);
    } else if (format->later == LATER_PADDED && codebook->counts_codewords) {
        code_padded(wire, format, codebook, report);
    } else if (codebook->rank_bits < 0) {
        code_precoders(wire, format, codebook, 0, report);
        code_cqis(wire, format, codebook, report->entry, report);
    } else {
        int kin = fields == FIELDS_ALL ? code_rank(wire, codebook, report->entry) : report->entry;
        code_cqis(wire, format, codebook, kin, report);
        code_precoders(wire, format, codebook, kin, report);
    }
    if (!codebook->adds_open_loop)
        report->open_entry = -1;
    else if (fields != FIELDS_SUBBAND)
        code_open_loop(wire, format, codebook, report);
}

void report_interpret(Report *report, const ReportFormat *format, const Codebook *codebook, const CqiScale *scale)
{
    report->usable_bands = 0;
    for (int codeword = 0; codeword < codebook->entries[report->entry].nti->codewords; codeword++) {
        int told = codebook->shared_cqi ? 0 : codeword,
            wide = report->cqi[codeword] = MIN(report->cqi[told], scale->count);
        report->wide_db[codeword] = (float)scale->sinr_db[wide];
        for (int band = 0; band < format->bands; band++) {
            int cqi = CLAMP(report->band_cqi[told][band], 0, scale->count);
            report->band_db[codeword][band] = (float)scale->sinr_db[cqi];
            report->usable_bands |= cqi > 0 || wide > 0 ? BIT(band) : 0;
        }
    }
    report->open_db = report->open_entry >= 0 ? (float)scale->sinr_db[report->open_cqi] : 0;
}

/* From the top down, so that no band is overwritten before it is read. */
void report_refine(Report *report, const ReportFormat *format, int codewords, int band_groups, int bands)
{
    Mask usable = 0;
    for (int band = bands - 1; band >= 0; band--) {
        int wider = band * band_groups / format->band_groups;
        report->band_entry[band] = report->band_entry[wider];
        usable |= (report->usable_bands >> wider & 1) << band;
        for (int codeword = 0; codeword < codewords; codeword++)
            report->band_db[codeword][band] = report->band_db[codeword][wider];
    }
    report->usable_bands = usable;
}
