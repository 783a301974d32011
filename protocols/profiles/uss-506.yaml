version: 1
name: uss-506
title: Union Switch & Signal Form 506
sources:
  GB: >-
    British patent 589,750 (Westinghouse, priority 1943), abridgment. That it describes the 506 is
    inferred from the matching frame.
  RR: A collector's page, rrsignal.com/railroad/ctc/uss506.htm
  SP: Comments in github.com/bobjacobsen/SPShasta, which cite the maker's 506 manual

control_first_step: {value: long, standing: sourced, source: GB}
call:
  value: combination
  standing: sourced
  source: GB, RR
  note: Naming a station for its long steps is assumed.
call_steps: {value: 7, standing: sourced, source: "GB, RR"}
call_longs: {value: 3, standing: sourced, source: "GB, RR"}
control_functions: {value: 7, standing: sourced, source: "GB, RR"}
indication_functions: {value: 7, standing: sourced, source: "GB, RR"}
closing_step: {value: true, standing: sourced, source: "SP, GB"}
control_delivery: {value: progressive, standing: sourced, source: RR}
indication_delivery: {value: final, standing: assumed}

short: {value: 100 ms, standing: sourced, source: SP}
long: {value: 333 ms, standing: sourced, source: SP}
long_from: {value: 220 ms, standing: assumed}
relay_delay: {value: 5 ms, standing: assumed}
reset: {value: 600 ms, standing: assumed}
office_rest: {value: 700 ms, standing: assumed}
station_rest: {value: 800 ms, standing: assumed}
no_answer: {value: 3 s, standing: assumed}
answer_wait: {value: 10 s, standing: assumed}
cutout_after:
  value: 30 s
  standing: assumed
  note: That the 506 has a cut-out is sourced, from the contents list of its service manual.
cutout_within: {value: 45 s, standing: assumed}
cutout_for: {value: 60 s, standing: assumed}
