// Shows the page that the address names: #/ or #/devices/NAME.
import { byId, fill, html } from "./base/dom.js";
import { devicePath } from "./daemon/api.js";
import { runLink } from "./daemon/link.js";
import { site, watchSite } from "./daemon/site.js";
import { devicePage } from "./device/page.js";
import { startFrame, updateFrame } from "./frame.js";
import { overviewPage } from "./overview/page.js";

/** @import {Device, View} from "./base/types.js" */

/** @type {{key: string, view: View} | null} */
let shown = null;

/** @returns {View} */
function missingPage() {
  const element = html("div", { class: "empty" }, html("h1", {}, "No such device"),
    html("p", {}, "It is not in the configuration. ", html("a", { href: "#/" }, "See all devices")));
  return { element, update() {} };
}

/** @param {Device | undefined} device */
function createPage(device) {
  if (device) {
    return devicePage(device.name);
  }
  return location.hash.startsWith("#/devices/") ? missingPage() : overviewPage();
}

function update() {
  updateFrame();
  if (!site.health) {
    return;
  }
  const device = [...site.devices.values()].find(({ name }) => location.hash === `#${devicePath(name)}`);
  const key = `${location.hash} ${Boolean(device)}`;
  if (shown?.key !== key) {
    shown = { key, view: createPage(device) };
    fill(byId("main"), shown.view.element);
    document.title = [device?.name, site.health.site, "modgate"].filter(Boolean).join(" · ");
  }
  shown.view.update();
}

addEventListener("hashchange", () => {
  document.querySelectorAll("dialog").forEach((dialog) => dialog.close());
  update();
  byId("main").focus();
  scrollTo(0, 0);
});
startFrame();
watchSite(update);
update();
runLink();
