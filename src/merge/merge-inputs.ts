import { Progress } from '../support/progress'
import { mergeResults, foldInto, type FileResult } from './merge-files'
import { readInput, type InputOptions } from './read-inputs'

/** One result for each source in the input files. Only one file's data is held beside the running total. */
export function mergeInputs(inputs: string[], options: InputOptions): Map<string, FileResult> {
  const progress = new Progress('Coverage: merging', inputs.length)
  let merged = new Map<string, FileResult>()
  for (const input of inputs) {
    merged = mergeResults([...merged.values(), ...readInput(input, options)])
    progress.step()
  }
  progress.clear()
  return merged
}

/** Adds other tools' hits to a run's results. The run's own items stay the measure, so its totals do not move. */
export function foldIntoRun(run: Map<string, FileResult>, others: Map<string, FileResult>): Map<string, FileResult> {
  const files = new Map(run)
  for (const [path, other] of others) {
    const own = files.get(path)
    const copy = own && structuredClone(own)
    if (copy) foldInto(copy, other, false)
    files.set(path, copy ?? other)
  }
  return new Map([...files].sort(([a], [b]) => (a < b ? -1 : 1)))
}
