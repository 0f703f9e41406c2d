#include "db/functions.h"

#include <glib.h>
#include <math.h>
#include <sqlite3.h>

#include "db/statistics.h"

/* SQLite turns a NaN into NULL. */
typedef struct {
    const char *name;
    double (*of_number)(double value);
    double (*of_sample)(const double sorted[], int count);
} Function;

typedef struct {
    GArray *values;
    double percent;
} Gathered;

static double to_db(double ratio)
{
    return ratio > 0 ? 10 * log10(ratio) : NAN;
}

static double from_db(double level_db)
{
    return pow(10, level_db / 10);
}

static double median(const double sorted[], int count)
{
    return sample_quantile(sorted, count, 0.5);
}

static const Function FUNCTIONS[] = {
    {"to_db", .of_number = to_db},
    {"from_db", .of_number = from_db},
    {"median", .of_sample = median},
    {"stddev", .of_sample = sample_stddev},
    {"ci95", .of_sample = sample_ci95},
    {"jain", .of_sample = sample_jain},
    {.name = "percentile"},
};

static void fail(sqlite3_context *context, const char *cause)
{
    g_autofree char *message = g_strconcat(((const Function *)sqlite3_user_data(context))->name, cause, NULL);
    sqlite3_result_error(context, message, -1);
}

/* NaN for NULL. Text would otherwise count as zero. */
static double number_of(sqlite3_context *context, sqlite3_value *value)
{
    int type = sqlite3_value_numeric_type(value);
    if (type == SQLITE_INTEGER || type == SQLITE_FLOAT)
        return sqlite3_value_double(value);
    if (type != SQLITE_NULL)
        fail(context, " takes numbers, not text");
    return NAN;
}

static void apply(sqlite3_context *context, int count G_GNUC_UNUSED, sqlite3_value **arguments)
{
    double value = number_of(context, arguments[0]);
    if (!isnan(value))
        sqlite3_result_double(context, ((const Function *)sqlite3_user_data(context))->of_number(value));
}

static void gather(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    Gathered *gathered = sqlite3_aggregate_context(context, sizeof *gathered);
    double value = number_of(context, arguments[0]), percent = count > 1 ? number_of(context, arguments[1]) : 0;
    if (!gathered->values)
        *gathered = (Gathered){g_array_new(FALSE, FALSE, sizeof(double)), percent};
    if (!(percent >= 0 && percent <= 100 && percent == gathered->percent))
        fail(context, " takes a percentage from 0 to 100, the same in each row");
    else if (!isnan(value))
        g_array_append_val(gathered->values, value);
}

static void conclude(sqlite3_context *context)
{
    const Function *function = sqlite3_user_data(context);
    const Gathered *gathered = sqlite3_aggregate_context(context, 0);
    if (!gathered)
        return;
    g_autoptr(GArray) values = gathered->values;
    sample_sort(SAMPLE(values));
    sqlite3_result_double(context, function->of_sample ? function->of_sample(SAMPLE(values))
                                                       : sample_quantile(SAMPLE(values), gathered->percent / 100));
}

void functions_register(sqlite3 *connection)
{
    for (const Function *function = FUNCTIONS; function < FUNCTIONS + G_N_ELEMENTS(FUNCTIONS); function++) {
        gboolean scalar = function->of_number != NULL;
        sqlite3_create_function(connection, function->name, scalar || function->of_sample ? 1 : 2,
                                SQLITE_UTF8 | SQLITE_DETERMINISTIC, (void *)function, scalar ? apply : NULL,
                                scalar ? NULL : gather, scalar ? NULL : conclude);
    }
}
