#include "mac/directions.h"

#include <math.h>
#include <string.h>

enum { MAX_ITERATIONS = 12, LEVEL_BITS = 7 };
#define SETTLED 1e-3 /* the share by which an iteration must still raise the gain */
#define LOWEST_LEVEL_DB (-36.0F)
#define LEVEL_STEP_DB 0.75F

void directions_init(Directions *directions, Aperture aperture, int count, int bands)
{
    int antennas = aperture.points * aperture.antennas;
    *directions = (Directions){aperture,
                               antennas,
                               count,
                               bands,
                               g_new0(float complex, (gsize)antennas *count *bands),
                               g_new0(float, (gsize)bands *aperture.points),
                               g_new0(float, bands)};
}

void directions_clear(Directions *directions)
{
    g_clear_pointer(&directions->at, g_free);
    g_clear_pointer(&directions->residuals, g_free);
    g_clear_pointer(&directions->diversity_gain, g_free);
}

void directions_copy(Directions *to, const Directions *from)
{
    memcpy(to->at, from->at, sizeof *to->at * to->antennas * to->count * to->bands);
    memcpy(to->residuals, from->residuals, sizeof *to->residuals * to->aperture.points * to->bands);
    memcpy(to->diversity_gain, from->diversity_gain, sizeof *to->diversity_gain * to->bands);
}

void planes_mean_hermitian(const Plane planes[], int n, int first, int count, double scale, double complex mean[])
{
    for (int a = 0; a < n; a++)
        for (int b = a; b < n; b++) {
            float re = 0, im = 0;
            for (int point = first; point < first + count; point++) {
                re += planes[a * n + b].at[point];
                im += a == b ? 0 : planes[b * n + a].at[point];
            }
            mean[a * n + b] = re * scale / count + im * scale / count * I;
            mean[b * n + a] = conj(mean[a * n + b]);
        }
}

/* Turns v into G v / sqrt(v^H G v), and gives its power, which rises toward the largest eigenvalue. */
static double iterate(int n, const double complex gain[], double complex v[])
{
    double complex next[MAX_JOINT_ANTENNAS];
    double along = 0, power = 0;
    for (int a = 0; a < n; a++) {
        next[a] = 0;
        for (int b = 0; b < n; b++)
            next[a] += gain[a * n + b] * v[b];
        along += creal(conj(v[a]) * next[a]);
        power += squared_magnitude(next[a]);
    }
    double scale = along > 1e-60 ? 1 / sqrt(along) : 0;
    for (int a = 0; a < n; a++)
        v[a] = next[a] * scale;
    return power * scale * scale;
}

/* Power iteration, as LAPACK takes ten times as long on matrices so small. Taking off b b^H leaves a semidefinite
 * matrix of lower rank whether or not b has converged, and it fails to only where the directions are as strong. */
void directions_find(Directions *directions, int band, double complex gain[])
{
    int n = directions->antennas;
    double first_power = 0;
    for (int i = 0; i < directions->count; i++) {
        double complex v[MAX_JOINT_ANTENNAS] = {0};
        int strongest = 0;
        for (int a = 1; a < n; a++)
            strongest = creal(gain[a * n + a]) > creal(gain[strongest * n + strongest]) ? a : strongest;
        v[strongest] = creal(gain[strongest * n + strongest]) > 1e-6 * first_power; /* less is rounding */
        double power = iterate(n, gain, v), before = 0;
        for (int step = 1; step < MAX_ITERATIONS && power > before * (1 + SETTLED); step++) {
            before = power;
            power = iterate(n, gain, v);
        }
        first_power = MAX(first_power, power);
        for (int a = 0; a < n; a++) {
            directions_in(directions, band)[i * n + a] = (float complex)v[a];
            for (int b = 0; b < n; b++)
                gain[a * n + b] -= v[a] * conj(v[b]);
        }
    }
    float *residuals = memset(directions->residuals + band * directions->aperture.points, 0,
                              sizeof(float) * directions->aperture.points);
    for (int a = 0; a < n; a++)
        residuals[a / directions->aperture.antennas] += (float)MAX(creal(gain[a * n + a]), 0);
}

float directions_code_power(Wire *wire, float power)
{
    int level = !wire->written ? 0 : (int)lrintf((10 * log10f(MAX(power, 1e-30F)) - LOWEST_LEVEL_DB) / LEVEL_STEP_DB);
    level = wire_field(wire, CLAMP(level, 0, (1 << LEVEL_BITS) - 1), LEVEL_BITS);
    return expf((LOWEST_LEVEL_DB + LEVEL_STEP_DB * (float)level) * (float)(G_LN10 / 10));
}

static void code_direction(Wire *wire, int bits, int n, float complex direction[])
{
    float complex largest = 1e-15F;
    for (int a = 0; a < n && wire->written; a++)
        largest = power_of(direction[a]) > power_of(largest) ? direction[a] : largest;
    float steps = (float)((1 << (bits - 1)) - 1), step = sqrtf(directions_code_power(wire, power_of(largest))) / steps;
    float complex to_steps = conjf(largest) * (steps / power_of(largest));
    for (int a = 0; a < n; a++) {
        float complex relative = !wire->written ? 0 : direction[a] * to_steps;
        float re = (float)wire_signed(wire, (int)lrintf(crealf(relative)), bits);
        float im = (float)wire_signed(wire, (int)lrintf(cimagf(relative)), bits);
        direction[a] = re * step + im * step * I;
    }
}

void directions_code(Wire *wire, int bits, Directions *directions)
{
    for (int i = 0; i < directions->bands * directions->count; i++)
        code_direction(wire, bits, directions->antennas, directions->at + i * directions->antennas);
    for (int i = 0; i < directions->bands * directions->aperture.points; i++)
        directions->residuals[i] = directions_code_power(wire, directions->residuals[i]);
}
