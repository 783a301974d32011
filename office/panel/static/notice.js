// Says why an order was not taken: `panel.order(...).catch(complain)`.

const SHOWN_MS = 10_000;
let timer;

export function complain(error) {
  const notice = document.getElementById("notice");
  notice.textContent = error.message;
  clearTimeout(timer);
  timer = setTimeout(() => (notice.textContent = ""), SHOWN_MS);
}
