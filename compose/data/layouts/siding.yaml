description: A passing siding, with a power switch and a plant at each end.
needs: [name, left, right]  # the number of the levers at each end
defaults: {length: 5000 ft, turnout: 15 mph, row: 1, dual_control: false, siding_section: ~}
# It joins at $name.left and $name.right. Its plants have the same names.
# The siding is dark, unless $siding_section names a track circuit for it.
railway:
  track:
    - {layout: siding-left-end, name: $name.left, lever: $left, <<: &end {turnout: $turnout, dual_control: $dual_control}}
    - {from: $left.main, to: $right.main, length: $length, section: "${left}MT"}
    - {from: $left.siding, to: $right.siding, length: $length, section: $siding_section, row: $row}
    - {layout: siding-right-end, name: $name.right, lever: $right, <<: *end}
