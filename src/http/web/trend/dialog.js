import { showDialog } from "../base/dialog.js";
import { button, html, icon, iconButton, setText } from "../base/dom.js";
import { decimalsOf, errorText, momentText } from "../base/format.js";
import { readingView } from "../base/status.js";
import { readingOf, site, watchSite } from "../daemon/site.js";
import { hasStates } from "./axes.js";
import { trendChart } from "./chart.js";
import { fetchCsv, fetchSeries, liveRecord } from "./series.js";

/** @import {Point} from "../base/types.js" */
/** @import {Series} from "./series.js" */

const RANGES = { "10 min": 600, "1 h": 3600, "6 h": 21600, "24 h": 86400, "7 d": 604800, "30 d": 2592000 };
const LEAST_REFRESH_MS = 2000;
const REFRESHES_A_PERIOD = 1000;
const HISTORY_OFF = "History is off, so this shows only what happens while it is open. " +
  "To keep trends, add “history: {retention: 30d}” to the configuration.";

// The next chart opens with the range of the last.
let range = RANGES["1 h"];

/** @param {Point} point */
export function canChart(point) {
  return ["number", "boolean", "enum", "time"].includes(point.kind);
}

/** @param {() => void} onChange */
function rangePicker(onChange) {
  return html("div", { class: "ranges", role: "radiogroup", "aria-label": "Period" },
    ...Object.entries(RANGES).map(([title, seconds]) => {
      const input = html("input", { type: "radio", name: "range", checked: seconds === range });
      input.addEventListener("change", () => {
        range = seconds;
        onChange();
      });
      return html("label", {}, input, title);
    }));
}

/** A plain link could not send the token. @param {string} device @param {Point} point */
async function downloadCsv(device, point) {
  const href = URL.createObjectURL(await fetchCsv(device, point, range));
  html("a", { href, download: `${device}-${point.name}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {Series} series */
function startText({ spans }) {
  return spans.length > 0 ? `The record starts at ${momentText(spans[0].from)}` : "";
}

/** @param {Point} point */
function legend(point) {
  return html("p", { class: "legend" },
    html("span", { class: "line" }, "Value"),
    !hasStates(point) && html("span", { class: "band" }, "Minimum to maximum"),
    html("span", { class: "gap" }, "No value"));
}

/** @param {string} device @param {Point} point */
export async function showTrend(device, point) {
  const record = site.health?.history ? null : liveRecord(point);
  const current = () => readingOf(device, point.name);
  const reading = readingView(point, current);
  const chart = trendChart(point);
  const message = html("p", { class: "message error", role: "alert" });
  const start = html("p");
  const report = (/** @type {unknown} */ error) => setText(message, errorText(error));
  const exportButton = button({ class: "export" }, () => downloadCsv(device, point).catch(report),
    icon("download"), "CSV");
  /** @type {HTMLDialogElement} */
  const dialog = html("dialog", { class: "trend", "aria-label": `Trend of ${point.title}` },
    html("header", {},
      html("div", {}, html("h2", {}, point.title), html("p", { class: "subtitle" }, device)),
      reading.element, iconButton("close", "Close", () => dialog.close())),
    record ? html("p", { class: "message" }, HISTORY_OFF)
      : html("div", { class: "toolbar" }, rangePicker(refresh), exportButton),
    message, chart.element, !record && html("footer", {}, legend(point), start));
  /** @type {Series | null} */
  let series = null;
  let decimals = current()?.digits ? 0 : 2;
  let timer = 0;
  let turn = 0;

  function draw() {
    if (series && dialog.open) {
      chart.draw(series, decimals);
    }
  }

  function follow() {
    decimals = Math.max(decimals, decimalsOf(current()?.digits ?? ""));
    reading.update();
    record?.add(site.link === "live" ? current() : undefined);
  }

  async function refresh() {
    const mine = ++turn;
    clearTimeout(timer);
    follow(); // a hidden tab tells no watchers
    const outcome = record?.series() ?? await fetchSeries(device, point, range).catch(errorText);
    if (mine === turn && dialog.open) {
      series = typeof outcome === "string" ? series : outcome;
      setText(message, typeof outcome === "string" ? outcome : site.health?.history_error ?? "");
      draw();
      const period = series ? series.to - series.from : 0;
      setText(start, series && period < 1000 * range / 2 ? startText(series) : "");
      timer = setTimeout(refresh, Math.max(LEAST_REFRESH_MS, period / REFRESHES_A_PERIOD));
    }
  }

  const closed = showDialog(dialog);
  const unwatch = watchSite(follow);
  const resizes = new ResizeObserver(draw);
  resizes.observe(chart.element);
  refresh();
  await closed;
  unwatch();
  resizes.disconnect();
  clearTimeout(timer);
}
