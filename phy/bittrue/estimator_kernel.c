#include "phy/bittrue/estimator_kernel.h"

#include "core/simd.h"

static void smooth(const WienerFilter *filter, const float complex shown[], float channel[2][PADDED_ELEMENTS])
{
    for (int element = 0; element < filter->elements; element += LANES) {
        VComplex sums[2] = {vc_zero(), vc_zero()}; /* two, so that neither waits for the other */
        for (int p = 0; p < filter->pilots; p += 2)
            for (int i = 0; i < 2; i++) {
                VComplex weight = {vf_load(filter->weights[p + i][0] + element),
                                   vf_load(filter->weights[p + i][1] + element)};
                sums[i] = vc_mac(sums[i], weight, vc_all(crealf(shown[p + i]), cimagf(shown[p + i])));
            }
        vf_store(channel[0] + element, sums[0].re + sums[1].re);
        vf_store(channel[1] + element, sums[0].im + sums[1].im);
    }
}

const EstimatorKernels KERNEL_TABLE(estimator_kernels) = {smooth};
