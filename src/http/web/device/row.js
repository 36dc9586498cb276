// One point: its reading, and the buttons that act on it.
import { button, html, iconButton } from "../base/dom.js";
import { valueText } from "../base/format.js";
import { readingView } from "../base/status.js";
import { readingOf } from "../daemon/site.js";
import { canChart, showTrend } from "../trend/dialog.js";
import { pointActions } from "./actions.js";
import { pointEditor } from "./editor.js";

/** @import {Point, Reading, View} from "../base/types.js" */
/** @import {Actions} from "./actions.js" */

/** @typedef {{device: string, writable: Set<string>, live: Set<string>}} Access as configured */

/**
 * It moves only when the device reports the new state.
 * @param {Point} point
 * @param {() => Reading | undefined} current
 * @param {Actions} actions
 * @returns {View}
 */
function switchControl(point, current, actions) {
  const element = button({ role: "switch", "aria-label": point.title }, () => {
    const value = element.getAttribute("aria-checked") !== "true";
    actions.write({ json: String(value), text: valueText(point, value) });
  });
  function update() {
    element.setAttribute("aria-checked", String(current()?.value === true));
    element.disabled = typeof current()?.value !== "boolean";
  }
  return { element, update };
}

/**
 * The editor stands beside the reading, so a live update never touches what the user types.
 * @param {Point} point
 * @param {() => Reading | undefined} current
 * @param {Actions} actions
 * @returns {View}
 */
function editControl(point, current, actions) {
  /** @type {HTMLElement | null} */
  let editor = null;
  const element = iconButton("edit", `Change ${point.title}`, () => (editor ? close() : open()));
  function open() {
    actions.clear();
    editor = pointEditor(point, current, actions, close);
    actions.message.before(editor);
    element.setAttribute("aria-expanded", "true");
    const field = /** @type {HTMLElement} */ (editor.querySelector("input, select"));
    field.focus();
    if (field instanceof HTMLInputElement) {
      field.select();
    }
  }
  function close() {
    if (editor?.contains(document.activeElement)) {
      element.focus();
    }
    editor?.remove();
    editor = null;
    element.setAttribute("aria-expanded", "false");
  }
  element.setAttribute("aria-expanded", "false");
  return { element, update() {} };
}

/**
 * @param {Point} point
 * @param {() => Reading | undefined} current
 * @param {Actions} actions
 * @returns {View}
 */
function writeControl(point, current, actions) {
  if (point.kind === "trigger") {
    const run = () => actions.write({ json: "true", text: "" });
    const element = button({ class: "run", "aria-label": `Run ${point.title}` }, run, "Run");
    return { element, update() {} };
  }
  const isSwitch = point.kind === "boolean" && point.access === "rw" && point.poll !== "demand";
  return (isSwitch ? switchControl : editControl)(point, current, actions);
}

/** @param {Access} access @param {Point} point @returns {View} */
export function pointRow({ device, writable, live }, point) {
  const current = () => readingOf(device, point.name);
  const element = html("li", { class: "point", "data-point": point.name });
  const actions = pointActions(device, point, element);
  const reading = point.access === "command" ? null : readingView(point, current);
  const control = writable.has(point.name) ? writeControl(point, current, actions) : null;
  const isLive = live.has(point.name);
  const isOnDemand = reading && !isLive && (point.poll === "demand" || point.read_clears);
  element.append(
    html("div", { class: "about" },
      html("span", { class: "title" }, point.title),
      html("code", { title: `${point.table} ${point.address}` }, point.name),
      point.description && html("p", {}, point.description)),
    reading?.element ?? html("span", { class: "reading" }),
    html("div", { class: "tools" },
      control?.element,
      isLive && canChart(point) &&
        iconButton("trend", `Trend of ${point.title}`, () => showTrend(device, point)),
      isOnDemand && iconButton("refresh", `Read ${point.title}`, actions.read)),
    actions.message);

  function update() {
    reading?.update();
    control?.update();
  }
  return { element, update };
}
