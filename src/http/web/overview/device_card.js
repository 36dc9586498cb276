import { fill, html, setText } from "../base/dom.js";
import { healthView, readingView } from "../base/status.js";
import { devicePath } from "../daemon/api.js";
import { pointsOf, readingOf, site } from "../daemon/site.js";

/** @import {Device, Point, View} from "../base/types.js" */

const MOST_VALUES = 6;

/** Where a profile names no main points, the first live ones stand in. @param {Device} device */
function candidatesOf(device) {
  const readable = pointsOf(device).filter((point) => point.access !== "command");
  const main = readable.filter((point) => point.level === "main");
  return main.length > 0 ? main : readable.filter((point) => point.poll === "live");
}

/** @param {string} name @returns {View} */
export function deviceCard(name) {
  const health = healthView();
  const title = html("p", { class: "subtitle" });
  const values = html("dl", { class: "figures" });
  const place = html("footer");
  const element = html("article", { class: "card device", "data-device": name },
    html("header", {}, html("h2", {}, html("a", { href: `#${devicePath(name)}` }, name)), health.pill),
    title, values, health.error, place);
  /** @type {Point[]} */
  let candidates = [];
  /** @type {View[]} */
  let readings = [];
  let revision = 0;
  let listed = "";

  function updateValues() {
    const points = candidates
      .filter((point) => (readingOf(name, point.name)?.quality ?? "unsupported") !== "unsupported")
      .slice(0, MOST_VALUES);
    const key = [revision, ...points.map((point) => point.name)].join();
    if (listed !== key) {
      listed = key;
      readings = points.map((point) => readingView(point, () => readingOf(name, point.name)));
      fill(values, ...points.map((point, i) =>
        html("div", {}, html("dt", {}, point.title), html("dd", {}, readings[i].element))));
    }
    readings.forEach((reading) => reading.update());
  }

  function update() {
    const device = site.devices.get(name);
    if (!device) {
      return;
    }
    if (revision !== site.revision) {
      revision = site.revision;
      candidates = candidatesOf(device);
    }
    health.show(device);
    setText(title, device.title ?? device.profile);
    setText(place, `Bus ${device.bus} · unit ${device.unit_id}`);
    updateValues();
  }
  return { element, update };
}
