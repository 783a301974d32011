version: 1
name: uss-504b
title: Union Switch & Signal Form 504-B
note: >-
  Sourced [TP]: a time code on two wires, with three stations at Wilders and a telephone on the same
  pair. No description of its frame has been found, so the frame is modelled on the Form 506.
sources:
  TP: '"Remote Control and Reverse Running on the Erie", a trade-press article on Wilders, Indiana'

control_first_step: {value: long, standing: assumed}
call: {value: combination, standing: assumed}
call_steps: {value: 7, standing: assumed}
call_longs: {value: 3, standing: assumed}
control_functions:
  value: 5
  standing: assumed
  note: A Union time code of 1937 is reported, at second hand, to have had a 14-impulse control.
indication_functions: {value: 7, standing: assumed}
closing_step: {value: true, standing: assumed}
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
