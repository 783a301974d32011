// Keeps elements in step with the state. `watch(show)` calls `show(state)` now and at each change.

export function watcher(panel) {
  const shows = [];
  const refresh = () => shows.forEach((show) => show(panel.state));
  let live = panel.live;
  const stop = panel.subscribe((changed) => {
    if (changed.office || changed.field || changed.log || live !== panel.live) refresh();
    live = panel.live;
  });
  const watch = (show) => {
    shows.push(show);
    show(panel.state);
  };
  return { watch, refresh, stop };
}
