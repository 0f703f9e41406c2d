#include "net/files/measured_pattern.h"

#include <string.h>

#include "core/error.h"
#include "core/units.h"
#include "net/files/number.h"

#define DIPOLE_DBI 2.15
#define ROUNDING_DB 0.1    /* makers' tools leave attenuations a little below zero */
#define WIDEST_GAP_DEG 120 /* a cut with a wider one does not go round the circle */
#define TILT_TOLERANCE_DEG 3
#define SEPARATORS " \t;"

/* A cut is an array of these, by angle, from 0 to under 360. */
typedef struct {
    double angle_deg, loss_db;
    int line;
} Sample;

static double wrapped_deg(double angle_deg)
{
    double wrapped = fmod(angle_deg, 360);
    return wrapped < 0 ? fmod(wrapped + 360, 360) : wrapped;
}

/* Linear in dB between samples. */
static double cut_db(const GArray *cut, double angle_deg)
{
    const Sample *samples = (const Sample *)cut->data;
    angle_deg = wrapped_deg(angle_deg);
    guint above = 0;
    g_assert(cut->len > 0);
    for (guint end = cut->len; above < end;) {
        guint middle = (above + end) / 2;
        if (samples[middle].angle_deg <= angle_deg)
            above = middle + 1;
        else
            end = middle;
    }
    const Sample *from = &samples[(above + cut->len - 1) % cut->len], *to = &samples[above % cut->len];
    double span_deg = wrapped_deg(to->angle_deg - from->angle_deg);
    double share = span_deg > 0 ? wrapped_deg(angle_deg - from->angle_deg) / span_deg : 0;
    return from->loss_db + share * (to->loss_db - from->loss_db);
}

/* Straight behind. The vertical cut's angles run from the horizon ahead (0) down (90) to the horizon behind (180).
 * Measured cuts disagree where they cross: there the horizontal one holds, and elsewhere the result is between them. */
static double rear_db(const MeasuredPattern *pattern, double down_deg)
{
    double measured_db = cut_db(pattern->vertical, 180 - down_deg), shifted_db = measured_db + pattern->rear_gap_db;
    return CLAMP(pattern->rear_db, fmin(measured_db, shifted_db), fmax(measured_db, shifted_db));
}

/* The horizontal cut runs through the beam, and the vertical one says what leaving that elevation costs. Both hold the
 * front-to-back ratio, which a plain sum would count twice. */
double measured_pattern_gain_dbi(const MeasuredPattern *pattern, double clockwise_deg, double down_deg)
{
    down_deg = remainder(down_deg, 360);
    clockwise_deg = remainder(clockwise_deg, 360);
    if (fabs(down_deg) > 90) {
        down_deg = copysign(180, down_deg) - down_deg;
        clockwise_deg += 180;
    }
    double backward = fmax(0, -cos(to_radians(clockwise_deg))), rear_share = backward * backward;
    double loss_db = cut_db(pattern->horizontal, clockwise_deg) +
                     (1 - rear_share) * (cut_db(pattern->vertical, down_deg) - pattern->front_db) +
                     rear_share * (rear_db(pattern, down_deg) - pattern->rear_db);
    return pattern->gain_dbi - CLAMP(loss_db, 0, pattern->deepest_db);
}

/* Reading */

typedef struct {
    const Text *text;
    TextLine line;
    MeasuredPattern *pattern;
    AngleSense sense;
    double stated_tilt_deg;
    int tilt_line;
    GError **error;
} Reader;

#define REFUSE(reader, ...) refuse_at((reader)->error, (reader)->text->name, (reader)->line.number, __VA_ARGS__)

/* The next line that says something, or NULL. */
static char *next_line(Reader *reader)
{
    while (text_next_line(reader->text, &reader->line)) {
        char *line = text_tidy(reader->line.start, reader->line.length);
        if (line[strspn(line, SEPARATORS)] && *line != '#')
            return line;
        g_free(line);
    }
    return NULL;
}

static gboolean starts_as_number(const char *line)
{
    return g_ascii_isdigit(line[strspn(line, "+-.,")]);
}

static gboolean read_sample(Reader *reader, const char *line, double sign, GArray *cut)
{
    g_auto(GStrv) words = text_words(line, SEPARATORS, 3);
    Sample sample = {.line = reader->line.number};
    if (g_strv_length(words) != 2 || !number_parse(words[0], &sample.angle_deg) ||
        !number_parse(words[1], &sample.loss_db))
        return REFUSE(reader, QUOTED " is not two numbers: an angle and an attenuation", CUT(line));
    if (fabs(sample.angle_deg) > 360)
        return REFUSE(reader, "the angle %g is beyond 360 degrees", sample.angle_deg);
    if (sample.loss_db < -ROUNDING_DB || sample.loss_db > 1000)
        return REFUSE(reader,
                      "the attenuation %g is not from 0 to 1000 dB; a cut gives the loss below the peak gain, as a "
                      "positive number",
                      sample.loss_db);
    sample.angle_deg *= sign;
    g_array_append_val(cut, sample);
    return TRUE;
}

static int by_angle(const void *a, const void *b)
{
    double first = ((const Sample *)a)->angle_deg, second = ((const Sample *)b)->angle_deg;
    return (first > second) - (first < second);
}

static gboolean arrange_cut(Reader *reader, const char *title, GArray *cut)
{
    Sample *samples = (Sample *)cut->data;
    if (fabs(samples[cut->len - 1].angle_deg - samples[0].angle_deg) == 360)
        g_array_set_size(cut, cut->len - 1); /* the last row only closes the circle */
    gboolean flat = TRUE;
    for (guint i = 0; i < cut->len; i++) {
        samples[i].angle_deg = wrapped_deg(samples[i].angle_deg);
        flat = flat && samples[i].loss_db == samples[0].loss_db;
    }
    g_array_sort(cut, by_angle);
    for (guint i = 0; i < cut->len; i++) {
        const Sample *sample = &samples[i], *next = &samples[(i + 1) % cut->len];
        double gap_deg = next->angle_deg - sample->angle_deg + (next == samples ? 360 : 0);
        if (gap_deg == 0)
            return refuse_at(reader->error, reader->text->name, next->line,
                             "the %s cut already has this angle, on line %d", title, sample->line);
        if (gap_deg > WIDEST_GAP_DEG && !flat)
            return refuse_at(reader->error, reader->text->name, sample->line,
                             "the %s cut has no row for %g degrees beside this one; it must go round the whole circle",
                             title, gap_deg);
    }
    return TRUE;
}

static gboolean read_cut(Reader *reader, const char *title, const char *count_text, double sign, GArray *cut)
{
    double count;
    int title_line = reader->line.number;
    if (cut->len > 0)
        return REFUSE(reader, "a second %s cut; a file holds one pattern", title);
    if (!number_parse(count_text, &count) || count < 1 || count != floor(count))
        return REFUSE(reader, "%s must be followed by its number of rows, not " QUOTED, title, CUT(count_text));
    while (cut->len < count) {
        g_autofree char *line = next_line(reader);
        if (!line || g_ascii_strncasecmp(line, "HORIZONTAL", 10) == 0 || g_ascii_strncasecmp(line, "VERTICAL", 8) == 0)
            return REFUSE(reader, "the %s cut ends after %u rows, but line %d announces %g", title, cut->len,
                          title_line, count);
        if (!read_sample(reader, line, sign, cut))
            return FALSE;
    }
    return arrange_cut(reader, title, cut);
}

/* Takes `unit` out of a text in lower case, wherever it stands. */
static gboolean take_unit(char *text, const char *unit)
{
    char *found = strstr(text, unit);
    if (found)
        memset(found, ' ', strlen(unit));
    return found != NULL;
}

static gboolean read_gain(Reader *reader, const char *given)
{
    if (!isnan(reader->pattern->gain_dbi))
        return REFUSE(reader, "a second GAIN; a file holds one pattern");
    g_autofree char *text = g_ascii_strdown(given, -1);
    gboolean isotropic = take_unit(text, "dbi");
    if (!isotropic)
        take_unit(text, "dbd");
    double gain;
    if (!number_parse(g_strstrip(g_strdelimit(text, "()[]:=;", ' ')), &gain) || fabs(gain) > 100)
        return REFUSE(reader, "GAIN must be a number from -100 to 100, in dBd or dBi, not " QUOTED, CUT(given));
    reader->pattern->gain_dbi = gain + (isotropic ? 0 : DIPOLE_DBI);
    return TRUE;
}

/* It is only for information, and may be a range or a band's name. */
static double frequency_ghz_of(const char *given)
{
    g_autofree char *text = g_ascii_strdown(given, -1);
    double per_ghz = take_unit(text, "ghz") ? 1 : 1000, number;
    take_unit(text, "mhz");
    return number_parse(g_strstrip(text), &number) && number / per_ghz > 0 ? number / per_ghz : NAN;
}

static gboolean read_statement(Reader *reader, const char *line)
{
    MeasuredPattern *pattern = reader->pattern;
    if (starts_as_number(line) && pattern->horizontal->len + pattern->vertical->len > 0)
        return REFUSE(reader, "this row is one more than its cut announces");
    g_auto(GStrv) words = text_words(line, SEPARATORS ":=", 2);
    g_autofree char *key = g_ascii_strup(words[0] ? words[0] : "", -1);
    g_autofree char *rest = g_strdup(words[0] && words[1] ? words[1] : "");
    g_strchomp(g_strdelimit(rest, ";", ' '));
    if (g_str_equal(key, "HORIZONTAL"))
        return read_cut(reader, key, rest, reader->sense == ANGLES_CLOCKWISE ? 1 : -1, pattern->horizontal);
    if (g_str_equal(key, "VERTICAL"))
        return read_cut(reader, key, rest, 1, pattern->vertical);
    if (g_str_equal(key, "GAIN"))
        return read_gain(reader, rest);
    if (g_str_equal(key, "NAME") && !pattern->name)
        pattern->name = g_steal_pointer(&rest);
    else if (g_str_equal(key, "FREQUENCY"))
        pattern->frequency_ghz = frequency_ghz_of(rest);
    else if ((g_str_equal(key, "TILT") || g_str_equal(key, "ELECTRICAL_TILT")) &&
             number_parse(rest, &reader->stated_tilt_deg))
        reader->tilt_line = reader->line.number;
    return TRUE;
}

/* Rounding flattens a beam's top, so its tilt is the middle of the run of equal samples nearest to the horizon. */
static double find_tilt_deg(const GArray *vertical)
{
    const Sample *samples = (const Sample *)vertical->data;
    double peak_deg = 0, least_db = cut_db(vertical, 0);
    int peak = -1, count = vertical->len;
    for (int i = 0; i < count; i++) {
        double down_deg = remainder(samples[i].angle_deg, 360);
        gboolean nearer = samples[i].loss_db == least_db && fabs(down_deg) <= fabs(peak_deg);
        if (fabs(down_deg) <= 90 && (samples[i].loss_db < least_db || nearer))
            peak = i, peak_deg = down_deg, least_db = samples[i].loss_db;
    }
    double ends_deg[2] = {peak_deg, peak_deg};
    for (int side = 0; side < 2 && peak >= 0; side++)
        for (int step = 1; step < count; step++) {
            const Sample *sample = &samples[(peak + (side ? step : count - step)) % count];
            if (sample->loss_db != least_db || fabs(remainder(sample->angle_deg, 360)) > 90)
                break;
            ends_deg[side] = remainder(sample->angle_deg, 360);
        }
    return (ends_deg[0] + ends_deg[1]) / 2;
}

static gboolean complete(Reader *reader)
{
    MeasuredPattern *pattern = reader->pattern;
    const char *missing = pattern->horizontal->len == 0 ? "HORIZONTAL cut"
                          : pattern->vertical->len == 0 ? "VERTICAL cut"
                          : isnan(pattern->gain_dbi)    ? "GAIN line"
                                                        : NULL;
    if (missing)
        return refuse_at(reader->error, reader->text->name, MAX(reader->line.number, 1),
                         "the file ends without a %s, which an MSI (Planet) pattern needs", missing);
    pattern->tilt_deg = find_tilt_deg(pattern->vertical);
    pattern->front_db = cut_db(pattern->vertical, pattern->tilt_deg);
    pattern->rear_db = cut_db(pattern->horizontal, 180);
    pattern->rear_gap_db = pattern->rear_db - cut_db(pattern->vertical, 180 - pattern->tilt_deg);
    for (GArray **cut = (GArray *[]){pattern->horizontal, pattern->vertical, NULL}; *cut; cut++)
        for (guint i = 0; i < (*cut)->len; i++)
            pattern->deepest_db = fmax(pattern->deepest_db, g_array_index(*cut, Sample, i).loss_db);
    /* Makers disagree on the sign of a stated tilt, but a positive one is always downward. */
    if (reader->tilt_line && fabs(fabs(reader->stated_tilt_deg) - pattern->tilt_deg) > TILT_TOLERANCE_DEG &&
        fabs(reader->stated_tilt_deg - pattern->tilt_deg) > TILT_TOLERANCE_DEG)
        g_ptr_array_add(pattern->notes, g_strdup_printf("%s:%d: the stated tilt is %g degrees, but the vertical cut, "
                                                        "which alone counts, peaks %g below the horizon",
                                                        reader->text->name, reader->tilt_line, reader->stated_tilt_deg,
                                                        pattern->tilt_deg));
    return TRUE;
}

MeasuredPattern *measured_pattern_parse(const Text *text, AngleSense sense, GError **error)
{
    g_autoptr(MeasuredPattern) pattern = g_atomic_rc_box_new0(MeasuredPattern);
    pattern->label = g_strconcat(text->name, sense == ANGLES_CLOCKWISE ? "" : " (anticlockwise)", NULL);
    pattern->gain_dbi = pattern->frequency_ghz = NAN;
    pattern->notes = g_ptr_array_new_with_free_func(g_free);
    pattern->horizontal = g_array_new(FALSE, FALSE, sizeof(Sample));
    pattern->vertical = g_array_new(FALSE, FALSE, sizeof(Sample));
    Reader reader = {.text = text, .pattern = pattern, .sense = sense, .error = error};
    while (TRUE) {
        g_autofree char *line = next_line(&reader);
        if (!line)
            return complete(&reader) ? g_steal_pointer(&pattern) : NULL;
        if (!read_statement(&reader, line))
            return NULL;
    }
}

MeasuredPattern *measured_pattern_read(const char *path, AngleSense sense, GError **error)
{
    g_autoptr(Text) text = text_read(path, PATTERN_MAX_BYTES, error);
    return text ? measured_pattern_parse(text, sense, error) : NULL;
}

MeasuredPattern *measured_pattern_ref(const MeasuredPattern *pattern)
{
    return g_atomic_rc_box_acquire((MeasuredPattern *)pattern);
}

static void clear(void *data)
{
    MeasuredPattern *pattern = data;
    g_free(pattern->label);
    g_free(pattern->name);
    g_ptr_array_unref(pattern->notes);
    g_array_unref(pattern->horizontal);
    g_array_unref(pattern->vertical);
}

void measured_pattern_unref(MeasuredPattern *pattern)
{
    if (pattern)
        g_atomic_rc_box_release_full(pattern, clear);
}

Value *measured_pattern_value(const MeasuredPattern *pattern)
{
    return value_object(VALUE_PATTERN, pattern->label, measured_pattern_ref(pattern),
                        (GDestroyNotify)measured_pattern_unref);
}
