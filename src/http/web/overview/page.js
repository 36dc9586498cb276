import { fill, html, setText } from "../base/dom.js";
import { counted } from "../base/format.js";
import { site } from "../daemon/site.js";
import { busCard } from "./bus_card.js";
import { deviceCard } from "./device_card.js";

/** @import {View} from "../base/types.js" */

/**
 * A grid of cards, made anew only when the names change, so that the focus stays where it is.
 * @param {() => string[]} currentNames
 * @param {(name: string) => View} createCard
 * @param {string} emptyText
 * @returns {View}
 */
function cardGrid(currentNames, createCard, emptyText) {
  const element = html("div", { class: "cards" });
  /** @type {View[]} */
  let cards = [];
  let listed = "";
  function update() {
    const names = currentNames();
    if (listed !== JSON.stringify(names)) {
      listed = JSON.stringify(names);
      cards = names.map(createCard);
      fill(element, ...cards.map((card) => card.element),
        cards.length === 0 && html("p", { class: "empty card" }, emptyText));
    }
    cards.forEach((card) => card.update());
  }
  return { element, update };
}

/** @returns {View} */
export function overviewPage() {
  const summary = html("p", { class: "subtitle" });
  const historyTrouble = html("p", { class: "message warning" });
  const devices = cardGrid(() => [...site.devices.keys()], deviceCard,
    "No devices yet. “modgatectl scan BUS” finds them, and prints what to add to the configuration.");
  const buses = cardGrid(() => site.buses.map((bus) => bus.name), busCard, "The configuration has no buses.");
  const element = html("div", {},
    html("h1", {}, "Overview"), summary, historyTrouble, devices.element,
    html("h2", { class: "section" }, "Buses"), buses.element);

  function update() {
    const online = [...site.devices.values()].filter((device) => device.state === "online").length;
    const trouble = site.health?.history_error ?? site.health?.history_note;
    setText(summary, `${online} of ${counted(site.devices.size, "device")} online`);
    setText(historyTrouble, trouble ? `History: ${trouble}` : "");
    devices.update();
    buses.update();
  }
  return { element, update };
}
