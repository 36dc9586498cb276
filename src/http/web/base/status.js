// The small views that show a reading or a device's health, wherever these appear.
import { fill, html, setText } from "./dom.js";
import { labelText, momentText, readingParts } from "./format.js";

/** @import {Device, Point, Reading} from "./types.js" */

/** @param {Point} point @param {Reading} reading @returns {[string, string]} a flag and its explanation */
function flagOf(point, { quality, time }) {
  switch (quality) {
    case "stale":
      return ["stale", time ? `Last read at ${momentText(time)}` : ""];
    case "fault":
      return ["fault", "The device calls this measurement invalid"];
    case "unsupported":
      return ["unsupported", "This unit does not have the point"];
    case "pending":
      return [point.poll === "demand" ? "not read" : "", "Not read yet"];
    default:
      return ["", ""];
  }
}

/** @param {Point} point @param {() => Reading | undefined} current */
export function readingView(point, current) {
  const element = html("span", { class: "reading" });
  /** @type {Reading | undefined} */
  let shown;
  function update() {
    const reading = current();
    if (!reading || reading === shown) {
      return;
    }
    shown = reading;
    const [value, unit] = readingParts(point, reading);
    const [flag, explanation] = flagOf(point, reading);
    element.dataset.quality = reading.quality;
    element.title = explanation;
    element.classList.toggle("alarm", point.class === "problem" && reading.value === true);
    fill(element,
      html("span", { class: "value" }, value, unit && html("span", { class: "unit" }, ` ${unit}`)),
      flag && html("span", { class: "flag" }, flag));
  }
  return { element, update };
}

/** @param {HTMLElement} pill @param {"good" | "warning" | "bad" | "idle"} tone @param {string} text */
export function setPill(pill, tone, text) {
  pill.dataset.tone = tone;
  setText(pill, text);
}

export const STATE_TONES = /** @type {const} */ ({ online: "good", connecting: "warning", offline: "bad" });

/** A device's state and last error. */
export function healthView() {
  const pill = html("span", { class: "pill state" });
  const error = html("p", { class: "last-error" });
  /** @param {Device} device */
  function show({ state, last_error: words, last_error_time: time }) {
    setPill(pill, STATE_TONES[state], labelText(state));
    error.classList.toggle("past", state === "online");
    setText(error, words ? `Last error${time ? `, ${momentText(time)}` : ""}: ${words}` : "");
  }
  return { pill, error, show };
}
