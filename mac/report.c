#include "mac/report.h"

ReportFormat report_format_at(int index, const Air *air)
{
    static const ReportFormat formats[] = {
        {.band_cqi = TRUE},
        {.band_entry = TRUE},
        {.differential_second = TRUE},
        {.band_cqi = TRUE, .band_entry = TRUE, .exact = TRUE},
    };
    ReportFormat format = formats[index];
    gboolean has_bands = (format.band_cqi || format.band_entry) && air->subband_groups > 0;
    format.band_groups = format.exact ? 1 : has_bands ? air->subband_groups : air->groups;
    format.bands = (air->groups + format.band_groups - 1) / format.band_groups;
    return format;
}
