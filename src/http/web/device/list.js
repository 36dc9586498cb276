// A device's points in their groups, and the search through them.
import { html, icon, setText } from "../base/dom.js";
import { counted } from "../base/format.js";
import { readingOf } from "../daemon/site.js";
import { pointGroup } from "./group.js";

/** @import {Point, View} from "../base/types.js" */
/** @import {Access} from "./row.js" */

// Rows are made when their group opens, so these bound the work of showing a list or a search.
const OPEN_AT_FIRST = 100;
const OPEN_IN_SEARCH = 150;

/** So that "setpoint" finds "Set-point". @param {string} text */
function simplify(text) {
  return text.toLowerCase().replace(/[-_]/g, "");
}

/** @param {Point} point */
function searchText({ title, name, group, description, table, address }) {
  return simplify([title, name, group, description, table, address].join(" "));
}

/** @param {Access} access @param {Point[]} points */
function createGroups(access, points) {
  /** @type {Map<string, Point[]>} */
  const members = new Map(points.map((point) => [point.group, []]));
  points.forEach((point) => members.get(point.group)?.push(point));
  const open = points.length <= OPEN_AT_FIRST || members.size === 1;
  return [...members].map(([title, own]) => pointGroup(access, title || "General", own, open));
}

addEventListener("keydown", (event) => {
  const search = document.getElementById("search");
  if (event.key === "/" && search && !document.querySelector("dialog, input:focus, select:focus")) {
    event.preventDefault();
    search.focus();
  }
});

/** @param {Access} access @param {Point[]} points @returns {View} */
export function pointList(access, points) {
  const texts = new Map(points.map((point) => [point, searchText(point)]));
  const groups = createGroups(access, points);
  const search = html("input", {
    id: "search", type: "search", placeholder: `Search ${access.device}`, "aria-label": "Search points",
    "aria-keyshortcuts": "/", autocomplete: "off",
  });
  const showUnsupported = html("input", { id: "unsupported", type: "checkbox" });
  const unsupportedText = html("span");
  const unsupportedLabel = html("label", { class: "check" }, showUnsupported, unsupportedText);
  const total = html("span", { class: "total", role: "status" });
  const nothing = html("p", { class: "empty card" }, "No point matches.");
  const element = html("div", {},
    html("div", { class: "toolbar" },
      html("div", { class: "search" }, icon("search"), search), unsupportedLabel, total),
    ...groups.map((group) => group.element), nothing);
  let matches = new Set(points);

  function update() {
    let unsupported = 0;
    const shown = new Set([...matches].filter((point) => {
      // A point that the configuration leaves out has no reading.
      const quality = readingOf(access.device, point.name)?.quality;
      unsupported += Number(quality === "unsupported");
      return quality === "unsupported" ? showUnsupported.checked : quality || access.writable.has(point.name);
    }));
    groups.forEach((group) => group.show(shown));
    unsupportedLabel.hidden = unsupported === 0;
    nothing.hidden = shown.size > 0;
    setText(unsupportedText, `Show ${unsupported.toLocaleString("en")} unsupported`);
    setText(total, counted(shown.size, "point"));
  }

  search.addEventListener("input", () => {
    const words = simplify(search.value).split(/\s+/).filter(Boolean);
    matches = new Set(points.filter((point) => words.every((word) => texts.get(point)?.includes(word))));
    groups.forEach((group) => group.setOpen(words.length > 0 ? false : null));
    update();
    let opened = 0;
    for (const group of words.length > 0 ? groups : []) {
      group.setOpen(opened < OPEN_IN_SEARCH);
      opened += group.count();
    }
    update();
  });
  showUnsupported.addEventListener("change", update);
  return { element, update };
}
