description: A dark passing siding, with a power switch and a plant at each end.
needs: [name, left, right]  # the number of the levers at each end
defaults: {length: 5000 ft, turnout: 15 mph, row: 1, dual_control: false}
# It joins at $name.left and $name.right. Its plants have the same names.
railway:
  track:
    - {from: $name.left, to: $left.points, length: 100 ft, section: "${left}T"}
    - {from: $left.points, to: $left.main, length: 250 ft, section: "${left}T"}
    - {from: $left.points, to: $left.siding, length: 250 ft, section: "${left}T", speed: $turnout}
    - {from: $left.main, to: $right.main, length: $length, section: "${left}MT"}
    - {from: $left.siding, to: $right.siding, length: $length, row: $row}
    - {from: $right.main, to: $right.points, length: 250 ft, section: "${right}T"}
    - {from: $right.siding, to: $right.points, length: 250 ft, section: "${right}T", speed: $turnout}
    - {from: $right.points, to: $name.right, length: 100 ft, section: "${right}T"}
  switches:
    $left: {at: $left.points, reverse: $left.siding, dual_control: $dual_control}
    $right: {at: $right.points, reverse: $right.siding, dual_control: $dual_control}
  signals:
    ${left}R: {at: $name.left, plant: $name.left, arms: 2}
    ${left}LA: {at: $left.main, plant: $name.left}
    ${left}LB: {at: $left.siding, plant: $name.left, arms: 2}
    ${right}L: {at: $name.right, plant: $name.right, arms: 2}
    ${right}RA: {at: $right.main, plant: $name.right}
    ${right}RB: {at: $right.siding, plant: $name.right, arms: 2}
