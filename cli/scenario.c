#include "cli/scenario.h"

#include <string.h>

#include "core/error.h"
#include "net/files/text.h"

static gboolean read_file(Scenario *scenario, const char *path, GError **error)
{
    g_autoptr(Text) text = text_read(path, SCRIPT_MAX_BYTES, error);
    if (!text)
        return FALSE;
    scenario->text = g_steal_pointer(&text->chars);
    scenario->name = g_strdup(path);
    scenario->folder = g_path_get_dirname(path);
    scenario->title = g_path_get_basename(path);
    if (g_str_has_suffix(scenario->title, ".lua") && !g_str_equal(scenario->title, ".lua"))
        *strrchr(scenario->title, '.') = '\0';
    return TRUE;
}

static gboolean read_bundled(Scenario *scenario, const char *name, GError **error)
{
    g_autoptr(GString) names = g_string_new(NULL);
    for (int i = 0; BUNDLED_SCENARIOS[i][0]; i++) {
        if (g_str_equal(BUNDLED_SCENARIOS[i][0], name)) {
            *scenario = (Scenario){g_strconcat(name, ".lua", NULL), g_strdup(name), g_strdup("."),
                                   g_strdup(BUNDLED_SCENARIOS[i][1])};
            return TRUE;
        }
        g_string_append_printf(names, "%s%s", i ? ", " : "", BUNDLED_SCENARIOS[i][0]);
    }
    return refuse(error, "'%s' is neither a file nor a bundled scenario; those are %s", name, names->str);
}

Scenario *scenario_read(const char *name, GError **error)
{
    Scenario *scenario = g_new0(Scenario, 1);
    gboolean is_file = g_file_test(name, G_FILE_TEST_EXISTS) && !g_file_test(name, G_FILE_TEST_IS_DIR);
    if ((is_file ? read_file : read_bundled)(scenario, name, error))
        return scenario;
    scenario_free(scenario);
    return NULL;
}

void scenario_free(Scenario *scenario)
{
    if (!scenario)
        return;
    g_free(scenario->name);
    g_free(scenario->title);
    g_free(scenario->folder);
    g_free(scenario->text);
    g_free(scenario);
}
