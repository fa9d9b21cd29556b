import fs from "node:fs";
import { type PvdEntry, writePvd } from "@arbalest/output";
import { writeWhole } from "../folder/whole-files.js";

/** A .pvd file, which lists the .vtu file of each time. It takes up where a continued run's left off. */
export class TimeSeries {
  private entries: PvdEntry[] = [];

  constructor(private readonly path: string) {
    if (!fs.existsSync(path)) return;
    for (const [, time, file] of fs.readFileSync(path, "utf8").matchAll(/timestep="([^"]*)"[^>]* file="([^"]*)"/g)) {
      this.entries.push({
        time: Number(time),
        file: file.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)),
      });
    }
  }

  /** Entries from that time on belong to steps that were rewound or are being run again, and are dropped. */
  add(entry: PvdEntry): void {
    this.entries = [...this.entries.filter(({ time, file }) => time < entry.time && file !== entry.file), entry];
    writeWhole([{ path: this.path, write: (sink) => writePvd(sink, this.entries) }]);
  }
}
