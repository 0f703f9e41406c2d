set god_ [God instance]
$ns at 2.5 {$n(7) setdest -1e3 0,5 30}
$n(7) set Y_ 0
$n(7) set X_ 0;
$n(2) set X_ 5
$n(2) set Y_ 5
$n(2) set Z_ 1.5
$n(2) setdest 5 5 0
$ns at 4 "$n(7) setdest 0 0 0.1"
