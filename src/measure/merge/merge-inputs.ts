import type { FileCoverageData } from 'istanbul-lib-coverage'
import { shapeAsWritten } from '../../compile/module/as-written'
import { getOrCreate, groupBy } from '../../platform/support/collections'
import { relativePath } from '../../platform/support/files'
import { Progress } from '../../platform/support/progress'
import { listed, plural, printable } from '../../platform/support/text'
import type { Warning } from '../../platform/support/warnings'
import type { FileSelection } from '../../platform/vitest/file-selection'
import { addResultTo } from '../../record/combine/add-result'
import { mergeResults } from '../../record/combine/merge-results'
import type { FileResult } from '../../record/model/file-result'
import { hasHits } from '../../record/model/istanbul-data'
import { filesWithGap, type Run } from '../../record/model/run'
import { isScriptFile } from '../../syntax/parsing/original'
import { originalAt } from '../../syntax/parsing/original-file'
import type { Parser } from '../../syntax/parsing/parser'
import { AppResults } from '../app/merge/app-results'
import type { Measurement } from '../collect/measurement'
import { addHitsToUnreported } from '../compiled-forms/unreported-hits'
import { codeLinesOnly, addLineHits } from './line-hits'
import { InputReader, type InputOptions } from './read-inputs'
import { isByLines } from './v8-ranges'

/** Holds other tools' data, merged with each other, until the run's own results are known. */
export class MergedInputs {
  private readonly itemized = new Map<string, FileResult>()
  private readonly byLines = new Map<string, FileCoverageData[]>()
  private readonly app = new AppResults()
  private readonly unmatched = new Map<string, number>()

  /** Reads the inputs one at a time, so that only one is in memory beside the running total. */
  static async read(inputs: string[], options: InputOptions): Promise<MergedInputs> {
    const progress = new Progress()
    const merged = new MergedInputs()
    const reader = new InputReader(options, merged.app)
    for (const [index, input] of inputs.entries()) {
      merged.add(await reader.read(input))
      progress.show('Merging coverage', `${index + 1}/${inputs.length}`)
    }
    progress.clear()
    return merged
  }

  /** Returns one result for each source, for the `merge` command, which has no run of its own. */
  alone(parse: Parser): Map<string, FileResult> {
    for (const path of this.app.paths) {
      const result = getOrCreate(this.itemized, path, () => this.app.itemsOf(path))
      this.noteUnmatched(
        path,
        this.app.addTo(result, () => originalAt(path, parse)),
      )
    }
    for (const [path, fromV8] of this.byLines) {
      const original = originalAt(path, parse)
      const { root } = original
      if (this.itemized.has(path) || (root && isScriptFile(path))) {
        const data = this.itemized.get(path)?.data ?? shapeAsWritten(path, { ...original, root: root! })
        if (!data) continue
        for (const byLines of fromV8) this.noteUnmatched(path, addLineHits({ data }, byLines, original))
        this.itemized.set(path, { data })
      } else {
        this.addItemized(fromV8.map(byLines => ({ data: codeLinesOnly(byLines, original) })))
      }
    }
    return mergeResults(this.itemized.values())
  }

  /** Adds the hits to a run's results. Its own items are kept, unless an app has better ones for a component. */
  async into(run: Run, { measurement, selection, parse }: OwnRun): Promise<Run> {
    const paths = new Set([...this.itemized.keys(), ...this.byLines.keys(), ...this.app.paths])
    // A baseline asks which browser tests still run, so those without a hit are listed too.
    for (const test of this.app.catalog.tests) run.catalog?.numberOf(test)
    const measured = await measurement.including(run, paths)
    const files = new Map(run.files)
    const uncompiled = new Set(filesWithGap(measured, 'does-not-compile'))
    for (const path of paths) {
      const own = structuredClone(measured.files.get(path))
      const other = this.itemized.get(path)
      const fromV8 = this.byLines.get(path) ?? []
      if (own && other) {
        this.noteUnmatched(path, addResultTo(own, other, false))
        addHitsToUnreported(own, other, () => originalAt(path, parse))
      }
      if (own)
        this.noteUnmatched(
          path,
          this.app.addTo(own, () => originalAt(path, parse), run.catalog),
        )
      if (own && fromV8.length) {
        const original = originalAt(path, parse)
        for (const byLines of fromV8) this.noteUnmatched(path, addLineHits(own, byLines, original))
      }
      const result = own ?? (uncompiled.has(path) ? other : undefined)
      if (!result) continue
      if ([other?.data, ...fromV8].some(data => data && hasHits(data))) result.untested = false
      if (!run.files.has(path) && !selection.includes(path)) result.rowless ??= 'unchanged'
      files.set(path, result)
    }
    return { ...run, files: mergeResults(files.values()) }
  }

  warnings(root: string): Warning[] {
    const losses = [...this.app.losses].sort().map((loss): Warning => {
      return { id: 'uncounted-code', message: `Some hits of the browser tests are missing. ${printable(loss)}` }
    })
    return [...losses, this.unmatchedWarning(root) ?? []].flat()
  }

  /** Says how many hits had no item to go to, if any. */
  private unmatchedWarning(root: string): Warning | undefined {
    if (!this.unmatched.size) return undefined
    const files = [...this.unmatched].sort(([, a], [, b]) => b - a)
    const total = files.reduce((sum, [, hits]) => sum + hits, 0)
    const names = listed(files.map(([path, hits]) => `${printable(relativePath(root, path))} (${hits})`))
    return {
      id: 'unmatched-hits',
      message:
        `${plural(total, 'hit')} in the merged data found no partner, so coverage may be understated in ${names}. ` +
        'Compile and count the code with the same options in each suite.',
    }
  }

  private add(results: FileResult[]): void {
    const kinds = groupBy(results, ({ data }) => isByLines(data))
    for (const { data } of kinds.get(true) ?? []) getOrCreate(this.byLines, data.path, () => []).push(data)
    this.addItemized(kinds.get(false) ?? [])
  }

  private addItemized(results: FileResult[]): void {
    const earlier = new Set(results.flatMap(({ data }) => this.itemized.get(data.path) ?? []))
    const merged = mergeResults([...earlier, ...results], (path, hits) => this.noteUnmatched(path, hits))
    for (const [path, result] of merged) this.itemized.set(path, result)
  }

  private noteUnmatched(path: string, hits: number): void {
    if (hits) this.unmatched.set(path, (this.unmatched.get(path) ?? 0) + hits)
  }
}

interface OwnRun {
  measurement: Measurement
  selection: FileSelection
  parse: Parser
}
