import { html, setText } from "../base/dom.js";
import { healthView } from "../base/status.js";
import { devicePath } from "../daemon/api.js";
import { site } from "../daemon/site.js";
import { mainValues } from "../device/main_values.js";

/** @import {View} from "../base/types.js" */

/** @param {string} name @returns {View} */
export function deviceCard(name) {
  const health = healthView();
  const title = html("p", { class: "subtitle" });
  const values = mainValues(name);
  const place = html("footer");
  const element = html("article", { class: "card device", "data-device": name },
    html("header", {}, html("h2", {}, html("a", { href: `#${devicePath(name)}` }, name)), health.pill),
    title, values.element, health.error, place);

  function update() {
    const device = site.devices.get(name);
    if (device) {
      health.show(device);
      setText(title, device.title ?? device.profile);
      setText(place, `Bus ${device.bus} · unit ${device.unit_id}`);
      values.update();
    }
  }
  return { element, update };
}
