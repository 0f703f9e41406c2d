#include "phy/bittrue/zadoff_chu.h"

#include "core/matrix.h"
#include "phy/grid.h"

/* Tables 5.5.1.2-1 and -2: each subcarrier's phase in eighths of a turn, from 0 to 7. One or two PRBs are too short for
 * thirty Zadoff-Chu sequences. */
static const char *const ONE_PRB[SEQUENCE_GROUPS] = {
    "713533113153", "113337155153", "115557551517", "711117551537", "731717571713", "153771177351",
    "735553173351", "577715371531", "153177711371", "157337511111", "737115575537", "317733513133",
    "151151115551", "335351137533", "517573133371", "371577113175", "131713337737", "511353553137",
    "531151557715", "731317735757", "751111317157", "737155555175", "115555735153", "117575171371",
    "113133717551", "153313315773", "135535177375", "575753171355", "735373353377", "355775735317"};
static const char *const TWO_PRBS[SEQUENCE_GROUPS] = {
    "731537135313531171353575", "535551553711131735513115", "373311533331737117577133", "751135115771313173115757",
    "777557113373717517551577", "511371315151177375355511", "117735535177171175717375", "533775731313117317135771",
    "513517535377771555155515", "115337573533371151711511", "715537377555755171337173", "133551317555335337537151",
    "133111771537115337535757", "377775733171333711513753", "553131531311337751573113", "771513517573131755775557",
    "753777711531331715151157", "137337517533371137573777", "111117375113515711553115", "133175373335171757137355",
    "753555775753135737173517", "551171717315717177335715", "575317575535357131513375", "777733313351373733531733",
    "173375357737377111177573", "171737311775115135115577", "571311577535315351715111", "753311375777315573575757",
    "757715771751151553117377", "117757373713173135517713"};

static int prime_below(int number)
{
    int candidate = number - 1;
    for (int factor = 2; factor * factor <= candidate; factor++)
        if (candidate % factor == 0) {
            candidate--;
            factor = 1;
        }
    return candidate;
}

void zadoff_chu_base(int group, int length, float complex sequence[])
{
    if (length <= 2 * PRB_SUBCARRIERS) {
        const char *phases = (length == PRB_SUBCARRIERS ? ONE_PRB : TWO_PRBS)[group];
        for (int n = 0; n < length; n++)
            sequence[n] = (float complex)phasor((phases[n] - '0') / 8.0);
        return;
    }
    int prime = prime_below(length), root = (2 * prime * (group + 1) + 31) / 62;
    for (int n = 0; n < length; n++) {
        int m = n % prime;
        sequence[n] = (float complex)phasor(-(double)(m * (m + 1) / 2 % prime * root % prime) / prime);
    }
}
