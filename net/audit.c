#include "net/audit.h"

#include "net/results.h"
#include "phy/abstract/abstract_phy.h"

/* The run's other PHY has not followed earlier transmissions. So under SIC, where each codeword's fate rests on the
 * others', a grant with a retransmission is passed over. */
static Mask auditable(const Scene *scene, const Grant *grant)
{
    Mask first = 0;
    FOR_EACH_BIT (codeword, grant->transmission.sent)
        first |= grant->process->blocks[grant->process->slots[codeword]].transmissions == 1 ? BIT(codeword) : 0;
    return scene->receiver.cancels && first != grant->transmission.sent ? 0 : first;
}

void audit_grant(const Flow *flow, Desk *desk, const Scene *scene, const Ether *ether, const Grant *grant,
                 const Outcome *outcome)
{
    const Network *network = flow->side->network;
    Mask audited = auditable(scene, grant);
    Random random = random_stream(network->key, RANDOM_AUDIT, random_pair(flow->user.id, (uint32_t)ether->subframe));
    if (!audited || random_uniform(&random) >= network->audit_share)
        return;
    SoftState empty[MAX_CODEWORDS] = {0};
    Transmission afresh = grant->transmission;
    FOR_EACH_BIT (codeword, afresh.sent)
        afresh.codewords[codeword].soft = &empty[codeword];
    double predicted[MAX_CODEWORDS];
    abstract_phy_predict(desk->phys[PHY_ABSTRACT], scene, ether, &afresh, predicted);
    Phy *real = desk->phys[PHY_BIT_TRUE];
    Mask decoded = desk->phy == real ? outcome->decoded : real->receive(real, scene, ether, &afresh, FALSE).decoded;
    FOR_EACH_BIT (codeword, afresh.sent)
        soft_state_clear(&empty[codeword]);
    FOR_EACH_BIT (codeword, audited)
        results_take_audit(flow, desk, grant, codeword, predicted[codeword], (decoded & BIT(codeword)) != 0);
}
