/* ntisim list */
#include <string.h>

#include "cli/command.h"
#include "cli/scenario.h"
#include "cli/table.h"
#include "core/error.h"
#include "core/words.h"
#include "net/keys/airs.h"
#include "net/parameters.h"
#include "phy/mimo/modes.h"
#include "phy/mimo/schemes.h"

typedef struct {
    Format format;
    const char *prefix;
    const char *const *columns;
    Table *table; /* from the first row that matches */
} Listing;

static void offer(Listing *listing, const Field row[])
{
    if (!g_str_has_prefix(row[0].text, listing->prefix))
        return;
    if (!listing->table) {
        listing->table = table_new(listing->format, listing->columns);
        table_make_brief(listing->table);
    }
    table_add(listing->table, row);
}

static void list_scenarios(Listing *listing)
{
    for (int i = 0; BUNDLED_SCENARIOS[i][0]; i++) {
        const char *comment = strstr(BUNDLED_SCENARIOS[i][1], "--");
        comment = comment ? comment + strspn(comment, "- ") : "";
        g_autofree char *description = g_strndup(comment, strcspn(comment, "\r\n"));
        offer(listing, (const Field[]){field_text(BUNDLED_SCENARIOS[i][0]), field_text(description)});
    }
}

static void list_schemes(Listing *listing)
{
    const Field none = field_text(NULL);
    g_auto(GStrv) modes = g_strsplit(MODE_NAMES, " ", -1);
    for (char **name = modes; *name; name++) {
        const Mode *mode = mode_named(*name);
        g_autofree char *antennas = words_listed(mode->antennas);
        g_autofree char *ranks = g_strdup_printf(mode->max_rank > 1 ? "1 to %d" : "%d", mode->max_rank);
        offer(listing, (const Field[]){field_text(*name), field_text("mode"), field_text(antennas), field_text(ranks),
                                       none, none, none});
    }
    g_autoptr(GPtrArray) schemes = schemes_all();
    if (listing->prefix && g_str_has_prefix(listing->prefix, "pmi-8"))
        schemes_add_precoders(schemes, MAX_ANTENNAS, MAX_ANTENNAS);
    for (guint i = 0; i < schemes->len; i++) {
        const Nti *nti = schemes->pdata[i];
        offer(listing, (const Field[]){field_text(nti->name), field_text("scheme"), field_integer(nti->antennas),
                                       field_real(nti_rank(nti)), field_integer(nti->length),
                                       field_integer(nti->symbols), field_integer(nti->codewords)});
    }
}

static char *describe_default(const Params *defaults, const ParamSpec *spec)
{
    g_autoptr(Value) value = params_get(defaults, spec->key);
    if (!value || !spec->derive)
        return g_strdup(value ? value->text : NULL);
    return value->type == VALUE_NUMBER ? g_strdup_printf("%.5g (derived)", value->number)
                                       : g_strconcat(value->text, " (derived)", NULL);
}

static char *describe_use(const Params *network, const Params *link, const ParamSpec *spec)
{
    GString *help = g_string_new(spec->help);
    if (spec->needs.key) {
        g_autofree char *values = words_listed(spec->needs.values);
        g_string_append_printf(help, ". Only with %s = %s", spec->needs.key, values);
    }
    if (spec->also_alien)
        g_string_append_printf(help, ". Only with air = %s", airs_of_key(spec));
    if (g_str_has_prefix(spec->key, "papr."))
        g_string_append(help, ". Only in a PAPR experiment");
    else if (spec->alien && (spec->alien(network) || spec->alien(link)))
        g_string_append(help, spec->alien(network) ? ". Only in a link" : ". Only in a network");
    if (spec->flags & PARAM_NODE_ONLY)
        g_string_append(help, ". Only for one node");
    else if (spec->flags & PARAM_NODE)
        g_string_append(help, spec->flags & PARAM_FIXED ? ". Also for one node, before it is on the air"
                                                        : ". Also for one node");
    return g_string_free(help, FALSE);
}

static void list_params(Listing *listing)
{
    g_autoptr(Params) defaults = params_new(parameters());
    g_autoptr(Params) link = params_new(parameters());
    g_autoptr(Value) zero = value_number(0);
    params_set(link, "snr_db", zero, NULL, NULL);
    for (const ParamSpec *spec = parameters(); spec->key; spec++) {
        g_autofree char *initial = describe_default(defaults, spec);
        g_autofree char *allowed = param_allowed(spec);
        g_autofree char *help = describe_use(defaults, link, spec);
        offer(listing,
              (const Field[]){field_text(spec->key), field_text(initial), field_text(allowed), field_text(help)});
    }
}

static gboolean print_list(const char *what, const char *prefix, Format format, GError **error)
{
    static const struct {
        const char *name;
        void (*list)(Listing *listing);
        const char *columns[8];
    } lists[] = {
        {"scenarios", list_scenarios, {"name", "description"}},
        {"schemes", list_schemes, {"name", "kind", "antennas", "rank", "length", "symbols", "codewords"}},
        {"params", list_params, {"key", "default", "allowed", "help"}},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++) {
        if (!g_str_equal(what, lists[i].name))
            continue;
        Listing listing = {format, prefix ? prefix : "", lists[i].columns, NULL};
        lists[i].list(&listing);
        if (!listing.table)
            return refuse(error, "none of the %s starts with '%s'", what, listing.prefix);
        table_end(listing.table);
        table_free(listing.table);
        return TRUE;
    }
    return refuse(error, "cannot list '%s'; there are scenarios, schemes and params", what);
}

Status command_list(char **arguments)
{
    static const Usage usage = {"scenarios|schemes|params [PREFIX]",
                                "Lists the bundled scenarios, the MIMO modes and schemes, or the parameters.", 1, 2};
    g_autofree char *format_name = NULL;
    g_autoptr(GError) error = NULL;
    Format format;
    g_auto(GStrv) operands =
        command_parse(arguments, &usage, (GOptionEntry[]){FORMAT_OPTION(&format_name), {NULL}}, &error);
    if (operands && format_named(format_name, &format, &error))
        print_list(operands[0], operands[1], format, &error);
    return report_error(error);
}
