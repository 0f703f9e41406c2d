#include "net/files/movements.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "net/files/number.h"

#define LARGEST 1e12 /* of any number, which keeps the arithmetic finite */
#define UNTIMED (-INFINITY)
#define MAX_WORDS 9

/* From its start to that of the node's next leg: a straight move, then a rest. */
typedef struct {
    double start_s, arrival_s;
    Motion from;
    double to_x_m, to_y_m;
} Leg;

static Motion motion_on(const Leg *leg, double time_s)
{
    if (time_s >= leg->arrival_s)
        return (Motion){leg->to_x_m, leg->to_y_m, 0, 0};
    Motion motion = leg->from;
    if (time_s < leg->start_s)
        return (Motion){motion.x_m, motion.y_m, 0, 0};
    motion.x_m += motion.east_m_s * (time_s - leg->start_s);
    motion.y_m += motion.north_m_s * (time_s - leg->start_s);
    return motion;
}

Motion movements_at(const Movements *movements, int index, double time_s)
{
    g_assert(index >= 0 && index < movements->count);
    const Leg *legs = (const Leg *)movements->legs->data;
    guint leg = movements->first_leg[index];
    for (guint end = movements->first_leg[index + 1]; end - leg > 1;) {
        guint middle = (leg + end) / 2;
        if (legs[middle].start_s <= time_s)
            leg = middle;
        else
            end = middle;
    }
    return motion_on(&legs[leg], time_s);
}

static int compare_ints(const void *a, const void *b)
{
    return (*(const int *)a > *(const int *)b) - (*(const int *)a < *(const int *)b);
}

int movements_index(const Movements *movements, int node)
{
    const int *found = bsearch(&node, movements->nodes, movements->count, sizeof node, compare_ints);
    return found ? found - movements->nodes : -1;
}

/* From lines to commands */

typedef enum { SET_X, SET_Y, SET_Z, SET_DESTINATION } Verb;

typedef struct {
    int node, line;
    Verb verb;
    double time_s;
    double numbers[3]; /* a coordinate; or x, y and speed */
} Command;

typedef struct {
    const char *file;
    int line;
    GArray *commands;
    int height_line; /* the first with a Z_ other than 0 */
    GError **error;
} Reader;

#define REFUSE(reader, ...) refuse_at((reader)->error, (reader)->file, (reader)->line, __VA_ARGS__)

static gboolean is(const char *word, const char *expected)
{
    return word && g_ascii_strcasecmp(word, expected) == 0;
}

static gboolean read_number(Reader *reader, const char *word, const char *what, double least, double *number)
{
    if (!number_parse(word, number) || *number < least || *number > LARGEST)
        return REFUSE(reader, "%s must be a number from %g to %g, not " QUOTED, what, least, LARGEST, CUT(word));
    return TRUE;
}

/* From $node_(12). The array may have any name. */
static gboolean read_node(const char *word, int *node)
{
    const char *open = word && *word == '$' ? strchr(word, '(') : NULL;
    size_t digits = open ? strspn(open + 1, "0123456789") : 0;
    if (digits < 1 || digits > 9 || !g_str_equal(open + 1 + digits, ")"))
        return FALSE;
    *node = (int)g_ascii_strtoll(open + 1, NULL, 10);
    return TRUE;
}

static gboolean read_command(Reader *reader, char **words, double time_s, const char *line)
{
    Command command = {.line = reader->line, .time_s = time_s};
    int count = read_node(words[0], &command.node) ? g_strv_length(words) : 0;
    if (count == 5 && is(words[1], "setdest")) {
        command.verb = SET_DESTINATION;
        command.time_s = fmax(time_s, 0);
        if (!read_number(reader, words[2], "x", -LARGEST, &command.numbers[0]) ||
            !read_number(reader, words[3], "y", -LARGEST, &command.numbers[1]) ||
            !read_number(reader, words[4], "the speed", 0, &command.numbers[2]))
            return FALSE;
    } else if (count == 4 && is(words[1], "set") && (is(words[2], "X_") || is(words[2], "Y_") || is(words[2], "Z_"))) {
        command.verb = SET_X + g_ascii_toupper(*words[2]) - 'X';
        if (!read_number(reader, words[3], words[2], -LARGEST, &command.numbers[0]))
            return FALSE;
    } else {
        return REFUSE(reader,
                      QUOTED " is not a line of an ns-2 movement trace, which has $node_(N) set X_ VALUE and "
                             "$ns_ at TIME \"$node_(N) setdest X Y SPEED\"",
                      CUT(line));
    }
    if (command.verb != SET_Z)
        g_array_append_val(reader->commands, command);
    else if (command.numbers[0] != 0 && !reader->height_line)
        reader->height_line = reader->line;
    return TRUE;
}

static gboolean read_line(Reader *reader, char *line)
{
    line[strcspn(line, "#")] = '\0';
    int quotes = 0;
    for (const char *at = line; (at = strchr(at, '"')); at++)
        quotes++;
    if (quotes % 2)
        return REFUSE(reader, "a quotation mark is not closed; is the file cut short?");
    g_auto(GStrv) all = text_words(line, " \t\";{}", MAX_WORDS);
    char **words = all;
    double time_s = UNTIMED;
    if ((is(words[0], "$ns_") || is(words[0], "$ns")) && is(words[1], "at") && words[2] && words[3]) {
        if (!read_number(reader, words[2], "the time", 0, &time_s))
            return FALSE;
        words += 3;
    }
    /* ns-2's own generator also writes hop counts, for its routing oracle. */
    if (!words[0] || is(words[0], "$god_") || (is(words[0], "set") && is(words[1], "god_")))
        return TRUE;
    return read_command(reader, words, time_s, line);
}

/* From commands to legs */

static int by_node_and_time(const void *a, const void *b)
{
    const Command *first = a, *second = b;
    if (first->node != second->node)
        return compare_ints(&first->node, &second->node);
    if (first->time_s != second->time_s)
        return first->time_s < second->time_s ? -1 : 1;
    return compare_ints(&first->line, &second->line);
}

static Leg leg_after(const Leg *before, const Command *command)
{
    Motion now = motion_on(before, command->time_s);
    double x_m = command->verb == SET_X ? command->numbers[0] : now.x_m;
    double y_m = command->verb == SET_Y ? command->numbers[0] : now.y_m;
    Leg rest = {command->time_s, command->time_s, {x_m, y_m, 0, 0}, x_m, y_m};
    if (command->verb != SET_DESTINATION)
        return rest;
    double east_m = command->numbers[0] - x_m, north_m = command->numbers[1] - y_m, speed_m_s = command->numbers[2];
    double distance_m = hypot(east_m, north_m);
    if (distance_m == 0 || !isfinite(distance_m / speed_m_s)) /* or so slow that it never arrives */
        return rest;
    return (Leg){command->time_s,
                 command->time_s + distance_m / speed_m_s,
                 {x_m, y_m, east_m / distance_m * speed_m_s, north_m / distance_m * speed_m_s},
                 command->numbers[0],
                 command->numbers[1]};
}

/* The commands of one node, in order. */
static gboolean add_legs(Reader *reader, const Command *command, const Command *end, Movements *movements)
{
    Leg leg = {UNTIMED, UNTIMED, {NAN, NAN, 0, 0}, NAN, NAN};
    for (; command < end; command++) {
        reader->line = command->line;
        double earlier_m = command->verb == SET_X ? leg.to_x_m : leg.to_y_m;
        if (command->time_s == UNTIMED && !isnan(earlier_m) && earlier_m != command->numbers[0])
            return REFUSE(reader, "node %d already starts at %c_ = %g", command->node, 'X' + command->verb, earlier_m);
        gboolean placed = !isnan(leg.to_x_m + leg.to_y_m);
        if (command->verb == SET_DESTINATION && !placed)
            break;
        leg = leg_after(&leg, command);
        if (!isnan(leg.to_x_m + leg.to_y_m))
            g_array_append_val(movements->legs, leg);
    }
    if (isnan(leg.to_x_m + leg.to_y_m))
        return REFUSE(reader, "node %d has no starting position: it needs a line 'set %c_'", end[-1].node,
                      isnan(leg.to_x_m) ? 'X' : 'Y');
    movements->end_s = fmax(movements->end_s, leg.arrival_s);
    return TRUE;
}

static gboolean add_nodes(Reader *reader, Movements *movements)
{
    if (reader->commands->len == 0)
        return refuse(reader->error, "%s: the file has no node's position or movement", reader->file);
    g_array_sort(reader->commands, by_node_and_time);
    const Command *commands = (const Command *)reader->commands->data, *end = commands + reader->commands->len;
    for (const Command *command = commands; command < end; command++)
        movements->count += command == commands || command->node != command[-1].node;
    int *nodes = g_new(int, movements->count);
    movements->nodes = nodes;
    movements->first_leg = g_new0(guint, movements->count + 1);
    for (int i = 0; i < movements->count; i++) {
        const Command *first = commands;
        while (commands < end && commands->node == first->node)
            commands++;
        if (!add_legs(reader, first, commands, movements))
            return FALSE;
        nodes[i] = first->node;
        movements->first_leg[i + 1] = movements->legs->len;
    }
    return TRUE;
}

Movements *movements_parse(const Text *text, GError **error)
{
    g_autoptr(GArray) commands = g_array_new(FALSE, FALSE, sizeof(Command));
    Reader reader = {.file = text->name, .commands = commands, .error = error};
    for (TextLine line = {0}; text_next_line(text, &line);) {
        g_autofree char *tidy = text_tidy(line.start, line.length);
        reader.line = line.number;
        if (!read_line(&reader, tidy))
            return NULL;
    }
    g_autoptr(Movements) movements = g_atomic_rc_box_new0(Movements);
    movements->label = g_strdup(text->name);
    movements->legs = g_array_new(FALSE, FALSE, sizeof(Leg));
    movements->notes = g_ptr_array_new_with_free_func(g_free);
    if (reader.height_line)
        g_ptr_array_add(movements->notes, g_strdup_printf("%s:%d: Z_ is not used; a UE's height is ue.height_m",
                                                          text->name, reader.height_line));
    return add_nodes(&reader, movements) ? g_steal_pointer(&movements) : NULL;
}

Movements *movements_read(const char *path, GError **error)
{
    g_autoptr(Text) text = text_read(path, MOVEMENTS_MAX_BYTES, error);
    return text ? movements_parse(text, error) : NULL;
}

Movements *movements_ref(const Movements *movements)
{
    return g_atomic_rc_box_acquire((Movements *)movements);
}

static void clear(void *data)
{
    Movements *movements = data;
    g_free(movements->label);
    g_free((int *)movements->nodes);
    g_free(movements->first_leg);
    g_array_unref(movements->legs);
    g_ptr_array_unref(movements->notes);
}

void movements_unref(Movements *movements)
{
    if (movements)
        g_atomic_rc_box_release_full(movements, clear);
}

Value *movements_value(const Movements *movements)
{
    return value_object(VALUE_MOVEMENTS, movements->label, movements_ref(movements), (GDestroyNotify)movements_unref);
}
