import type { Module } from "../../../decode/index.ts";
import type { Program } from "../../../machine/index.ts";
import { meterBySegment, type MeteredModule, type Schedule } from "../../../meter/index.ts";

export function meterWithDepartures(module: Module, schedule: Schedule, _copyBudget: boolean): MeteredModule {
  return meterBySegment(module, schedule);
}

export function departureWarnings(_program: Program): string[] {
  return [];
}
