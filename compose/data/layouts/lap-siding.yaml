description: >-
  Two sidings that lap, one for each direction. A train enters its own by the power switch at
  the outer end, and leaves it through a spring switch in the middle.
needs: [name, left, main, sidings, right]  # lever numbers; in the middle, main and sidings have one each
defaults: {length: 5000 ft, turnout: 15 mph, dual_control: false, upper_section: ~, lower_section: ~}
#                  ,-------->--------.
#   $name.left ---+---------------+---+---------------+--- $name.right
#                                  `--------<--------'
# Its plants are $name.left, $name.lap and $name.right.
# Each siding is dark, unless $upper_section or $lower_section names a track circuit for it.
railway:
  track:
    - {from: $name.left, to: $left.points, length: 100 ft, section: "${left}T"}
    - {from: $left.points, to: $left.main, length: 250 ft, section: "${left}T"}
    - {from: $left.main, to: $main.left, length: $length, section: "${left}MT"}
    - {from: $main.left, to: "${sidings}B.points", length: 100 ft, section: "${main}T"}
    - {from: "${sidings}B.points", to: "${sidings}A.points", length: 300 ft, section: "${main}T"}
    - {from: "${sidings}A.points", to: $main.right, length: 100 ft, section: "${main}T"}
    - {from: $main.right, to: $right.main, length: $length, section: "${right}MT"}
    - {from: $right.main, to: $right.points, length: 250 ft, section: "${right}T"}
    - {from: $right.points, to: $name.right, length: 100 ft, section: "${right}T"}

    - {from: $left.points, to: $left.siding, section: "${left}T", <<: &rightward {length: 250 ft, speed: $turnout, one_way: right}}
    - {from: $left.siding, to: "${sidings}A.siding", length: $length, one_way: right, section: $upper_section, row: -1}
    - {from: "${sidings}A.siding", to: "${sidings}A.points", section: "${main}T", <<: *rightward}

    - {from: "${sidings}B.points", to: "${sidings}B.siding", section: "${main}T", <<: &leftward {length: 250 ft, speed: $turnout, one_way: left}}
    - {from: "${sidings}B.siding", to: $right.siding, length: $length, one_way: left, section: $lower_section, row: 1}
    - {from: $right.siding, to: $right.points, section: "${right}T", <<: *leftward}
  switches:
    $left: {at: $left.points, reverse: $left.siding, dual_control: $dual_control}
    ${sidings}A: {at: "${sidings}A.points", reverse: "${sidings}A.siding", kind: spring, lever: "${sidings}A"}
    ${sidings}B: {at: "${sidings}B.points", reverse: "${sidings}B.siding", kind: spring, lever: "${sidings}B"}
    $right: {at: $right.points, reverse: $right.siding, dual_control: $dual_control}
  signals:
    ${left}R: {at: $name.left, plant: $name.left, arms: 2}
    ${left}L: {at: $left.main, plant: $name.left}
    ${main}R: {at: $main.left, plant: $name.lap}
    ${main}L: {at: $main.right, plant: $name.lap}
    ${sidings}R: {at: "${sidings}A.siding", plant: $name.lap, arms: 2}
    ${sidings}L: {at: "${sidings}B.siding", plant: $name.lap, arms: 2}
    ${right}R: {at: $right.main, plant: $name.right}
    ${right}L: {at: $name.right, plant: $name.right, arms: 2}
