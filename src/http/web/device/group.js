import { html, icon, setText } from "../base/dom.js";
import { pointRow } from "./row.js";

/** @import {Point, View} from "../base/types.js" */
/** @import {Access} from "./row.js" */

/**
 * A heading that folds its points. A row is made when it is first seen, and then kept.
 * @param {Access} access
 * @param {string} title
 * @param {Point[]} points
 * @param {boolean} open
 */
export function pointGroup(access, title, points, open) {
  const badge = html("span", { class: "count" });
  const list = html("ul");
  const summary = html("summary", {}, icon("next"), html("h2", {}, title), badge);
  const element = html("details", { class: "card group", open }, summary, list);
  /** @type {Map<Point, View>} */
  const rows = new Map();
  /** @type {Set<Point>} */
  let shown = new Set();
  let chosenOpen = open;
  let count = 0;

  function updateRows() {
    /** @type {Element | null} */
    let previous = null;
    for (const point of element.open ? points : []) {
      let row = rows.get(point);
      if (!row && shown.has(point)) {
        row = pointRow(access, point);
        rows.set(point, row);
        list.insertBefore(row.element, previous ? previous.nextSibling : list.firstChild);
      }
      if (row) {
        row.element.toggleAttribute("hidden", !shown.has(point));
        row.update();
        previous = row.element;
      }
    }
  }

  summary.addEventListener("click", () => {
    chosenOpen = !element.open;
  });
  element.addEventListener("toggle", updateRows);
  return {
    element,
    count: () => count,
    /** @param {boolean | null} forced null leaves it as the user had it */
    setOpen(forced) {
      element.open = forced ?? chosenOpen;
    },
    /** @param {Set<Point>} visible */
    show(visible) {
      shown = visible;
      count = points.filter((point) => shown.has(point)).length;
      element.toggleAttribute("hidden", count === 0);
      setText(badge, String(count));
      updateRows();
    },
  };
}
