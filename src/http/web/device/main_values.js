import { fill, html } from "../base/dom.js";
import { readingView } from "../base/status.js";
import { pointsOf, readingOf, site } from "../daemon/site.js";

/** @import {Point, View} from "../base/types.js" */

const MOST_VALUES = 6;

/** Where a profile names no main points, the first live ones stand in. @param {string} name */
function candidatesOf(name) {
  const device = site.devices.get(name);
  const readable = device ? pointsOf(device).filter((point) => point.access !== "command") : [];
  const main = readable.filter((point) => point.level === "main");
  return main.length > 0 ? main : readable.filter((point) => point.poll === "live");
}

/** The few readings that tell most about a device. @param {string} name @returns {View} */
export function mainValues(name) {
  const element = html("dl", { class: "figures main-values" });
  /** @type {Point[]} */
  let candidates = [];
  /** @type {View[]} */
  let readings = [];
  let revision = 0;
  let listed = "";

  function update() {
    if (revision !== site.revision) {
      revision = site.revision;
      candidates = candidatesOf(name);
    }
    const points = candidates
      .filter((point) => (readingOf(name, point.name)?.quality ?? "unsupported") !== "unsupported")
      .slice(0, MOST_VALUES);
    const key = [revision, ...points.map((point) => point.name)].join();
    if (listed !== key) {
      listed = key;
      readings = points.map((point) => readingView(point, () => readingOf(name, point.name)));
      fill(element, ...points.map((point, i) =>
        html("div", {}, html("dt", {}, point.title), html("dd", {}, readings[i].element))));
    }
    readings.forEach((reading) => reading.update());
  }
  return { element, update };
}
