version: 1
name: grs-k
title: General Railway Signal Type K, Class M
note: >-
  Sourced: a shunt-type code on two wires [TP]; long and short steps in both directions, with the
  office opening the line and the field shunting it; and a control cycle of 21 steps on one
  collector's equipment [RR]. How those steps are shared out is assumed.
sources:
  RR: A collector's page, rrsignal.com/railroad/ctc/grsk.htm
  TP: A trade-press article on the Montgomery-Mobile installation

control_first_step: {value: long, standing: assumed}
call: {value: binary, standing: assumed, note: High bit first; long is 1.}
call_steps: {value: 6, standing: assumed}
control_functions: {value: 14, standing: assumed, note: It makes up the 21 steps of RR.}
indication_functions: {value: 14, standing: assumed}
closing_step: {value: false, standing: assumed}
control_delivery: {value: final, standing: assumed}
indication_delivery: {value: final, standing: assumed}

short: {value: 100 ms, standing: assumed, note: As on the Form 506.}
long: {value: 333 ms, standing: assumed, note: As on the Form 506.}
long_from: {value: 220 ms, standing: assumed}
relay_delay: {value: 5 ms, standing: assumed}
reset: {value: 600 ms, standing: assumed}
office_rest: {value: 700 ms, standing: assumed}
station_rest: {value: 800 ms, standing: assumed}
no_answer: {value: 3 s, standing: assumed}
answer_wait: {value: 10 s, standing: assumed}
cutout_after: {value: 30 s, standing: assumed}
cutout_within: {value: 45 s, standing: assumed}
cutout_for: {value: 60 s, standing: assumed}
