#include "mac/explicit.h"

#include "core/cholesky.h"
#include "core/units.h"
#include "mac/steering.h"

/* At each point across the band, the matched channel from the UE's own cell, with the rest of the cluster as noise. */
typedef struct {
    const User *user;
    const Directions *directions;
    MatchedChannel channel;
    float complex *own; /* by point, column and row */
} View;

/* Each other antenna sends a symbol of its own, and eliminating those leaves the Schur complement. */
static void find_own(const View *view, int point)
{
    int each = view->user->aperture.antennas, n = view->directions->antennas, first = view->user->point * each;
    double complex gain[MAX_JOINT_ANTENNAS * MAX_JOINT_ANTENNAS];
    planes_mean_hermitian(view->channel.planes, n, point, 1, view->channel.scale, gain);
    for (Mask left = mask_of_first(n), others = left & ~(mask_of_first(each) << first); others; others &= others - 1) {
        int k = mask_first(others);
        double inverse = 1 / (MAX(creal(gain[k * n + k]), 0) + each);
        left &= ~BIT(k);
        FOR_EACH_BIT (a, left)
            FOR_EACH_BIT (b, left)
                gain[a * n + b] -= gain[a * n + k] * inverse * gain[k * n + b];
    }
    for (int i = 0; i < each * each; i++)
        view->own[point * each * each + i] = (float complex)gain[(first + i % each) * n + first + i / each];
}

/* The MMSE's error on a layer is 1 / (1 + SINR), on the diagonal of the inverse of I + W^H G W. */
static void add_logs(const float complex own[], const Beams *beams, int first, float weight, float logs[])
{
    int each = beams->aperture.antennas, rank = beams->first_layer[1];
    double complex matrix[MAX_ANTENNAS * MAX_ANTENNAS];
    for (int k = 0; k < rank; k++) {
        float complex through[MAX_ANTENNAS]; /* G w */
        for (int a = 0; a < each; a++)
            through[a] = vector_product(own + a * each, beams->weights[k] + first, each);
        for (int i = k; i < rank; i++)
            matrix[i * rank + k] = (i == k) + vector_product(beams->weights[i] + first, through, each);
    }
    cholesky_factor(rank, matrix, 1);
    for (int layer = 0; layer < rank; layer++) {
        double complex column[MAX_ANTENNAS] = {0};
        double error = 0;
        column[layer] = 1;
        cholesky_solve_lower(rank, matrix, column);
        for (int i = layer; i < rank; i++)
            error += squared_magnitude(column[i]);
        logs[layer] -= weight * logf((float)error);
    }
}

static void judge(const void *data, int band, int rank, float logs[])
{
    const View *view = data;
    const User *user = view->user;
    int each = user->aperture.antennas, first = band * view->channel.group_points;
    int count = MIN(view->channel.group_points, view->channel.points - first);
    Target target = steering_target(user, view->directions, band, rank, 1);
    Beams beams;
    beams_aim_as_usual(&beams, user->aperture, &target, user->point);
    for (int point = first; point < first + count; point++)
        add_logs(view->own + point * each * each, &beams, user->point * each, 1 / (float)count, logs);
}

static float diversity_db(const View *view)
{
    const Grid *grid = &view->user->mac->config.air.grid;
    int each = view->user->aperture.antennas, ports = grid_cell_ports(grid, each);
    float mean_log = 0;
    for (int point = 0; point < view->channel.points; point++) {
        float gain = 0;
        for (int port = 0; port < ports; port++)
            gain += crealf(view->own[point * each * each + grid_port_antenna(grid, each, port) * (each + 1)]);
        mean_log += log1pf(MAX(gain, 0) / (float)ports) / (float)view->channel.points;
    }
    return steering_equal_db(mean_log);
}

static float code_db(Wire *wire, float sinr_db)
{
    return (float)to_db(directions_code_power(wire, !wire->written ? 0 : (float)from_db(sinr_db)));
}

static void code_sinrs(Wire *wire, const User *user, Report *report)
{
    const Codebook *codebook = user->outlook.codebook;
    report->entry = wire_field(wire, report->entry, bits_for(codebook->count));
    for (int codeword = 0; codeword < codebook->entries[report->entry].nti->codewords; codeword++)
        for (int band = 0; band < user->mac->selection.bands; band++)
            report->band_db[codeword][band] = code_db(wire, report->band_db[codeword][band]);
    report->open_db = code_db(wire, report->open_db);
}

void explicit_write(Wire *wire, const User *user, MatchedChannel channel, Directions *directions, Report *told)
{
    float complex own[PLANE_POINTS * MAX_ANTENNAS * MAX_ANTENNAS];
    View view = {user, directions, channel, own};
    for (int band = 0; band < directions->bands; band++) {
        double complex gain[MAX_JOINT_ANTENNAS * MAX_JOINT_ANTENNAS];
        int first = band * channel.group_points;
        planes_mean_hermitian(channel.planes, directions->antennas, first,
                              MIN(channel.group_points, channel.points - first), channel.scale, gain);
        directions_find(directions, band, gain);
    }
    directions_code(wire, user->mac->config.feedback.explicit_bits, directions);
    for (int point = 0; point < channel.points; point++)
        find_own(&view, point);
    steering_choose_rank(user, judge, &view, told);
    told->open_db = diversity_db(&view);
    code_sinrs(wire, user, told);
}

void explicit_read(Wire *wire, const User *user, Directions *directions, Report *report)
{
    directions_code(wire, user->mac->config.feedback.explicit_bits, directions);
    code_sinrs(wire, user, report);
}
