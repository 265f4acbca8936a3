import type { Untested } from '../collect/untested-files'
import { foldInto, mergeResults } from '../model/merge-results'
import type { FileResult, Outcome } from '../model/outcome'
import { Progress } from '../support/progress'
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

/**
 * Adds other tools' hits to a run's results. The run's own items stay the measure, so its totals and hints hold;
 * `measure` supplies them for files that it has not seen.
 */
export async function foldIntoRun(
  run: Outcome,
  others: Map<string, FileResult>,
  measure: (files: string[]) => Promise<Untested>,
): Promise<Outcome> {
  const unseen = await measure([...others.keys()].filter(path => !run.files.has(path)))
  const files = mergeResults([...run.files.values(), ...unseen.results.filter(({ data }) => others.has(data.path))])
  for (const [path, other] of others) {
    const own = structuredClone(files.get(path))
    if (own) foldInto(own, other, false)
    if (own || unseen.uncompiled.includes(path)) files.set(path, own ?? other)
  }
  return { ...run, files }
}
