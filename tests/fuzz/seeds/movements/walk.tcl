$node_(0) set X_ 1
$node_(0) set Y_ 2
$node_(0) set Z_ 0
$ns_ at 1 "$node_(0) setdest 30 40 5"
$ns_ at 3 "$god_ set-dist 0 1 1"
$ns_ at 8 "$node_(0) set X_ 7" # a jump
