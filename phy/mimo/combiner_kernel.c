#include "phy/mimo/combiner_kernel.h"

#include "phy/mimo/algebra.h"

KERNEL_INLINE void add_interferer_sized(int rx, int tx, int points, const Plane channel[], const Plane sent[],
                                        const PointMap *map, Plane covariance[])
{
    for (int point = 0; point < points; point += LANES) {
        Picker prb = picker_new(map->prb + point, map->carrier_prbs);
        VComplex c[SQUARE];
        FOR_SIDE (a, 0, tx)
            FOR_SIDE (b, a, tx) {
                c[a * tx + b].re = vf_pick(&sent[a * tx + b], prb);
                c[a * tx + b].im = a == b ? vf_all(0) : vf_pick(&sent[b * tx + a], prb);
                c[b * tx + a] = vc_conj(c[a * tx + b]);
            }
        FOR_SIDE (r, 0, rx) {
            VComplex row[MAX_ANTENNAS]; /* of H C */
            FOR_SIDE (b, 0, tx) {
                row[b] = vc_scale(vc_load(channel, r * tx + b, point), c[b * tx + b].re);
                FOR_SIDE (a, 0, tx)
                    row[b] = a == b ? row[b] : vc_mac(row[b], vc_load(channel, r * tx + a, point), c[a * tx + b]);
            }
            FOR_SIDE (s, r, rx) {
                VComplex sum = {vf_load(covariance[r * rx + s].at + point), vf_load(covariance[s * rx + r].at + point)};
                FOR_SIDE (b, 0, tx)
                    sum = vc_mac_conj(sum, vc_load(channel, s * tx + b, point), row[b]);
                vc_store_hermitian(covariance, rx, r, s, point, sum);
            }
        }
    }
}

static void add_interferer(Shape shape, const Plane channel[], const Plane sent[], const PointMap *map,
                           Plane covariance[])
{
    WITH_ANTENNAS(add_interferer_sized, shape.receivers, shape.transmitters, shape.points, channel, sent, map,
                  covariance);
}

/* Element (r, s), r <= s, of a packed matrix grows by `x`. */
KERNEL_INLINE void add_hermitian(Plane planes[], int n, int r, int s, int point, VComplex x)
{
    x.re += vf_load(planes[r * n + s].at + point);
    x.im += vf_load(planes[s * n + r].at + point);
    vc_store_hermitian(planes, n, r, s, point, x);
}

/* With U the upper triangle of C and half its diagonal, H C H^H is H U H^H plus its adjoint. */
KERNEL_INLINE void add_joint_sized(int rx, int points, const Plane channel[], const Columns *columns,
                                   const Plane sent[], const PointMap *map, Plane covariance[])
{
    int tx = columns->count, n = columns->antennas;
    for (int point = 0; point < points; point += LANES) {
        Picker prb = picker_new(map->prb + point, map->carrier_prbs);
        VComplex half[SQUARE];
        for (int i = 0; i < rx * rx; i++)
            half[i] = vc_zero();
        for (int b = 0; b < tx; b++) {
            int to = columns->antenna[b];
            VComplex column[MAX_ANTENNAS]; /* of H U */
            VFloat diagonal = vf_pick(&sent[to * n + to], prb) * 0.5F;
            for (int r = 0; r < rx; r++)
                column[r] = vc_scale(vc_load(channel, r * tx + b, point), diagonal);
            for (int a = 0; a < b; a++) {
                int low = MIN(columns->antenna[a], to), high = MAX(columns->antenna[a], to);
                VComplex c = {vf_pick(&sent[low * n + high], prb),
                              vf_pick(&sent[high * n + low], prb) * (to == high ? 1.0F : -1.0F)};
                for (int r = 0; r < rx; r++)
                    column[r] = vc_mac(column[r], vc_load(channel, r * tx + a, point), c);
            }
            for (int r = 0; r < rx; r++)
                for (int s = 0; s < rx; s++)
                    half[r * rx + s] = vc_mac_conj(half[r * rx + s], vc_load(channel, s * tx + b, point), column[r]);
        }
        for (int r = 0; r < rx; r++)
            for (int s = r; s < rx; s++) {
                VComplex upper = half[r * rx + s], lower = half[s * rx + r];
                add_hermitian(covariance, rx, r, s, point, (VComplex){upper.re + lower.re, upper.im - lower.im});
            }
    }
}

static void add_joint_interferer(Shape shape, const Plane channel[], const Columns *columns, const Plane sent[],
                                 const PointMap *map, Plane covariance[])
{
    WITH_RECEIVERS(add_joint_sized, shape.receivers, shape.points, channel, columns, sent, map, covariance);
}

/* H w at one vector of points, each with the weights of its run. FALSE if that is zero, for lack of a run. */
KERNEL_INLINE gboolean beam_at(int rx, int tx, const Plane channel[], const Precoding *precoding, int column, int point,
                               VComplex beam[])
{
    const PrecodedRun *first = precoding->runs, *end = first + precoding->count;
    for (int r = 0; r < rx; r++)
        beam[r] = vc_zero();
    while (first < end && first->end <= point)
        first++;
    if (first == end || first->first >= point + LANES)
        return FALSE;
    VInt lanes = vi_lanes() + point;
    for (int a = 0; a < precoding->antennas; a++) {
        VComplex w = vc_zero();
        for (const PrecodedRun *run = first; run < end && run->first < point + LANES; run++) {
            VInt inside = (lanes >= run->first) & (lanes < run->end);
            float complex weight = run->weights[column * precoding->antennas + a];
            w.re = vf_select(inside, vf_all(crealf(weight)), w.re);
            w.im = vf_select(inside, vf_all(cimagf(weight)), w.im);
        }
        for (int r = 0; r < rx; r++)
            beam[r] = vc_mac(beam[r], vc_load(channel, r * tx + precoding->first_column + a, point), w);
    }
    return TRUE;
}

KERNEL_INLINE void steer_sized(int rx, Shape shape, const Plane channel[], const Precoding *precoding, int column,
                               int stride, Plane out[])
{
    for (int point = 0; point < shape.points; point += LANES) {
        VComplex beam[MAX_RECEIVERS];
        beam_at(rx, shape.transmitters, channel, precoding, column, point, beam);
        for (int r = 0; r < rx; r++)
            vc_store(out, r * stride, point, beam[r]);
    }
}

static void steer(Shape shape, const Plane channel[], const Precoding *precoding, int column, int stride, Plane beam[])
{
    WITH_RECEIVERS(steer_sized, shape.receivers, shape, channel, precoding, column, stride, beam);
}

KERNEL_INLINE void add_beam_sized(int rx, Shape shape, const Plane channel[], const Precoding *precoding, int column,
                                  float power, Plane covariance[])
{
    for (int point = 0; point < shape.points; point += LANES) {
        VComplex beam[MAX_RECEIVERS];
        if (!beam_at(rx, shape.transmitters, channel, precoding, column, point, beam))
            continue;
        for (int r = 0; r < rx; r++)
            for (int s = r; s < rx; s++)
                add_hermitian(covariance, rx, r, s, point,
                              vc_mac_conj(vc_zero(), beam[s], vc_scale(beam[r], vf_all(power))));
    }
}

static void add_beam(Shape shape, const Plane channel[], const Precoding *precoding, int column, float power,
                     Plane covariance[])
{
    WITH_RECEIVERS(add_beam_sized, shape.receivers, shape, channel, precoding, column, power, covariance);
}

KERNEL_INLINE void start_white_sized(int n, int points, float noise, const Plane white[], int sets, const PointMap *map,
                                     Plane covariance[])
{
    int each = sets == 1 ? n : n / sets;
    for (int point = 0; point < points; point += LANES) {
        for (int i = 0; i < n * n; i++)
            vf_store(covariance[i].at + point, vf_all(0));
        for (int set = 0; set < sets; set++) {
            VFloat power =
                white ? noise + vf_pick(&white[set], picker_new(map->prb + point, map->carrier_prbs)) : vf_all(noise);
            for (int r = set * each; r < (set + 1) * each; r++)
                vf_store(covariance[r * n + r].at + point, power);
        }
    }
}

static void start_white(Shape shape, float noise, const Plane white[], int sets, const PointMap *map,
                        Plane covariance[])
{
    WITH_RECEIVERS(start_white_sized, shape.receivers, shape.points, noise, white, sets, map, covariance);
}

/* Turns the rx x cols matrix `v` into Q^-1 v. Q is `believed`, or else white with the mean power in `covariance`. */
KERNEL_INLINE void weigh(int rx, int cols, const Plane covariance[], const Plane believed[], int point, VComplex v[])
{
    if (!believed) {
        VFloat trace = vf_all(0);
        for (int i = 0; i < rx; i++)
            trace += vf_load(covariance[i * rx + i].at + point);
        for (int i = 0; i < rx * cols; i++)
            v[i] = vc_scale(v[i], (float)rx / trace);
        return;
    }
    VComplex q[RECEIVER_SQUARE], z[RECEIVER_SQUARE];
    VFloat added[MAX_RECEIVERS], inverse_pivot[MAX_RECEIVERS];
    vc_load_hermitian(believed, rx, point, q);
    for (int i = 0; i < rx; i++)
        added[i] = q[i * rx + i].re * LOADING;
    factor_inverse(rx, q, added, z, inverse_pivot);
    for (int col = 0; col < cols; col++)
        solve(rx, z, inverse_pivot, cols, v + col);
}

/* The upper triangle of a^H b, for two rx x tx matrices whose product is Hermitian. */
KERNEL_INLINE void store_product(int rx, int tx, const VComplex a[], const VComplex b[], int point, Plane out[])
{
    FOR_SIDE (i, 0, tx)
        FOR_SIDE (k, i, tx) {
            VComplex sum = vc_zero();
            FOR_SIDE (r, 0, rx)
                sum = vc_mac_conj(sum, a[r * tx + i], b[r * tx + k]);
            vc_store_hermitian(out, tx, i, k, point, sum);
        }
}

/* The diagonal is loaded, since a beam into a null of the channel leaves only rounding of both signal and noise, and
 * their ratio could be anything. */
KERNEL_INLINE void store_noise(int rx, int tx, const VComplex v[], const Plane covariance[], int point, Plane out[])
{
    VComplex r[RECEIVER_SQUARE], passed[MAX_RECEIVERS * MAX_ANTENNAS];
    vc_load_hermitian(covariance, rx, point, r);
    for (int i = 0; i < rx; i++)
        for (int a = 0; a < tx; a++) {
            passed[i * tx + a] = vc_zero();
            for (int k = 0; k < rx; k++)
                passed[i * tx + a] = vc_mac(passed[i * tx + a], r[i * rx + k], v[k * tx + a]);
        }
    store_product(rx, tx, v, passed, point, out);
    for (int a = 0; a < tx; a++)
        vf_store(out[a * tx + a].at + point, vf_load(out[a * tx + a].at + point) * (1 + LOADING));
}

KERNEL_INLINE void match_sized(int rx, int tx, int points, const Observed *observed, Matched out)
{
    for (int point = 0; point < points; point += LANES) {
        VComplex h[MAX_RECEIVERS * MAX_ANTENNAS], v[MAX_RECEIVERS * MAX_ANTENNAS];
        for (int i = 0; i < rx; i++)
            for (int a = 0; a < tx; a++)
                h[i * tx + a] = v[i * tx + a] = vc_load(observed->channel, i * tx + a, point);
        weigh(rx, tx, observed->covariance, observed->believed, point, v);
        store_product(rx, tx, h, v, point, out.gain);
        if (observed->believed != observed->covariance)
            store_noise(rx, tx, v, observed->covariance, point, out.noise);
        for (int a = 0; observed->received && a < tx; a++) {
            VComplex sum = vc_zero();
            for (int i = 0; i < rx; i++)
                sum = vc_mac_conj(sum, v[i * tx + a], vc_load(observed->received, i, point));
            vc_store(out.received, a, point, sum);
        }
    }
}

static void match(Shape shape, const Observed *observed, Matched out)
{
    WITH_ANTENNAS(match_sized, shape.receivers, shape.transmitters, shape.points, observed, out);
}

KERNEL_INLINE void match_joint_sized(int rx, int tx, int points, const Observed *observed, Plane gain[])
{
    for (int point = 0; point < points; point += LANES) {
        VComplex h[MAX_ANTENNAS * MAX_JOINT_ANTENNAS], v[MAX_ANTENNAS * MAX_JOINT_ANTENNAS];
        for (int i = 0; i < rx; i++)
            for (int a = 0; a < tx; a++)
                h[i * tx + a] = v[i * tx + a] = vc_load(observed->channel, i * tx + a, point);
        weigh(rx, tx, observed->covariance, observed->believed, point, v);
        store_product(rx, tx, h, v, point, gain);
    }
}

static void match_joint(Shape shape, const Observed *observed, Plane gain[])
{
    WITH_RECEIVERS(match_joint_sized, shape.receivers, shape.transmitters, shape.points, observed, gain);
}

const CombinerKernels KERNEL_TABLE(combiner_kernels) = {
    add_interferer, add_joint_interferer, steer, add_beam, start_white, match, match_joint};
