// Tells whether edits can be why some code ran in one run and not in another. When unsure, they can.
import { getOrCreate } from '../../platform/support/collections'
import { isProse } from '../../platform/support/prose'
import { usagesIn } from '../../record/formats/file-entry'
import { fromSteps } from '../../record/formats/test-sets'
import { testsOfItem } from '../../record/model/file-result'
import type { FollowedItem } from './follow/follow-items'
import type { Measured } from './format'
import { entryOf } from './packing'

export class Influence {
  private readonly runs: Measured[]
  private readonly testFiles: Set<string>
  private readonly reformatted: Set<string>
  private readonly runners = new Map<string, Set<string> | undefined>()

  constructor(
    private readonly earlier: Measured,
    private readonly present: Measured,
    reformatted: string[],
  ) {
    this.runs = [earlier, present]
    this.testFiles = new Set(
      this.runs.flatMap(({ tests, testsRun = {} }) => [...tests.map(({ file }) => file), ...Object.keys(testsRun)]),
    )
    this.reformatted = new Set(reformatted)
  }

  isTestFile(file: string): boolean {
    return this.testFiles.has(file)
  }

  /** Whether a file is a test or a measured source in either run. */
  isKnown(file: string): boolean {
    return this.isTestFile(file) || this.runs.some(({ files }) => Object.hasOwn(files, file))
  }

  /** Whether the edit of a file can change what any test does. */
  matters(file: string): boolean {
    return !this.reformatted.has(file) && (this.isKnown(file) || !isProse(file.replace(/^(\.\.\/)+/, '')))
  }

  /** The test files in which other tests ran, as when one is skipped on some machines. */
  get filesWithOtherTests(): string[] {
    const [before, now] = this.runs.map(({ testsRun }) => testsRun)
    return before && now ? Object.keys({ ...before, ...now }).filter(file => before[file] !== now[file]) : []
  }

  /** The test files that ran an item in either run. Undefined when that is not recorded. */
  testFilesOf({ from, earlierKey, to, key }: FollowedItem): Set<string> | undefined {
    const files = [
      ...testsOfItem(from.result, earlierKey).map(index => this.earlier.tests[index]?.file),
      ...(key === undefined ? [] : testsOfItem(to.result, key)).map(index => this.present.tests[index]?.file),
    ]
    return files.length ? new Set(files.flatMap(file => file ?? [])) : undefined
  }

  /** Whether the edit of one of `files` can decide if `testFiles` run an item. */
  reaches(files: string[], { from, to }: FollowedItem, testFiles: Set<string> | undefined): boolean {
    return files.some(file => {
      if (!this.matters(file) || testFiles?.size === 0) return false
      if (!testFiles || file === from.name || file === to.name || testFiles.has(file)) return true
      const runners = this.runnersOf(file)
      return runners ? [...testFiles].some(test => runners.has(test)) : !this.isTestFile(file)
    })
  }

  /** The sources of which some of these test files ran any code. */
  sourcesRunBy(testFiles: string[]): string[] {
    return Object.keys(this.earlier.files).filter(file => {
      const runners = this.runnersOf(file)
      return testFiles.some(test => runners?.has(test))
    })
  }

  /** The test files that ran any code of a source. Undefined for a file without counters, which any test may use. */
  private runnersOf(file: string): Set<string> | undefined {
    return getOrCreate(this.runners, file, () => this.findRunners(file))
  }

  private findRunners(file: string): Set<string> | undefined {
    const withFile = this.runs.filter(({ files }) => Object.hasOwn(files, file))
    if (!withFile.length || withFile.some(({ tests }) => !tests.length)) return undefined
    if (this.present.sharedSources?.has(file)) return undefined
    return new Set(
      withFile.flatMap(({ files, sets, tests }) =>
        [...new Set(usagesIn(entryOf(files[file]!)).map(([set]) => set))].flatMap(set =>
          fromSteps(sets[set]!).map(index => tests[index]!.file),
        ),
      ),
    )
  }
}
