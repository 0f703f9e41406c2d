// One of ns-3's schedulers on the model of ../hold.h:  events exponential|subframes Map|Heap|PriorityQueue|Calendar|List

#include <ns3/core-module.h>

#include "bench/hold.h"

using namespace ns3;

static void OnEvent(Hold* hold, int64_t name);

static void Schedule(Hold* hold, int64_t name)
{
    Simulator::Schedule(TimeStep(hold_delay_ns(hold)), &OnEvent, hold, name);
}

static void OnEvent(Hold* hold, int64_t name)
{
    if (hold_goes_on(hold, name))
        Schedule(hold, name);
    else
        std::exit(0); // Simulator::Destroy would take the million apart one by one
}

static void Fill(Hold* hold)
{
    for (int name = 0; name < HOLD_PENDING; name++)
        Schedule(hold, name);
}

int main(int argc, char** argv)
{
    NS_ABORT_MSG_IF(argc != 3, "give the delays and the scheduler");
    Hold hold = hold_new(argv[1]);
    Simulator::SetScheduler(ObjectFactory("ns3::" + std::string(argv[2]) + "Scheduler"));
    Simulator::ScheduleNow(&Fill, &hold); // until the simulator runs, ns-3 keeps a record of every Time
    Simulator::Run();
}
