// A browser's own number input may drop a decimal comma, turning 21,5 into 215, and follows the mouse wheel.
import { html, iconButton } from "../base/dom.js";
import { decimalsOf } from "../base/format.js";

/** @import {Limits} from "../base/types.js" */

/** As a JSON number, or "" if it is none or could be read in two ways, as 1,000. @param {string} typed */
function normalise(typed) {
  const parts = /^([-+]?)0*(\d*)(?:[.,](\d*))?(e[-+]?\d+)?$/i.exec(typed.trim());
  if (!parts || !/^\s*[-+]?[.,]?\d/.test(typed) || /[1-9]\d*,\d{3}\s*$/.test(typed)) {
    return "";
  }
  const [, sign, whole, fraction, exponent = ""] = parts;
  return `${sign === "-" ? "-" : ""}${whole || "0"}${fraction ? `.${fraction}` : ""}${exponent}`;
}

/** @param {string} label @param {string} initial @param {string} unit @param {Limits} limits */
export function numberInput(label, initial, unit, limits) {
  const [min, max] = [Number(limits.min ?? -Infinity), Number(limits.max ?? Infinity)];
  const step = limits.step ?? 1;
  const decimals = Math.max(decimalsOf(initial), decimalsOf(String(step)));
  const input = html("input", {
    value: initial, autocomplete: "off", role: "spinbutton",
    inputmode: min >= 0 ? "decimal" : "text", // a phone's number pad may lack the minus
    "aria-label": label, "aria-valuemin": limits.min, "aria-valuemax": limits.max,
  });

  /** @param {number} direction */
  function nudge(direction) {
    const next = Number(normalise(input.value)) + direction * step;
    if (Math.abs(next) <= Number.MAX_SAFE_INTEGER) {
      input.value = Math.min(max, Math.max(min, next)).toFixed(decimals).replace(/^-(?=[0.]+$)/, "");
    }
  }

  function digits() {
    const number = normalise(input.value);
    if (!number) {
      throw new Error("Enter a number such as 21.5, without thousands separators.");
    }
    return number;
  }

  input.addEventListener("keydown", (event) => {
    if (event.key === "ArrowUp" || event.key === "ArrowDown") {
      event.preventDefault();
      nudge(event.key === "ArrowUp" ? 1 : -1);
    }
  });
  const less = iconButton("minus", "Less", () => nudge(-1));
  const more = iconButton("plus", "More", () => nudge(1));
  less.tabIndex = more.tabIndex = -1;
  const element = html("div", { class: "stepper" },
    less, input, unit && html("span", { class: "unit" }, unit), more);
  return { element, digits };
}
