import type { Measurement } from '../collect/measurement'
import { foldInto, mergeResults } from '../model/merge-results'
import type { FileResult, Outcome } from '../model/outcome'
import { Progress } from '../support/progress'
import { InputReader, type InputOptions } from './read-inputs'

/** One result for each source in the input files. Only one file's data is held beside the running total. */
export async function mergeInputs(inputs: string[], options: InputOptions): Promise<Map<string, FileResult>> {
  const progress = new Progress('Coverage: merging', inputs.length)
  const reader = new InputReader(options)
  const merged = new Map<string, FileResult>()
  for (const input of inputs) {
    const results = await reader.read(input)
    const earlier = new Set(results.flatMap(({ data }) => merged.get(data.path) ?? []))
    for (const [path, result] of mergeResults([...earlier, ...results])) merged.set(path, result)
    progress.step()
  }
  progress.clear()
  return mergeResults(merged.values())
}

/** Adds other tools' hits to a run's results. The run's own items stay the measure, so its totals and hints hold. */
export async function foldIntoRun(
  run: Outcome,
  others: Map<string, FileResult>,
  measurement: Measurement,
): Promise<Outcome> {
  const measured = await measurement.including(run, others.keys())
  const files = new Map(run.files)
  for (const [path, other] of others) {
    const own = structuredClone(measured.files.get(path))
    if (own) foldInto(own, other, false)
    if (own || measured.uncompiled.includes(path)) files.set(path, own ?? other)
  }
  return { ...run, files: mergeResults(files.values()) }
}
