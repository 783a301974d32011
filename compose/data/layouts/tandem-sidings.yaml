description: Two sidings end to end, one on each side, with four power switches. Any train can use either.
needs: [name, left, upper, lower, right]  # lever numbers; the signals in the middle are on $upper
defaults: {length: 5000 ft, turnout: 15 mph, dual_control: false, upper_section: ~, lower_section: ~}
# It joins at $name.left and $name.right. Its plants are those and $name.middle.
# Each siding is dark, unless $upper_section or $lower_section names a track circuit for it.
railway:
  track:
    - {layout: siding-left-end, name: $name.left, lever: $left, <<: &end {turnout: $turnout, dual_control: $dual_control}}
    - {from: $left.main, to: $upper.left, length: $length, section: "${left}MT"}
    - {from: $upper.left, to: $upper.points, length: 100 ft, section: "${upper}T"}
    - {from: $upper.points, to: $lower.points, length: 300 ft, section: "${upper}T"}
    - {from: $lower.points, to: $upper.right, length: 100 ft, section: "${upper}T"}
    - {from: $upper.right, to: $right.main, length: $length, section: "${right}MT"}
    - {from: $left.siding, to: $upper.siding, length: $length, section: $upper_section, row: -1}
    - {from: $upper.siding, to: $upper.points, length: 250 ft, section: "${upper}T", speed: $turnout}
    - {from: $lower.points, to: $lower.siding, length: 250 ft, section: "${upper}T", speed: $turnout}
    - {from: $lower.siding, to: $right.siding, length: $length, section: $lower_section, row: 1}
    - {layout: siding-right-end, name: $name.right, lever: $right, <<: *end}
  switches:
    $upper: {at: $upper.points, reverse: $upper.siding, dual_control: $dual_control}
    $lower: {at: $lower.points, reverse: $lower.siding, dual_control: $dual_control}
  signals:
    ${upper}RA: {at: $upper.left, plant: $name.middle, arms: 2}
    ${upper}RB: {at: $upper.siding, plant: $name.middle, arms: 2}
    ${upper}LA: {at: $upper.right, plant: $name.middle, arms: 2}
    ${upper}LB: {at: $lower.siding, plant: $name.middle, arms: 2}
