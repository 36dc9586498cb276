import { button, fill, html, icon, setText } from "../base/dom.js";
import { errorText } from "../base/format.js";
import { healthView } from "../base/status.js";
import { devicePath, request, requestJson } from "../daemon/api.js";
import { pointsOf, site } from "../daemon/site.js";
import { pointList } from "./list.js";
import { mainValues } from "./main_values.js";

/** @import {Device, View} from "../base/types.js" */

/** The readings come back by the event stream. @param {string} name @param {HTMLElement} message */
function readAllButton(name, message) {
  const element = button({}, async () => {
    if (element.getAttribute("aria-busy") === "true") {
      return;
    }
    element.setAttribute("aria-busy", "true");
    setText(message, "");
    await request(`${devicePath(name)}?fresh=true`).catch((error) => setText(message, errorText(error)));
    element.removeAttribute("aria-busy");
  }, icon("refresh"), "Read all now");
  return element;
}

/** @param {string} name @returns {View} */
export function devicePage(name) {
  const health = healthView();
  const subtitle = html("p", { class: "subtitle" });
  const message = html("p", { class: "message error", role: "alert" });
  const values = mainValues(name);
  const content = html("div");
  const element = html("div", { class: "device-page" },
    html("a", { class: "back", href: "#/" }, icon("back"), "Overview"),
    html("header", {}, html("h1", {}, name), health.pill, readAllButton(name, message)),
    subtitle, health.error, message, values.element, content);
  /** @type {View | null} */
  let list = null;
  let revision = 0;
  let described = "";
  let rights = "";

  /** A reconnection that changes nothing keeps the list, with its search and edits. @param {Device} device */
  async function load(device) {
    const { writable_points: writable, live_points: live } = await requestJson(devicePath(name));
    const points = pointsOf(device);
    const description = JSON.stringify([points, writable, live]);
    if (described !== description) {
      described = description;
      rights = writable.length === 0 ? " · read-only" : "";
      list = pointList({ device: name, writable: new Set(writable), live: new Set(live) }, points);
      fill(content, list.element);
    }
    setText(message, "");
    update();
  }

  function update() {
    const device = site.devices.get(name);
    if (!device) {
      return;
    }
    if (revision !== site.revision) {
      revision = site.revision;
      load(device).catch((error) => setText(message, errorText(error)));
    }
    health.show(device);
    const place = `bus ${device.bus} · unit ${device.unit_id}`;
    setText(subtitle, `${device.title ?? device.profile} · ${place}${rights}`);
    values.update();
    list?.update();
  }
  return { element, update };
}
