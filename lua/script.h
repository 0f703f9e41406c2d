/* A scenario: a Lua script, and the experiments that its top level declares. */
#pragma once

#include "core/params.h"
#include "core/trace.h"
#include "db/database.h"

typedef struct Script Script;
typedef struct Experiment Experiment;

/* A key with its value, or with the values that it is swept over. */
typedef struct {
    char *key, *origin;
    gboolean swept;
    GPtrArray *values; /* of Value */
} Assignment;

Assignment *assignment_new(const char *key, const char *origin, gboolean swept);
void assignment_free(Assignment *assignment);

typedef struct {
    const Experiment *experiment;
    const Params *params;
    int drop_index, threads;
    Trace *trace; /* over TRACE_POINTS */
} RunRequest;

/* What sets ntisim.system apart from other ways to declare an experiment. */
typedef struct {
    const char *name;
    gboolean (*check)(const Params *params, GError **error);
    /* Callbacks change the Lua state, so each run needs its own copy of the script: a process. */
    gboolean (*run)(Script *script, const RunRequest *request, double *simulated_s, GError **error);
} ExperimentKind;

struct Experiment {
    const ExperimentKind *kind;
    char *name, *origin;
    GPtrArray *assignments; /* in the order of their keys, which are all different */
    int setup;              /* a reference in Lua's registry */
};

/* Runs the top level. `name` is the file's, for messages; `title` is for experiments without a name. The paths in a
 * script are relative to the working folder. */
Script *script_load(const char *name, const char *title, const char *text, GError **error);
void script_free(Script *script);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Script, script_free)

const GPtrArray *script_experiments(const Script *script);

/* Gives `sink` an INPUT_ROWS row for each file that the script has read so far. */
void script_emit_inputs(const Script *script, TraceSink sink, void *data);

/* Calls a function of lua/ntisim/host.lua that reads the results, with a list of words. `words` ends with NULL.
 * A Lua error is the user's mistake; any other failure is a message that the function returns. */
gboolean script_consult(Script *script, const char *hook, Database *database, const char *const words[],
                        GError **error);
