#include "phy/control/equaliser.h"

static Matched weigh(Equaliser *equaliser, Receiver receiver, Observed observed, Shape shape, int unit)
{
    const CombinerKernels *combiner = ISA_PICK(equaliser->isa, combiner_kernels);
    Matched matched = {equaliser->weighed[unit].gain, equaliser->weighed[unit].noise,
                       equaliser->weighed[unit].received};
    observed.believed = receiver.whitens ? observed.covariance : NULL;
    combiner->match(shape, &observed, matched);
    return matched;
}

void equaliser_run(Equaliser *equaliser, Receiver receiver, const Nti *nti, const Observed units[], Shape shape)
{
    const ReceiverKernels *kernels = ISA_PICK(equaliser->isa, receiver_kernels);
    Matched matched[EQUALISER_UNITS];
    for (int unit = 0; unit < nti->length; unit++)
        matched[unit] = weigh(equaliser, receiver, units[unit], shape, unit);
    for (int b = 0; b < nti->block_count; b++)
        kernels->separate(receiver, nti, nti->blocks[b], matched, shape.points,
                          (Separated){equaliser->sinr, .estimates = equaliser->estimates});
}

void equaliser_predict(Equaliser *equaliser, Receiver receiver, const Nti *nti, Observed unit, Shape shape)
{
    const ReceiverKernels *kernels = ISA_PICK(equaliser->isa, receiver_kernels);
    Matched matched[EQUALISER_UNITS];
    unit.received = NULL;
    matched[0] = weigh(equaliser, receiver, unit, shape, 0);
    for (int i = 1; i < nti->length; i++)
        matched[i] = matched[0];
    for (int b = 0; b < nti->block_count; b++)
        if (nti->blocks[b].symbols & mask_of_first(nti->antennas))
            kernels->separate(receiver, nti, nti->blocks[b], matched, shape.points,
                              (Separated){equaliser->sinr, .estimates = NULL});
}
