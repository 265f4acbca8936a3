import { addResultTo } from '../../combine/add-result'
import { mergeResults } from '../../combine/merge-results'
import { withUnreported, type FileResult } from '../../model/outcome'
import { TestCatalog } from '../../model/test-catalog'
import { getOrCreate, mapValues } from '../../support/collections'
import type { Original } from '../../syntax/original'
import { addAppHits, shapeOf } from './add-app-hits'

/** Holds the data of `appCoverage`, with one result for each compiled form of each source. */
export class AppResults {
  /** The browser tests that the results' numbers stand for. */
  readonly catalog = new TestCatalog()
  private readonly files = new Map<string, Map<string, FileResult>>()

  get paths(): Iterable<string> {
    return this.files.keys()
  }

  add(result: FileResult): void {
    const forms = getOrCreate(this.files, result.data.path, () => new Map())
    const shape = shapeOf(result)
    if (forms.has(shape)) addResultTo(forms.get(shape), result, false)
    else forms.set(shape, result)
  }

  /** Returns the items that a source gets when no other data has it, without hits. */
  itemsOf(path: string): FileResult {
    const forms = this.formsOf(path).map(form => withoutHits(structuredClone(form)))
    return mergeResults(forms).get(path)!
  }

  /** Adds a source's hits to a result, and returns how many found no item. Tests are added only with a `catalog`. */
  addTo(own: FileResult, readOriginal: () => Original, catalog?: TestCatalog): number {
    let unmatched = 0
    for (const form of this.formsOf(own.data.path)) {
      for (const result of withUnreported(form)) {
        const renumber = (numbers: number[]): number[] =>
          numbers.map(number => catalog!.numberOf(this.catalog.tests[number]!))
        result.tests = catalog && result.tests && mapValues(result.tests, renumber)
      }
      unmatched += addAppHits(own, form, readOriginal)
    }
    return unmatched
  }

  /** The order must not depend on the names of the data files, which are random. */
  private formsOf(path: string): FileResult[] {
    return [...(this.files.get(path) ?? [])].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, form]) => form)
  }
}

function withoutHits(form: FileResult): FileResult {
  for (const result of withUnreported(form)) {
    const { s, f, b } = result.data
    Object.assign(result.data, {
      s: mapValues(s, () => 0),
      f: mapValues(f, () => 0),
      b: mapValues(b, arms => arms.map(() => 0)),
    })
    result.tests = undefined
  }
  return form
}
