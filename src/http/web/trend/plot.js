// Draws a series in SVG: the mean as a line, the minimum and maximum as a band, and gaps as gaps.
import { svg } from "../base/dom.js";
import { timeTicks } from "./axes.js";

/** @import {ValueAxis} from "./axes.js" */
/** @import {Series, Span} from "./series.js" */

const MARGIN = { top: 10, right: 8, bottom: 26 };
const LETTER_WIDTH = 7.5;
const TICK_WIDTH = 90;

/** The stretches without a gap. @param {Span[]} spans */
function runsOf(spans) {
  /** @type {Span[][]} */
  const runs = [[]];
  for (const span of spans) {
    if (span.value === null) {
      runs.push([]);
    } else {
      runs[runs.length - 1].push(span);
    }
  }
  return runs.filter((run) => run.length > 0);
}

/**
 * When the line passes through a span's value: at a step's middle, or at both ends of a value that held.
 * @param {Span[]} run
 * @param {number} index
 * @param {number} step
 */
function cornersOf(run, index, step) {
  const { from, to } = run[index];
  const inset = Math.min(step, to - from) / 2;
  return [index === 0 ? from : from + inset, index === run.length - 1 ? to : to - inset];
}

/**
 * @param {Series} series
 * @param {ValueAxis} axis
 * @param {boolean} states whether the values are states, which have no mean
 * @param {number} width
 * @param {number} height
 */
export function plot(series, axis, states, width, height) {
  const longest = Math.max(...axis.ticks.map((tick) => tick.text.length));
  const left = Math.min(width / 3, 12 + LETTER_WIDTH * longest);
  const [right, top, bottom] = [width - MARGIN.right, MARGIN.top, height - MARGIN.bottom];
  /** @type {(share: number) => number} */
  const across = (share) => left + share * (right - left);
  /** @type {(share: number) => number} */
  const up = (share) => bottom - share * (bottom - top);
  /** @type {(time: number) => number} */
  const x = (time) => across((time - series.from) / (series.to - series.from));

  /** @param {Span[]} run @param {"value" | "min" | "max"} key */
  const trace = (run, key) => run.flatMap((span, i) => cornersOf(run, i, states ? 0 : series.step)
    .map((time) => `${x(time).toFixed(1)},${up(axis.place(span[key] ?? 0)).toFixed(1)}`));

  const grid = axis.ticks.flatMap(({ at, text }) => [
    svg("line", { class: "grid", x1: left, x2: right, y1: up(at), y2: up(at) }),
    svg("text", { x: left - 8, y: up(at) + 4, "text-anchor": "end" }, text),
  ]);
  const times = timeTicks(series.from, series.to, (right - left) / TICK_WIDTH + 1)
    .filter(({ at }) => across(at) < width - 24)
    .map(({ at, text }) => svg("text", { x: across(at), y: height - 6, "text-anchor": "middle" }, text));
  const gaps = series.spans.filter((span) => span.value === null).map(({ from, to }) => svg("rect",
    { class: "gap", x: x(from), y: top, width: Math.max(0, x(to) - x(from)), height: bottom - top }));
  const curves = runsOf(series.spans).flatMap((run) => [
    svg("polygon",
      { class: "band", points: [...trace(run, "max"), ...trace(run, "min").reverse()].join(" ") }),
    svg("polyline", { class: "line", points: trace(run, states ? "max" : "value").join(" ") }),
  ]);
  return { shapes: [svg("g", {}, ...gaps), ...grid, ...times, ...curves], x, top, bottom };
}
