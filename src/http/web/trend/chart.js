// A plot with a cursor, which a pointer or the arrow keys move.
import { fill, html, setText, svg } from "../base/dom.js";
import { momentText } from "../base/format.js";
import { hasStates, valueAxis } from "./axes.js";
import { plot } from "./plot.js";

/** @import {Point} from "../base/types.js" */
/** @import {ValueAxis} from "./axes.js" */
/** @import {Series, Span} from "./series.js" */

/** @param {Span[]} spans without gaps @param {(value: number) => string} text */
function summaryText(spans, text) {
  /** @type {(weigh: (span: Span) => number) => number} */
  const sum = (weigh) => spans.reduce((total, span) => total + weigh(span) * (span.to - span.from), 0);
  return [
    `Minimum ${text(Math.min(...spans.map((span) => span.min)))}`,
    `mean ${text(sum((span) => span.value ?? 0) / sum(() => 1))}`,
    `maximum ${text(Math.max(...spans.map((span) => span.max)))}`,
  ].join(" · ");
}

/** @param {Span} span @param {boolean} states @param {(value: number) => string} text */
function spanText({ from, value, min, max }, states, text) {
  let words = "no value";
  if (value !== null && min === max) {
    words = text(min);
  } else if (value !== null) {
    words = states ? "changing" : `${text(value)} (${text(min)} to ${text(max)})`;
  }
  return `${momentText(from)} · ${words}`;
}

/** @param {Point} point */
export function trendChart(point) {
  const states = hasStates(point);
  const canvas = svg("svg", {
    tabindex: 0, role: "img", "aria-label": `Trend of ${point.title}. The arrow keys step through it.`,
  });
  const cursor = svg("line", { class: "cursor" });
  const readout = html("p", { class: "readout" });
  const element = html("div", { class: states ? "chart states" : "chart" }, readout, canvas);
  /** @type {{series: Series, axis: ValueAxis, x: (time: number) => number} | null} */
  let drawn = null;
  /** @type {number | null} */
  let cursorTime = null;

  function updateReadout() {
    if (!drawn) {
      return;
    }
    const { series, axis, x } = drawn;
    const span = series.spans[indexAt(cursorTime)];
    /** @type {(value: number) => string} */
    const text = (value) => `${axis.text(value)} ${series.unit}`.trim();
    cursor.setAttribute("visibility", span ? "visible" : "hidden");
    if (span) {
      cursor.setAttribute("transform", `translate(${x(cursorTime ?? 0)})`);
      setText(readout, spanText(span, states, text));
    } else {
      setText(readout, states ? "" : summaryText(series.spans.filter(({ value }) => value !== null), text));
    }
  }

  /** @param {number | null} time */
  function indexAt(time) {
    return drawn?.series.spans.findIndex(({ from, to }) => time !== null && from <= time && time < to) ?? -1;
  }

  /** @param {number | null} time */
  function moveCursor(time) {
    cursorTime = time;
    updateReadout();
  }

  /** @param {PointerEvent} event */
  function followPointer(event) {
    if (drawn) {
      const { series: { from, to }, x } = drawn;
      const offset = event.clientX - canvas.getBoundingClientRect().left;
      moveCursor(from + (to - from) * (offset - x(from)) / (x(to) - x(from)));
    }
  }

  canvas.addEventListener("pointerdown", followPointer);
  canvas.addEventListener("pointermove", followPointer);
  canvas.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && moveCursor(null));
  canvas.addEventListener("focus", () => readout.setAttribute("aria-live", "polite"));
  canvas.addEventListener("blur", () => {
    readout.removeAttribute("aria-live");
    moveCursor(null);
  });
  canvas.addEventListener("keydown", (event) => {
    const spans = drawn?.series.spans ?? [];
    const direction = Number(event.key === "ArrowRight") - Number(event.key === "ArrowLeft");
    const index = indexAt(cursorTime);
    const span = direction ? spans[index < 0 ? spans.length - 1 : index + direction] : null;
    if (span) {
      event.preventDefault();
      moveCursor((span.from + span.to) / 2);
    }
  });

  /** @param {Series} series @param {number} decimals */
  function draw(series, decimals) {
    const known = series.spans.filter((span) => span.value !== null);
    if (known.length === 0) {
      drawn = null;
      setText(readout, "");
      fill(canvas, svg("text", { x: "50%", y: "50%", "text-anchor": "middle" }, "No values in this period"));
      return;
    }
    const axis = valueAxis(point, known, decimals);
    const { shapes, x, top, bottom } = plot(series, axis, states, canvas.clientWidth, canvas.clientHeight);
    cursor.setAttribute("y1", String(top));
    cursor.setAttribute("y2", String(bottom));
    fill(canvas, ...shapes, cursor);
    drawn = { series, axis, x };
    updateReadout();
  }
  return { element, draw };
}
