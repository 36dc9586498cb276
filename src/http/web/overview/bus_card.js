import { html, setText } from "../base/dom.js";
import { setPill } from "../base/status.js";
import { site } from "../daemon/site.js";

/** @import {Bus, View} from "../base/types.js" */

const TRANSPORTS = { serial: "Serial", tcp: "Modbus TCP", rtu_over_tcp: "RTU over TCP" };
const COUNTS = /** @type {const} */ ([
  ["requests", "Requests"],
  ["timeouts", "Time-outs"],
  ["bad_frames", "Bad frames"],
  ["exceptions", "Exceptions"],
  ["missed_polls", "Missed polls"],
]);

/** @param {Bus} bus @returns {["good" | "warning" | "bad" | "idle", string, string]} */
function stateOf(bus) {
  if (!bus.connected) {
    return bus.last_error ? ["bad", "Disconnected", bus.last_error] : ["idle", "Idle", ""];
  }
  return bus.overloaded
    ? ["warning", "Overloaded", "Live points cannot be read as often as configured. Lengthen an interval."]
    : ["good", "Connected", ""];
}

/** @param {string} name @returns {View} */
export function busCard(name) {
  const pill = html("span", { class: "pill" });
  const place = html("p", { class: "subtitle" });
  const meter = html("progress", { max: 1, "aria-label": `Load of ${name}` });
  const load = html("strong");
  const latency = html("dd");
  const counts = COUNTS.map(() => html("dd"));
  const trouble = html("p", { class: "last-error" });
  const element = html("article", { class: "card bus", "data-bus": name },
    html("header", {}, html("h3", {}, name), pill), place,
    html("div", { class: "load" }, "Load", meter, load),
    html("dl", { class: "figures" },
      html("div", {}, html("dt", {}, "Latency"), latency),
      ...COUNTS.map(([, title], i) => html("div", {}, html("dt", {}, title), counts[i]))),
    trouble);

  function update() {
    const bus = site.buses.find((candidate) => candidate.name === name);
    if (!bus) {
      return;
    }
    const [tone, state, words] = stateOf(bus);
    setPill(pill, tone, state);
    setText(trouble, words);
    setText(place, `${TRANSPORTS[bus.transport]} · ${bus.address}`);
    element.classList.toggle("overloaded", bus.overloaded);
    meter.value = bus.load;
    setText(load, `${Math.round(bus.load * 100)} %`);
    setText(latency, bus.replies > 0 ? `${bus.latency_ms.toFixed(1)} ms` : "–");
    COUNTS.forEach(([key], i) => {
      setText(counts[i], bus[key].toLocaleString("en"));
      counts[i].classList.toggle("attention", (key === "timeouts" || key === "bad_frames") && bus[key] > 0);
    });
  }
  return { element, update };
}
