// The input that fits each kind of point. Limits guide the user; the daemon has the last word.
import { html } from "../base/dom.js";
import { labelText, valueText } from "../base/format.js";
import { numberInput } from "./number_input.js";

/** @import {Limits, Point, Reading} from "../base/types.js" */
/** @import {Entry} from "../daemon/write.js" */

/**
 * @typedef {object} Field
 * @property {HTMLElement} element
 * @property {() => Entry} entry throws if the input is incomplete
 * @property {Entry[]} shortcuts values that the input cannot hold, such as "off"
 * @property {string} hint
 */

/** @param {string | number | boolean} value @param {string} text @returns {Entry} */
function entryOf(value, text = String(value)) {
  return { json: JSON.stringify(value), text };
}

/** @param {Point} point */
function specialLabels(point) {
  return (point.choices ?? []).map((label) => entryOf(label, labelText(label).toLowerCase()));
}

/** @param {Limits} limits @param {string} unit @param {string} stepUnit */
function limitsText({ min, max, step }, unit, stepUnit = "") {
  let range = "";
  if (min !== undefined) {
    range = max === undefined ? `at least ${min}` : `${min} to ${max}`;
  } else if (max !== undefined) {
    range = `at most ${max}`;
  }
  const steps = step !== undefined && step !== 1 && `in steps of ${step} ${stepUnit}`.trim();
  return labelText([range && `${range} ${unit}`.trim(), steps].filter(Boolean).join(", "));
}

/** @param {Point} point @param {Reading | undefined} reading @param {string} unit @returns {Field} */
function numberField(point, reading, unit) {
  const limits = point.limits_by_unit?.[unit] ?? point;
  const { element, digits } = numberInput(point.title, reading?.digits ?? "", unit, limits);
  const entry = () => ({ json: digits(), text: `${digits()} ${unit}`.trim() });
  return { element, entry, shortcuts: specialLabels(point), hint: limitsText(limits, unit) };
}

/** @param {Point} point @param {Reading | undefined} reading @returns {Field} */
function choiceField(point, reading) {
  const choices = point.kind === "boolean" ? [false, true] : point.choices ?? [];
  const element = html("select", { "aria-label": point.title },
    !choices.some((choice) => choice === reading?.value) && html("option", { value: "" }, "Choose…"),
    ...choices.map((choice, i) =>
      html("option", { value: i, selected: choice === reading?.value }, valueText(point, choice))));
  function entry() {
    if (element.value === "") {
      throw new Error("Choose a value.");
    }
    const choice = choices[Number(element.value)];
    return entryOf(choice, valueText(point, choice));
  }
  return { element, entry, shortcuts: [], hint: "" };
}

/**
 * @param {Point} point
 * @param {string} type
 * @param {string} value
 * @param {Limits} limits
 * @param {(text: string) => string} finish
 * @returns {Field}
 */
function nativeField(point, type, value, limits, finish = (text) => text) {
  const { min, max, step } = limits;
  const element = html("input", { type, value, min, max, step, "aria-label": point.title });
  function entry() {
    if (element.value === "" && type !== "text") {
      throw new Error(`Enter a complete ${type === "datetime-local" ? "date and time" : type}.`);
    }
    return entryOf(finish(element.value));
  }
  return { element, entry, shortcuts: [], hint: "" };
}

/** A browser's time input ends at 23:59. @param {Point} point @param {string} value @returns {Field} */
function timeField(point, value) {
  const reachesMidnight = (point.max ?? "24:00") === "24:00";
  const limits = { min: point.min, max: reachesMidnight ? "23:59" : point.max, step: 60 * (point.step ?? 1) };
  return {
    ...nativeField(point, "time", /^([01]\d|2[0-3]):/.test(value) ? value : "", limits),
    shortcuts: [...(reachesMidnight ? [entryOf("24:00")] : []), ...specialLabels(point)],
    hint: limitsText(point, "", "minutes"),
  };
}

/** @param {Point} point @param {string} value @returns {Field} */
function dateField(point, value) {
  const limits = { min: point.min && `${point.min}-01-01`, max: point.max && `${point.max}-12-31` };
  return nativeField(point, "date", value, limits);
}

/** A browser leaves out seconds that are zero. @param {Point} point @param {string} value @returns {Field} */
function clockField(point, value) {
  return {
    ...nativeField(point, "datetime-local", value, { step: 1 }, (text) => `${text}:00`.slice(0, 19)),
    shortcuts: [entryOf("now")],
    hint: "“Now” is the gateway’s local time.",
  };
}

/** @param {Point} point @param {Reading | undefined} reading @param {string} unit @returns {Field} */
export function fieldFor(point, reading, unit) {
  const value = String(reading?.value ?? "");
  switch (point.kind) {
    case "number":
      return numberField(point, reading, unit);
    case "enum":
    case "boolean":
      return choiceField(point, reading);
    case "time":
      return timeField(point, value);
    case "date":
      return dateField(point, value);
    case "clock":
      return clockField(point, value);
    default:
      return nativeField(point, "text", value, {});
  }
}
