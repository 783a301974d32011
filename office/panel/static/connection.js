// Says when the page has lost the server, since all that it shows is then old.

import { say } from "./elements.js";

const LOST = "The network is out of reach, so this is how it last stood. Trying again…";

export function showConnection(element, panel) {
  panel.subscribe(() => {
    say(element, panel.connected ? "" : LOST);
    document.body.classList.toggle("unreachable", !panel.connected);
  });
}
