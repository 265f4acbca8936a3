import { getOrCreate, groupBy, mapValues } from '../../../platform/support/collections'
import { addResultTo } from '../../../record/combine/add-result'
import { joinSplitModules } from '../../../record/combine/join-split-modules'
import { isItemless, renumberTests, withUnreported, type FileResult } from '../../../record/model/file-result'
import { hasHits } from '../../../record/model/istanbul-data'
import { TestCatalog } from '../../../record/model/test-catalog'
import { isPlainScript, type Original } from '../../../syntax/parsing/original'
import { addThroughSource, shapeOf } from '../../compiled-forms/add-through-source'

const sizeOf = ({ data: { s, f } }: FileResult): number => Object.keys(s).length + Object.keys(f).length

const hasItems = ({ data: { s, f, b } }: FileResult): boolean => [s, f, b].some(hits => Object.keys(hits).length)
const hasCounters = (result: FileResult): boolean => withUnreported(result).some(hasItems)
const joined = (parts: FileResult[]): FileResult => ({
  ...(parts[1] ? joinSplitModules(parts) : parts[0]!),
  part: undefined,
})

/** Holds the data of `appCoverage`, with one result for each compiled form of each source. */
export class AppResults {
  /** The browser tests that the results' numbers stand for. */
  readonly catalog = new TestCatalog()
  readonly losses = new Set<string>()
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
    const fullest = Array.from(groupBy(this.formsOf(path), ({ part }) => part).values(), forms =>
      forms.reduce((best, form) => (sizeOf(form) > sizeOf(best) ? form : best)),
    )
    return withoutHits(structuredClone(joined(fullest)))
  }

  /** Adds a source's hits to a result, and returns how many found no item. Tests are added only with a `catalog`. */
  addTo(own: FileResult, readOriginal: () => Original, catalog?: TestCatalog): number {
    const forms = this.formsOf(own.data.path)
    const replaced = forms.length ? this.replaceItems(own) : []
    for (const form of forms) {
      if (catalog) renumberTests(form, number => catalog.numberOf(this.catalog.tests[number]!))
      else for (const result of withUnreported(form)) result.tests = undefined
    }
    let original: Original | undefined
    const readOnce = (): Original => (original ??= readOriginal())
    return [...forms, ...replaced].reduce((unmatched, form) => unmatched + addThroughSource(own, form, readOnce), 0)
  }

  /**
   * Gives a component the app's items if they are the better ones, and returns what it had. Hits are exact only for the
   * items that made them. And a component that is compiled for a server lacks some items.
   */
  private replaceItems(own: FileResult): FileResult[] {
    const { path } = own.data
    if (isPlainScript(path)) return []
    const items = this.itemsOf(path)
    const more = sizeOf(items) - sizeOf(own)
    if (!hasItems(items) || more < 0 || (more === 0 && hasHits(own.data))) return []
    const earlier = { ...own }
    Object.assign(own, { data: items.data, unreported: items.unreported, tests: undefined })
    if (isItemless(own)) own.rowless = undefined
    return earlier.untested ? [] : [earlier]
  }

  /** The order must not depend on the names of the data files, which are random. */
  private formsOf(path: string): FileResult[] {
    const all = [...(this.files.get(path) ?? [])].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, form]) => form)
    const forms = all.some(hasCounters) ? all.filter(hasCounters) : all
    // A build may compile a component's script and its template to two modules, which are one form together.
    const areParts = forms.length > 1 && groupBy(forms, ({ part }) => part).size === forms.length
    return areParts ? [joined(forms)] : forms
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
