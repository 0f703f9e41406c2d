#include "phy/mimo/combiner_kernel.h"

#include "phy/mimo/algebra.h"

KERNEL_INLINE void add_interferer_sized(int rx, int tx, int points, const Plane channel[], const Plane sent[],
                                        const PointMap *map, Plane covariance[])
{
    for (int point = 0; point < points; point += LANES) {
        VInt prb = vi_load(map->prb + point);
        VComplex c[SQUARE];
        for (int a = 0; a < tx; a++)
            for (int b = a; b < tx; b++) {
                c[a * tx + b].re = vf_pick(&sent[a * tx + b], map->carrier_prbs, prb);
                c[a * tx + b].im = a == b ? vf_all(0) : vf_pick(&sent[b * tx + a], map->carrier_prbs, prb);
                c[b * tx + a] = vc_conj(c[a * tx + b]);
            }
        for (int r = 0; r < rx; r++) {
            VComplex row[MAX_ANTENNAS]; /* of H C */
            for (int b = 0; b < tx; b++) {
                row[b] = vc_scale(vc_load(channel, r * tx + b, point), c[b * tx + b].re);
                for (int a = 0; a < tx; a++)
                    row[b] = a == b ? row[b] : vc_mac(row[b], vc_load(channel, r * tx + a, point), c[a * tx + b]);
            }
            for (int s = r; s < rx; s++) {
                VComplex sum = {vf_load(covariance[r * rx + s].at + point), vf_load(covariance[s * rx + r].at + point)};
                for (int b = 0; b < tx; b++)
                    sum = vc_mac_conj(sum, vc_load(channel, s * tx + b, point), row[b]);
                vc_store_hermitian(covariance, rx, r, s, point, sum);
            }
        }
    }
}

static void add_interferer(Shape shape, const Plane channel[], const Plane sent[], const PointMap *map,
                           Plane covariance[])
{
    WITH_SIZES(add_interferer_sized, shape.receivers, shape.transmitters, shape.points, channel, sent, map, covariance);
}

static void start_white(Shape shape, float noise, const float gains[], const Plane *const powers[], int count,
                        const PointMap *map, Plane covariance[])
{
    Plane white = {{0}};
    int last = map->prb[shape.points - 1];
    for (int prb = map->prb[0] / LANES * LANES; prb <= last; prb += LANES) {
        VFloat even = vf_all(noise), odd = vf_all(0);
        for (int i = 0; i < count; i += 2) {
            even += vf_load(powers[i]->at + prb) * gains[i];
            odd += i + 1 < count ? vf_load(powers[i + 1]->at + prb) * gains[i + 1] : vf_all(0);
        }
        vf_store(white.at + prb, even + odd);
    }
    for (int point = 0; point < shape.points; point += LANES) {
        VFloat power = vf_pick(&white, map->carrier_prbs, vi_load(map->prb + point));
        for (int i = 0; i < shape.receivers * shape.receivers; i++)
            vf_store(covariance[i].at + point, i % (shape.receivers + 1) == 0 ? power : vf_all(0));
    }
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
    VComplex q[SQUARE], z[SQUARE];
    VFloat added[MAX_ANTENNAS], inverse_pivot[MAX_ANTENNAS];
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
    for (int i = 0; i < tx; i++)
        for (int k = i; k < tx; k++) {
            VComplex sum = vc_zero();
            for (int r = 0; r < rx; r++)
                sum = vc_mac_conj(sum, a[r * tx + i], b[r * tx + k]);
            vc_store_hermitian(out, tx, i, k, point, sum);
        }
}

/* The diagonal is loaded, since a beam into a null of the channel leaves only rounding of both signal and noise, and
 * their ratio could be anything. */
KERNEL_INLINE void store_noise(int rx, int tx, const VComplex v[], const Plane covariance[], int point, Plane out[])
{
    VComplex r[SQUARE], passed[SQUARE];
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
        VComplex h[SQUARE], v[SQUARE];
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
    WITH_SIZES(match_sized, shape.receivers, shape.transmitters, shape.points, observed, out);
}

const CombinerKernels KERNEL_TABLE(combiner_kernels) = {add_interferer, start_white, match};
