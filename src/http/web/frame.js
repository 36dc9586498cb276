// What surrounds each page: the bar, the banner and the list of pages.
import { byId, fill, html, icon, setText } from "./base/dom.js";
import { momentText } from "./base/format.js";
import { STATE_TONES, setPill } from "./base/status.js";
import { devicePath } from "./daemon/api.js";
import { restartLink } from "./daemon/link.js";
import { site } from "./daemon/site.js";
import { askForToken, currentToken, forgetToken } from "./daemon/token.js";

const LINK_PILLS = /** @type {const} */ ({
  connecting: ["idle", "Connecting"],
  live: ["good", "Live"],
  lost: ["bad", "No connection"],
  locked: ["warning", "Locked"],
});

const tokenLabel = html("span");
let lastLive = 0;
let listed = "";

async function toggleToken() {
  if (currentToken()) {
    forgetToken();
  } else if (!(await askForToken("The gateway’s token lets you change values."))) {
    return;
  }
  restartLink();
}

function bannerText() {
  if (site.link === "locked") {
    return "This gateway shows its devices only to those who have its token. Choose “Enter token”.";
  }
  if (site.link !== "lost") {
    return "";
  }
  const cause = site.refusal ? `The daemon refuses: ${site.refusal}.` : "The daemon cannot be reached.";
  return `${cause} ${lastLive ? `These values are from ${momentText(lastLive)}. ` : ""}Trying again…`;
}

function updatePages() {
  const links = byId("pages");
  const names = [...site.devices.keys()];
  if (listed !== JSON.stringify(names)) {
    listed = JSON.stringify(names);
    fill(links, html("a", { href: "#/" }, "Overview"), names.length > 0 && html("h2", {}, "Devices"),
      ...names.map((name) => html("a", { href: `#${devicePath(name)}`, "data-device": name }, name)));
  }
  for (const link of links.querySelectorAll("a")) {
    link.setAttribute("aria-current", link.hash === (location.hash || "#/") ? "page" : "false");
    const device = site.devices.get(link.dataset.device ?? "");
    if (device) {
      link.dataset.tone = STATE_TONES[device.state];
      link.title = device.state;
    }
  }
}

export function updateFrame() {
  const [tone, text] = LINK_PILLS[site.link];
  lastLive = site.link === "live" ? Date.now() : lastLive;
  document.body.dataset.link = site.link;
  setPill(byId("link"), tone, text);
  setText(byId("banner"), bannerText());
  setText(byId("site"), site.health?.site ?? "");
  setText(byId("version"), site.health ? `modgate ${site.health.version}` : "");
  setText(tokenLabel, currentToken() ? "Forget token" : "Enter token");
  updatePages();
}

export function startFrame() {
  fill(byId("token"), icon("key"), tokenLabel);
  byId("token").addEventListener("click", toggleToken);
  byId("skip").addEventListener("click", () => byId("main").focus());
}
