#include "net/audit.h"

#include "net/results.h"

/* The run's other PHY has not followed earlier transmissions. So under SIC, where each codeword's fate rests on the
 * others', a grant with a retransmission is passed over. */
static Mask auditable(const Ue *ue, const Grant *grant)
{
    Mask first = 0;
    FOR_EACH_BIT (codeword, grant->transmission.sent)
        first |= grant->process->blocks[grant->process->slots[codeword]].transmissions == 1 ? BIT(codeword) : 0;
    return ue->scene.receiver.cancels && first != grant->transmission.sent ? 0 : first;
}

void audit_grant(Ue *ue, const Ether *ether, const Grant *grant, const Outcome *outcome)
{
    Network *network = ue->node.network;
    Mask audited = auditable(ue, grant);
    Random random = random_stream(network->key, RANDOM_AUDIT, random_pair(ue->node.id, (uint32_t)ether->subframe));
    if (!audited || random_uniform(&random) >= network->audit_share)
        return;
    SoftState empty[MAX_CODEWORDS] = {0};
    Transmission afresh = grant->transmission;
    FOR_EACH_BIT (codeword, afresh.sent)
        afresh.codewords[codeword].soft = &empty[codeword];
    double predicted[MAX_CODEWORDS];
    abstract_phy_predict(network->phys[PHY_ABSTRACT], &ue->scene, ether, &afresh, predicted);
    Phy *real = network->phys[PHY_BIT_TRUE];
    Mask decoded =
        network->phy == real ? outcome->decoded : real->receive(real, &ue->scene, ether, &afresh, FALSE).decoded;
    FOR_EACH_BIT (codeword, afresh.sent)
        soft_state_clear(&empty[codeword]);
    FOR_EACH_BIT (codeword, audited)
        results_take_audit(ue, grant, codeword, predicted[codeword], (decoded & BIT(codeword)) != 0);
}
