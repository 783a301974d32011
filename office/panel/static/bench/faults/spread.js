/**
 * Places things in a row, each as near to where it belongs as it can be without touching another.
 * `wanted` are their middles, in order, and `widths` what each takes up.
 */
export function spread(wanted, widths, left, right) {
  const runs = []; // of things that touch; each is centred on where its members belong
  wanted.forEach((middle, n) => {
    let run = { count: 1, width: widths[n], pull: middle - widths[n] / 2 };
    const start = (it) => Math.max(left, Math.min(it.pull / it.count, right - it.width));
    while (runs.length && runs.at(-1).start + runs.at(-1).width > start(run)) {
      const before = runs.pop();
      const pull = before.pull + run.pull - run.count * before.width;
      run = { count: before.count + run.count, width: before.width + run.width, pull };
    }
    runs.push({ ...run, start: start(run) });
  });
  const middles = [];
  for (let { count, start } of runs) {
    for (const width of widths.slice(middles.length, middles.length + count)) {
      middles.push(start + width / 2);
      start += width;
    }
  }
  return middles;
}
