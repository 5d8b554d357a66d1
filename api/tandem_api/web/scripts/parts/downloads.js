import { download } from "../api/client.js";
import { button, h } from "../dom.js";
import { openDialog } from "./dialog.js";
import { attempt, whileBusy } from "./notices.js";

const FORMATS = [
  ["html", "Report", "HTML, to print or send"],
  ["xlsx", "Workbook", "Excel, with every table"],
  ["svg", "Drawing", "SVG, as on this page"],
  ["dxf", "CAD drawing", "DXF, to scale"],
  ["lif", "Fleet layout", "LIF, for a fleet manager"],
  ["csv", "Stations", "CSV, with the loop of each"],
  ["workloads-csv", "Workloads", "CSV, a row for each loop"],
  ["transfers-csv", "Transfers", "CSV, a row for each conveyor"],
  ["routes-csv", "Routes", "CSV, the way of each flow"],
  ["design", "Design", "JSON, to plan again from"],
  ["json", "Whole result", "JSON, for programs"],
];

export function offerDownloads(design) {
  const errors = h("div", {});
  const choice = ([format, name, purpose]) => {
    const fetchFile = () => attempt(errors, async () => download(await design.exportAs(format)));
    const words = [h("strong", {}, name), h("small", {}, purpose)];
    return button(words, ({ currentTarget }) => whileBusy(currentTarget, fetchFile), {
      "data-format": format,
    });
  };
  const dialog = openDialog(
    `Download the design with ${design.scenario.loop_count} vehicles`,
    h("div", { class: "formats" }, FORMATS.map(choice)),
    errors,
    h(
      "div",
      { class: "actions" },
      button("Close", () => dialog.close()),
    ),
  );
}
