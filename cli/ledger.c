#include "cli/ledger.h"

#include <string.h>

#include "cli/command.h"
#include "core/version.h"
#include "db/inputs.h"
#include "db/runs.h"
#include "net/ways.h"
#include "phy/mimo/nti.h"

static void append_members(GString *text, const char *name, Mask mask)
{
    g_string_append_printf(text, ", %s = {", name);
    FOR_EACH_BIT (member, mask)
        g_string_append_printf(text, "%d,", member + 1);
    g_string_append_c(text, '}');
}

/* To twelve decimals, so that the last bit of another machine's sine does not make a new revision. */
static double rounded(double part)
{
    return round(part * 1e12) / 1e12 + 0.0;
}

/* As the call that makes it. */
static void append_scheme(GString *text, const Nti *nti)
{
    g_autofree char *name = g_strescape(nti->name, NULL);
    g_string_append_printf(text, "ntisim.nti {name = \"%s\", length = %d, power = %.15g", name, nti->length,
                           nti->power);
    append_members(text, "conjugated", nti->conjugated);
    append_members(text, "renamed", nti->renamed);
    g_string_append(text, ", codewords = {");
    for (int k = 0; k < nti->symbols; k++)
        for (int codeword = 0; codeword < nti->codewords; codeword++)
            if (nti->codeword_symbols[codeword] & BIT(k))
                g_string_append_printf(text, "%d,", codeword + 1);
    g_string_append(text, "}, placement = {");
    for (const Placement *place = nti->placement; place < nti->placement + nti->length; place++)
        g_string_append_printf(text, "{%d,%d,%d},", place->symbol, place->subcarrier, place->cluster);
    g_string_append(text, "}, generator = {");
    for (int row = 0; row < nti->antennas; row++) {
        g_string_append_c(text, '{');
        for (int col = 0; col < nti->generator->cols; col++) {
            double complex z = MATRIX_AT(nti->generator, row, col);
            g_string_append_printf(text, "%.13g%+.13g*ntisim.j,", rounded(creal(z)), rounded(cimag(z)));
        }
        g_string_append(text, "},");
    }
    g_string_append(text, "}}\n");
}

/* A line for each scheme that a parameter holds as an object; NULL if there is none. */
static char *spell_out_schemes(const Params *params)
{
    GString *text = g_string_new(NULL);
    for (const ParamSpec *spec = params_specs(params); spec->key; spec++) {
        g_autoptr(Value) value = spec->types & VALUE_SCHEMES ? params_get(params, spec->key) : NULL;
        const GPtrArray *schemes = value && value->type == VALUE_SCHEMES ? value->object : NULL;
        for (guint i = 0; schemes && i < schemes->len; i++)
            append_scheme(text, schemes->pdata[i]);
    }
    return g_string_free(text, text->len == 0);
}

/* One notice for each cause, however many points it touches. */
static void announce_revisions(const GPtrArray *points, gboolean replace)
{
    g_autoptr(GHashTable) announced = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < points->len; i++) {
        const Point *point = points->pdata[i];
        if (!point->revision.change || !g_hash_table_add(announced, point->revision.change))
            continue;
        int others = 0;
        for (guint k = i + 1; k < points->len; k++)
            others += g_strcmp0(((const Point *)points->pdata[k])->revision.change, point->revision.change) == 0;
        g_autofree char *title = point_title(point);
        g_autofree char *more = g_strdup_printf(", and %d more with a new revision too", others);
        complain("%s changed, so %s runs as revision %d%s; earlier revisions %s", point->revision.change, title,
                 point->revision.number, others ? more : "", replace ? "are replaced" : "stay in the file");
    }
}

gboolean ledger_open(Database *database, const Scenario *scenario, GPtrArray *points, gboolean enter, gboolean replace,
                     GError **error)
{
    g_autoptr(GHashTable) checksums = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_autofree char *script_name = g_path_get_basename(scenario->name);
    if (enter)
        database_begin(database);
    for (guint i = 0; i < points->len; i++) {
        Point *point = points->pdata[i];
        g_autofree char *schemes = spell_out_schemes(point->params);
        g_autoptr(Params) params = ways_spell_out(point->params);
        PointRecord record = {.kind = point->experiment->kind->name,
                              .experiment = point->experiment->name,
                              .label = point->label,
                              .curve = point->curve,
                              .script_name = script_name,
                              .script_text = scenario->text,
                              .schemes = schemes,
                              .params = params};
        point->revision = points_find(database, &record, checksums);
        if (enter)
            points_enter(database, &record, &point->revision);
        if (enter && replace)
            points_forget_earlier(database, point->revision.point_id);
    }
    if (!(enter ? database_commit : database_ok)(database, error))
        return FALSE;
    announce_revisions(points, replace);
    return TRUE;
}

static void keep_input(void *database, const TracePoint *point G_GNUC_UNUSED, const Field row[])
{
    inputs_keep(database, row[0].text, row[1].text);
}

gboolean ledger_keep_inputs(Database *database, const Script *script, GError **error)
{
    database_begin(database);
    script_emit_inputs(script, keep_input, database);
    return database_commit(database, error);
}

static void digest(GChecksum *checksum, const char *text)
{
    g_checksum_update(checksum, (const guchar *)(text ? text : ""), text ? (gssize)strlen(text) + 1 : 1);
}

static void digest_input(void *checksum, const TracePoint *point G_GNUC_UNUSED, const Field row[])
{
    digest(checksum, row[0].text);
    digest(checksum, row[1].text);
}

char *ledger_fingerprint(const Scenario *scenario, const Script *script, const GPtrArray *points, Shard shard)
{
    g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
    g_autoptr(GPtrArray) sorted = plan_by_name(points);
    g_checksum_update(checksum, (const guchar *)&shard, sizeof shard);
    digest(checksum, NTISIM_VERSION);
    digest(checksum, scenario->text);
    script_emit_inputs(script, digest_input, checksum);
    for (guint i = 0; i < sorted->len; i++) {
        const Point *point = sorted->pdata[i];
        g_autofree char *title = point_title(point), *schemes = spell_out_schemes(point->params);
        digest(checksum, title);
        digest(checksum, schemes);
        for (const ParamSpec *spec = params_specs(point->params); spec->key; spec++) {
            g_autoptr(Value) value =
                params_is_set(point->params, spec->key) ? params_get(point->params, spec->key) : NULL;
            digest(checksum, value ? value->text : NULL);
        }
    }
    return g_strdup(g_checksum_get_string(checksum));
}

GArray *ledger_jobs(Database *database, const GPtrArray *points, Shard shard, GError **error)
{
    g_autoptr(GPtrArray) sorted = plan_by_name(points);
    g_autoptr(GHashTable) runs_before = g_hash_table_new(NULL, NULL);
    int total = 0;
    for (guint i = 0; i < sorted->len; i++) {
        g_hash_table_insert(runs_before, sorted->pdata[i], GINT_TO_POINTER(total));
        total += ((const Point *)sorted->pdata[i])->drops;
    }
    g_autoptr(GArray) jobs = g_array_new(FALSE, FALSE, sizeof(Job));
    for (guint i = 0; i < points->len; i++) {
        const Point *point = points->pdata[i];
        int before = GPOINTER_TO_INT(g_hash_table_lookup(runs_before, point));
        for (int drop = 1; drop <= point->drops; drop++) {
            if ((before + drop - 1) % shard.count != shard.index - 1)
                continue;
            Job job = {point, drop, runs_has(database, point->revision.point_id, drop)};
            g_array_append_val(jobs, job);
        }
    }
    return database_ok(database, error) ? g_steal_pointer(&jobs) : NULL;
}
