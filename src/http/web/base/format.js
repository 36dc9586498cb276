/** @import {Point, Reading} from "./types.js" */

/** "frost_protection" as "Frost protection". @param {string | number} label */
export function labelText(label) {
  const words = String(label).replaceAll("_", " ");
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** @param {Point} point @param {Reading["value"]} value */
export function valueText(point, value) {
  if (value === null) {
    return "–";
  }
  if (typeof value === "boolean") {
    const [no, yes] = point.class === "problem" ? ["OK", "Problem"] : ["Off", "On"];
    return value ? yes : no;
  }
  if (point.kind === "clock") {
    return String(value).replace("T", " ");
  }
  return point.kind === "text" ? String(value) : labelText(value);
}

/** The value and its unit; a label such as "off" has none. @param {Point} point @param {Reading} reading */
export function readingParts(point, reading) {
  return reading.digits ? [reading.digits, reading.unit ?? ""] : [valueText(point, reading.value), ""];
}

/** @param {Point} point @param {Reading} reading */
export function readingText(point, reading) {
  return readingParts(point, reading).join(" ").trim();
}

/** @param {number} count @param {string} noun */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {string} number */
export function decimalsOf(number) {
  return /\.(\d+)/.exec(number)?.[1].length ?? 0;
}

/** In the browser's time zone, with the day unless that is today. @param {string | number} time */
export function momentText(time) {
  const date = new Date(time);
  const clock = date.toLocaleTimeString("en-GB");
  return date.toDateString() === new Date().toDateString() ? clock : `${dayText(date)}, ${clock}`;
}

/** @param {Date} date */
export function dayText(date) {
  return date.toLocaleDateString("en-GB", { day: "numeric", month: "short" });
}

/** @param {unknown} error */
export function errorText(error) {
  return error instanceof Error ? error.message : String(error);
}
