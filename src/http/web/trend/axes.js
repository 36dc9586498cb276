// Chooses a chart's scales and ticks.
import { dayText, valueText } from "../base/format.js";

/** @import {Point} from "../base/types.js" */
/** @import {Span} from "./series.js" */

/** @typedef {{at: number, text: string}} Tick `at` runs from 0 to 1 along the axis */

/**
 * @typedef {object} ValueAxis
 * @property {(value: number) => number} place
 * @property {(value: number) => string} text
 * @property {Tick[]} ticks
 */

const [MINUTE, HOUR, DAY] = [60, 3600, 86400];
const TIME_STEPS = [10, 30, MINUTE, 2 * MINUTE, 5 * MINUTE, 10 * MINUTE, 30 * MINUTE, HOUR, 2 * HOUR,
  3 * HOUR, 6 * HOUR, 12 * HOUR, DAY, 2 * DAY, 4 * DAY, 7 * DAY, 14 * DAY];

/** @param {number} minutes */
function timeOfDayText(minutes) {
  const whole = Math.round(minutes);
  return [Math.floor(whole / 60), whole % 60].map((part) => String(part).padStart(2, "0")).join(":");
}

/** The least of 1, 2 and 5 times a power of ten that reaches `rough`. @param {number} rough */
function roundStep(rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * ([1, 2, 5].find((factor) => factor * power >= rough * 0.999) ?? 10);
}

/** @param {Point} point @param {Span[]} spans @param {number} decimals @returns {ValueAxis} */
function numberAxis(point, spans, decimals) {
  const least = Math.min(...spans.map((span) => span.min));
  const most = Math.max(...spans.map((span) => span.max));
  const step = roundStep(Math.max((most - least) / 5, 10 ** -decimals, Math.abs(most) * 1e-12));
  const margin = least === most ? 1 : 0;
  const first = Math.floor(least / step) - margin;
  const steps = Math.max(1, Math.ceil(most / step) + margin - first);
  /** @type {(value: number, digits: number) => string} */
  const format = (value, digits) => (point.kind === "time" ? timeOfDayText(value) : value.toFixed(digits));
  const tickDecimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  return {
    place: (value) => (value / step - first) / steps,
    text: (value) => format(value, decimals),
    ticks: Array.from({ length: steps + 1 },
      (_, i) => ({ at: i / steps, text: format((first + i) * step, tickDecimals) })),
  };
}

/** A level for each state that occurs. @param {Point} point @param {Span[]} spans @returns {ValueAxis} */
function stateAxis(point, spans) {
  const seen = point.kind === "boolean" ? [0, 1] : spans.flatMap((span) => [span.min, span.max]);
  const codes = [...new Set(seen)].sort((a, b) => a - b);
  /** @type {(code: number) => number} */
  const place = (code) => (codes.indexOf(code) + 0.5) / codes.length;
  /** @type {(code: number) => string} */
  const text = (code) => valueText(point, point.kind === "boolean" ? code === 1 : point.enum?.[code] ?? code);
  return { place, text, ticks: codes.map((code) => ({ at: place(code), text: text(code) })) };
}

/** @param {Point} point */
export function hasStates(point) {
  return point.kind === "boolean" || point.kind === "enum";
}

/** @param {Point} point @param {Span[]} spans some, and no gaps @param {number} decimals */
export function valueAxis(point, spans, decimals) {
  return hasStates(point) ? stateAxis(point, spans) : numberAxis(point, spans, decimals);
}

/** At round times of the browser's zone. @param {number} from @param {number} to @param {number} most */
export function timeTicks(from, to, most) {
  const step = TIME_STEPS.find((seconds) => (to - from) / 1000 / seconds <= most) ?? 30 * DAY;
  const start = new Date(from);
  const first = Math.floor((start.getHours() * HOUR + start.getMinutes() * MINUTE) / step) * step;
  /** @type {Tick[]} */
  const ticks = [];
  for (let seconds = first; ; seconds += step) {
    const date = new Date(start.getFullYear(), start.getMonth(), start.getDate(), 0, 0, seconds);
    if (date.getTime() > to) {
      return ticks;
    }
    if (date.getTime() >= from) {
      const clock = date.toLocaleTimeString("en-GB").slice(0, step < MINUTE ? 8 : 5);
      ticks.push({ at: (date.getTime() - from) / (to - from), text: seconds % DAY ? clock : dayText(date) });
    }
  }
}
