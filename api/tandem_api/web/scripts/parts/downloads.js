import { download } from "../api/client.js";
import { button, h, hint } from "../dom.js";
import { vehicles } from "../format.js";
import { openDialog } from "./dialog.js";
import { attempt, whileBusy } from "./notices.js";

const FORMATS = [
  ["html", "Report", "HTML, to print or send"],
  ["xlsx", "Workbook", "Excel, with every table"],
  ["svg", "Drawing", "SVG, as on this page"],
  ["dxf", "CAD drawing", "DXF, to scale"],
  ["routing-table", "Routing table", "CSV, for an MES or controller"],
  ["lif", "LIF layout", "A draft for the integrator"],
  ["opentcs", "openTCS model", "A draft, a block for each loop"],
  ["csv", "Stations", "CSV, with each station's loop"],
  ["workloads-csv", "Workloads", "CSV, a row for each loop"],
  ["transfers-csv", "Transfers", "CSV, a row for each transfer"],
  ["routes-csv", "Routes", "CSV, the way of each flow"],
  ["changes-csv", "Work to be done", "CSV, a row for each change"],
  ["proof-csv", "Loads on time", "CSV, a row for each simulated size"],
  ["plant", "Plant", "JSON, with all edits"],
  ["design", "Design", "JSON, as the start of a later plan"],
  ["json", "Whole result", "JSON, for programs"],
];

export function offerDownloads(design, period) {
  const errors = h("div", {});
  const choice = ([format, name, purpose]) => {
    const fetchFile = () => attempt(errors, async () => download(await design.exportAs({ format, period })));
    const words = [h("strong", {}, name), h("small", {}, purpose)];
    return button(words, ({ currentTarget }) => whileBusy(currentTarget, fetchFile), {
      "data-format": format,
    });
  };
  const needs = { "changes-csv": design.scenario.changes, "proof-csv": design.scenario.proof };
  const offered = FORMATS.filter(([format]) => !(format in needs) || needs[format]);
  const dialog = openDialog(
    `Download the design with ${vehicles(design.scenario.loop_count)}`,
    h("div", { class: "formats" }, offered.map(choice)),
    hint(
      period && `Workloads and routes are for ${period}. `,
      "For a report with buffer sizes and lead times, simulate first.",
    ),
    errors,
    h(
      "div",
      { class: "actions" },
      button("Close", () => dialog.close()),
    ),
  );
}
